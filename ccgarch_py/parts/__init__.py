"""Means, variance equations, correlations and laws, and the protocols that fits know."""
