"""Lookups and rankings by building class."""
