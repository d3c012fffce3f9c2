"""Curves fitted to data."""

MODULES: dict[str, str] = {}
