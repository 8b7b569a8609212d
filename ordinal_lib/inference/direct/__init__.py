"""Confidence bounds on D and the crossings, with no simulation. Ours, derived in docs/direct.md.

`gamma_sums` bounds one probability, `means` turns it into bounds on average gains, `gaps` chooses
the gains that measure a change, and `bounds` shares alpha among them. `screens` saves time, and
`result` joins it all.
"""
