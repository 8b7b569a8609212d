"""The exact Monte Carlo test, and the region of shares that it accepts. The paper's Section 4.4.

`binomial` and `kernel` simulate, `method` is the paper's test, and `region` gives p-values.
`ball` and `terrain` describe the region's shape. `targeted` is our variant: it has other tests,
and asks the search for other moves.
"""
