"""Distances and boundaries on the Earth."""
