"""Structural dynamics and site response. Everything here is in SI units."""
