"""Selecting series from the tables of all the files, and joining them on their dates."""
