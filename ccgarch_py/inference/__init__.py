"""What every estimator shares: parameter layouts, optima, Wald inference and summaries."""
