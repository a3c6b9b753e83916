"""How much of each series' variance comes from each other series."""
