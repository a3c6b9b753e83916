"""Laws of the innovations."""
