"""Correlations that are constant, or move between constant states."""
