"""Demand models, and what a retrofit is worth."""
