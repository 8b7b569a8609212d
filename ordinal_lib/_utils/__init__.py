"""Argument checks, safe file writing, parallel work and the use of numba. Not in the paper."""

__version__ = "0.1.0"
