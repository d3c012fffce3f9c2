"""Hazard curves and a site's spectra."""
