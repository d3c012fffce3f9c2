"""Damage at an intensity, from fragility curves and demand models."""
