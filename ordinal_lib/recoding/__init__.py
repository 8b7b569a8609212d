"""From raw values to counts on one ordered scale. Not in the paper.

`scales` recodes each value as a category, item nonresponse or not asked, and the result is a
`counts.Counts`. One answer per person comes through `responses`, and a table of counts through
`tables`. Where the user gave no order, `labels` and `table_checks` question the one we inferred.
"""
