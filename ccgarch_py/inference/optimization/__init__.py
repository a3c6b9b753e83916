"""Searches for a maximum likelihood: their starts, constraints and results."""
