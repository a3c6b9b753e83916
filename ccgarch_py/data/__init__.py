"""Checking input, labelling output, and the bundled prices."""
