"""Inner bounds: the most extreme accepted candidates that annealing finds. The paper's Section 5.3.

`annealing` is the paper's search, on one `problem`. The `warm_starts` and the pooling of starts in
`rounds` are ours. The constants in these files affect how close the search comes, and never which
points the test accepts.
"""
