"""Confidence bounds: the Monte Carlo test, and the projection of the region it accepts."""
