"""Measures of the risk of series and portfolios."""
