"""Data frames and time series that R, Stata and Parquet store, as rows of cells."""
