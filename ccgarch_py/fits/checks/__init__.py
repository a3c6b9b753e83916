"""Warnings of appended returns, variances and risk figures that cannot be trusted."""
