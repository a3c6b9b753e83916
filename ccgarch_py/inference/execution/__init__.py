"""How a long computation runs: its threads, and the line that shows its progress."""
