"""Damage and loss for a whole inventory.

`layout` says what each column means, and `sources` which hazard the request gives. `run` then reads
the inventory twice, in chunks. `survey` finds which classes it has, `matching` turns those into
curves, and `chunk` works out each asset. No chunk touches the database, so it can run on any thread
or machine.
"""
