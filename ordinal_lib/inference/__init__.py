"""Sampling error: confidence bounds for D and for the cells. The paper's Sections 4 and 5.

`infer` picks a method. For the paper's, `monte_carlo` tests one candidate, `search` finds inner
bounds on the projection of the accepted ones, `proof` (ours) finds outer bounds, and `projection`
joins them. `direct` (ours) needs none of that. Every method gives the same kind of `result`.
`mean_scores` applies the direct method to one mean or share.
"""
