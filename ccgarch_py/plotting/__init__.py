"""Figures of labelled arrays. Nothing here knows a model, and matplotlib is imported on use."""
