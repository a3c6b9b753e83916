"""Connectedness from the forecast errors of a vector autoregression."""
