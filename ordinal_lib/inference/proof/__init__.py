"""Outer bounds, which contain the exact projection. Our addition, derived in docs/proof.md.

`envelope` bounds each replicate's likelihood-ratio statistic, `enclosure` bounds linear functions
over the region by branch and bound, and `certificate` builds D and the cells from those.
"""
