"""Dates in the spellings that files use: words, periods, digits and serial numbers."""
