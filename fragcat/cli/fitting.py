"""`fit`."""

from pathlib import Path
from typing import Any

import click

from catalog.errors import InputError, validated
from catalog.formats.plain_hazard import read_hazard_points
from catalog.formats.table_reader import ReadingOptions, read_file
from fragcat.cli.common import Session, given, model_parameters, with_session
from fragcat.cli.questions import answer_query, query_options


@click.group()
def fit() -> None:
    """Fit a curve to data."""


@fit.command()
@click.argument("file", required=False, type=click.Path(dir_okay=False, path_type=Path))
@query_options("fit-hazard")
@model_parameters(ReadingOptions)
@with_session
def hazard(
    session: Session, file: Path | None, save: str | None, author: str | None, **inputs: Any
) -> None:
    """Fit a power law or a Fréchet curve to hazard-map points.

    FILE is CSV or xlsx, with the columns intensity, and annual_rate or return_period. Without a
    file, give --point.
    """
    options = validated(
        ReadingOptions, given({name: inputs.pop(name) for name in ReadingOptions.model_fields})
    )
    warnings: list[str] = []
    if file and inputs["points"]:
        raise InputError("Give a file or --point, not both.")
    if file:
        inputs["points"], warnings = read_hazard_points(read_file(file), options)
        inputs["name"] = inputs["name"] or file.stem
    answer_query(session, "fit-hazard", inputs, save, author, warnings)
