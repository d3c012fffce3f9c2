"""Fitting curves and demand models to data, with the uncertainty of their parameters."""
