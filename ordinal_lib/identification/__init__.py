"""Nonresponse: the sharp bounds that two samples' observable shares imply.

The paper's Section 3. `allocations` places the nonrespondents, `identified_set` turns those
placings into bounds, and `identify` applies them to two Samples. The nonrandom share is ours.
"""
