"""Damage at an intensity, and the intensity for a damage."""
