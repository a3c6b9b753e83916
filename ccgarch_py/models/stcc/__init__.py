"""Smooth-transition conditional correlations: Silvennoinen and Teräsvirta (2005, 2009)."""
