"""Argument checks, safe file writing, parallel work and the use of numba. Not in the paper."""
