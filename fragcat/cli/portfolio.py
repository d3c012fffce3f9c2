"""`portfolio`."""

from pathlib import Path
from typing import Any

import click

from fragcat.cli import printing
from fragcat.cli.common import FILE_OR_FOLDER, Session, given, model_parameters, with_session
from fragcat_catalog.errors import listed, validated
from fragcat_catalog.reading import Reader
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_webui.features.portfolio.reports import portfolio_report


@click.command()
@click.argument("file", type=FILE_OR_FOLDER)
@click.option(
    "--out", type=FILE_OR_FOLDER, required=True, help="Ends in .csv, .parquet or .geojson."
)
@click.option(
    "--hazard",
    type=FILE_OR_FOLDER,
    multiple=True,
    help="Hazard curves of many sites. One file per measure.",
)
@click.option(
    "--fields", type=FILE_OR_FOLDER, help="Ground-motion fields: a row per site and event."
)
@click.option("--sites", type=FILE_OR_FOLDER, help="The lon and lat of the fields' sites.")
@model_parameters(PortfolioInput)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@with_session
def portfolio(
    session: Session,
    file: Path,
    out: Path,
    hazard: tuple[Path, ...],
    fields: Path | None,
    sites: Path | None,
    scheduler: str | None,
    **options: Any,
) -> None:
    """Damage and loss for a whole inventory, in a scenario or per year.

    FILE is CSV, xlsx, Parquet, a folder of Parquet files or an OpenQuake exposure. Each asset has
    an id, a record or a class, a value, and an intensity or a site.
    """
    from fragcat_compute.queries.portfolio.saving import run_to_files
    from fragcat_compute.queries.portfolio.tables import inputs_at

    request = validated(PortfolioInput, given(options))
    inputs = inputs_at(file, hazard, fields, sites)
    with session.database() as database, database.reading() as connection:
        result = run_to_files(Reader(connection), request, inputs, out, database.name, scheduler)

    def show() -> None:
        printing.print_report(portfolio_report(result))
        printing.print_line(f"Wrote {listed(result.files)}.")
        printing.print_warnings(result.warnings)

    session.answer(result.as_json(), show)
