"""The exact Monte Carlo test, and the confidence region that inverts it. The paper's Section 4.4.

`simulation` is the inner loop, `procedures` has the tests, and `region` offers them to users.
`objectives` are the functions of a candidate whose extremes over the region we report.
"""
