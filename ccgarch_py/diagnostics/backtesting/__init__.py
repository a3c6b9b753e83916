"""Forecasts out of sample from rolling fits, and how well they did."""
