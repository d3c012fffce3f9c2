"""Damage, risk and loss by building class."""
