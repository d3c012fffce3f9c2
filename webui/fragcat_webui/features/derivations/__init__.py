"""Deriving curves from structural models."""
