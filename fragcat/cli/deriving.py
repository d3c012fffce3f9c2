"""`derive`."""

import click


@click.group()
def derive() -> None:
    """Derive fragility from a structural model."""
