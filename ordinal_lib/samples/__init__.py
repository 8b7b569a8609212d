"""One survey's answers to one question, as a Sample. The paper's Section 4.1 starts from these.

Answers go one way: a Column (`columns`), its values classed on a scale (`values`, `scales`),
their Counts (`counting`, `respondents`), a Sample (`sample`). Counts that are given join at the
scale (`series`, `tables`), and `non_answers`, `rows` and `sums` question one that we inferred.
`alignment` puts samples on one scale. Survey designs (`sampling`, `design`) are our addition.
"""
