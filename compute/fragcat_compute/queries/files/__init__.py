"""Importing and exporting, with the checks and tables that need the numerical modules."""
