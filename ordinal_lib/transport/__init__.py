"""Two known distributions: the least movement between them, and the plans that achieve it.

The paper's Section 2 and Appendix D. `measures` has D and its relatives, and `plans` the plans
and the bounds on their cells. Nothing here knows of samples or nonresponse.
"""
