"""Debris flow."""
