"""The variances as a first stage, the correlations as a second, and the fit that joins them."""
