"""Many analyses at once. All are our additions.

`sensitivity` varies the assumption about nonresponse, `series` compares many waves, and
`coverage` measures on simulated surveys how often each interval holds the truth.
"""
