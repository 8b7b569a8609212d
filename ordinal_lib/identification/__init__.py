"""Partial identification under item nonresponse. The paper's Section 3.

`identified_set` has the bounds, and `result` applies them to two Samples. `finding` decides what
any bounds establish, and `wording` says it. The nonrandom share is our addition.
"""
