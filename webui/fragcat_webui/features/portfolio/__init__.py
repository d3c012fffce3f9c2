"""A whole inventory."""
