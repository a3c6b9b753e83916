"""The searches for the coefficients of a vector variance equation."""
