"""Curves derived from structural models."""
