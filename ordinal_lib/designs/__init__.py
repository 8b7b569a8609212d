"""Complex survey designs: weights, clusters and strata. Not in the paper.

`variables` reads the design's columns, `variance` turns them into a covariance and effective sample
sizes, and `diagnostics` warns of designs that may undercover. See docs/survey_designs.md.
"""
