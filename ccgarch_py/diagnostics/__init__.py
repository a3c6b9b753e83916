"""Checks of a model against the data."""
