"""Sampling error: confidence bounds for D and for the cells. The paper's Sections 4 and 5.

`infer` picks a method. For the paper's, `monte_carlo` tests one candidate, `goals` says what is to
be bounded, `search` finds the most extreme accepted candidates, and `proof` (ours) bounds what the
search may have missed. `projection` joins them, on threads (`workers`), and `feasibility` checks
its `result`. `direct` (ours) needs none of that. `confidence` is what both kinds of result share.
"""
