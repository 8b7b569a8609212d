"""Partial identification under item nonresponse. The paper's Section 3.

`identified_set` has the bounds, and `result` applies them to two Samples. `scores` has shares and
other means. `finding` decides what any bounds establish, and `summary` and `wording` say it.
The nonrandom share is our addition.
"""
