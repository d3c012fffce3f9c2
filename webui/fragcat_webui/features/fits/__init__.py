"""Fitting curves to data."""
