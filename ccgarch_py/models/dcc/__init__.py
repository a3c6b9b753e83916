"""Engle's (2002) dynamic conditional correlations, with or without volatility spillovers."""
