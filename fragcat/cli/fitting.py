"""`fit`."""

from inspect import get_annotations
from pathlib import Path
from typing import Any

import click

from fragcat.cli.common import FILE, Session, given, model_parameters, with_session
from fragcat.cli.questions import answer_query, query_options
from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.plain.hazard import read_hazard_points
from fragcat_catalog.formats.table_reader import ReadingOptions, read_file
from fragcat_catalog.validating import validated
from fragcat_compute.queries import query_named
from fragcat_compute.queries.fits.data import FileData


@click.group()
def fit() -> None:
    """Fit a curve to data."""


def _reading_options(inputs: dict[str, Any]) -> ReadingOptions:
    options = {name: inputs.pop(name) for name in ReadingOptions.model_fields}
    return validated(ReadingOptions, given(options))


def _add_command(method: str, columns: str, example: str) -> None:
    name = f"fit-{method}"

    def run(
        session: Session, data: str, save: str | None, author: str | None, **inputs: Any
    ) -> None:
        file = Path(data)
        inputs["data"] = FileData(file, _reading_options(inputs))
        title = "".join(filter(str.isprintable, file.name))[-200:]
        inputs["name"] = inputs["name"] or Path(title).stem.strip() or None
        inputs["source"] = inputs["source"] or f"Fitted to {title}"
        if "family" in inputs and save:
            inputs["family"] = inputs["family"] or save.partition("@")[0]
        answer_query(session, name, inputs, save, author)

    summary = f"{query_named(name).summary}."
    text = (
        f"{summary}\n\nFILE is CSV, xlsx or Parquet, with the columns {columns}. Name any that "
        f"has another heading.\n\n\b\nExample: fragcat fit {method} {example}"
    )
    command = fit.command(method, help=text, short_help=summary)(
        query_options(name, ["data"])(model_parameters(ReadingOptions)(with_session(run)))
    )
    # A fit reads no records, so it has nothing to pin. Its own options matter most.
    declared = [
        name for model in query_named(name).inputs.__mro__ for name in get_annotations(model)
    ]
    order = dict.fromkeys(["data", "intensity", *declared])
    places = {"class" if name == "building_class" else name: at for at, name in enumerate(order)}
    kept = [one for one in command.params if one.name not in ("pin", "release")]
    command.params = sorted(kept, key=lambda one: places.get(one.name or "", len(places)))
    command.params[0].metavar = "FILE"


_add_command(
    "stripes",
    "intensity, trials and failures",
    'stripes.csv --measure "SA(1.0)" --unit g --save my-study.frame',
)
_add_command(
    "binary",
    "intensity, and failed or response",
    'runs.csv --response settlement --threshold "10 cm" --threshold "30 cm"',
)
_add_command("ida", "capacity, and optionally censored", 'capacities.csv --censor-at "2 g"')
_add_command(
    "cloud",
    "intensity and demand, and optionally censored, level and period",
    'cloud.csv --censor-at "5 %" --level-unit in2 --save my-hospital',
)
_add_command(
    "survey",
    "intensity and grade, and optionally class and count",
    "survey.csv --measure PGA --unit g --save my-survey",
)
_add_command("points", "intensity and value", "points.csv --kind vulnerability")


@fit.command()
@click.argument("file", required=False, type=FILE)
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
    options = _reading_options(inputs)
    warnings: list[str] = []
    if file and inputs["points"]:
        raise InputError("Give a file or --point, not both.")
    if file:
        inputs["points"], warnings = read_hazard_points(read_file(file), options)
        inputs["name"] = inputs["name"] or file.stem
    answer_query(session, "fit-hazard", inputs, save, author, warnings)
