"""Damage from one record: its curves, and the queries on them."""
