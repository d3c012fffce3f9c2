"""Damage and loss for a whole inventory.

`run` reads the inventory twice, in chunks. `survey` finds which classes it has, `matching` turns
those into curves, and `chunk` then works out each asset. No chunk touches the database, so it can
run on any thread or machine.
"""
