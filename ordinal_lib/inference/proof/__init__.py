"""Proven bounds that contain the exact projection. Our addition, derived in docs/proof.md.

`envelope` caps each replicate's deviance, `support` and `enclosure` bound linear functions over
the region, and `certificate` builds D and the cells from those.
"""
