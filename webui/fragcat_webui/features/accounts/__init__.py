"""Logging in, and managing a team."""
