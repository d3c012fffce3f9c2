"""A building under a debris flow."""
