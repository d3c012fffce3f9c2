"""Classes, code levels and occupancies from what an inventory says about its buildings."""
