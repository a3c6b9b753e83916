"""The GARCH family of one series."""
