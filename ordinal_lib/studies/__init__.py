"""Many analyses at once. All are our additions.

`sensitivity` varies the assumption about nonresponse, `series` compares many waves, and
`coverage` runs `trials` on simulated surveys to measure how often each interval holds the truth.
"""
