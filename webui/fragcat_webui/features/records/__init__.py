"""Browsing, showing and comparing records."""
