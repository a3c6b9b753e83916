"""A DCC of a market factor and of what it leaves of each series."""
