"""Tables of open, high, low and close, recognised by their names or by their numbers."""
