"""Complex survey designs: weights, clusters and strata. Not in the paper.

`variables`, `weights` and `replicates` read the design's columns, and `variance` turns them into a
covariance and effective sample sizes. `dependence` finds what two samples have in common, and
`diagnostics` warns of designs that may undercover. See docs/survey_designs.md.
"""
