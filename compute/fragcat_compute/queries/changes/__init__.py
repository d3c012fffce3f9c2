"""What a change to a record does."""
