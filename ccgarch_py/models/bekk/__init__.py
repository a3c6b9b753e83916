"""The BEKK model of the whole covariance matrix."""
