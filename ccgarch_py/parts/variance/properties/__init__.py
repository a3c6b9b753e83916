"""What a variance equation's coefficients imply: positivity, stationarity and moments."""
