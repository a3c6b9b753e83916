"""Constant conditional correlations."""
