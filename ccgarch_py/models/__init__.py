"""The variance equation, and one module for each model of the correlations."""
