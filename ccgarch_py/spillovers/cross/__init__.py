"""Tests on the cross-correlations of two series' standardised residuals."""
