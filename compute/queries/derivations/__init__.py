"""Curves derived from structural models."""

MODULES: dict[str, str] = {}
