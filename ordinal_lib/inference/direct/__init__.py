"""The direct method: confidence bounds with no simulation. Ours, derived in docs/direct.md.

`gamma_sums` bounds one tail probability, `means` inverts it into bounds on mean scores, and `pairs`
gives it each kind of data as samples of scores. `bounds` chooses the scores that measure a change
and divides alpha among them. `p_values` finds the alpha at which a bound first excludes zero.
"""
