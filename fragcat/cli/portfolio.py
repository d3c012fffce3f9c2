"""`portfolio`."""

from pathlib import Path
from typing import Any

import click

from fragcat.cli import printing
from fragcat.cli.common import FILE, FILE_OR_FOLDER, Session, given, model_parameters, with_session
from fragcat_catalog.errors import listed
from fragcat_catalog.reading import Reader
from fragcat_catalog.validating import validated
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_webui.features.portfolio.reports import columns_in_words, portfolio_report


@click.command()
@click.argument("file", type=FILE_OR_FOLDER)
@click.option(
    "--out",
    type=FILE_OR_FOLDER,
    required=True,
    help="The file to write the results to. Its name must end in .csv, .parquet or .geojson.",
)
@click.option(
    "--hazard",
    type=FILE_OR_FOLDER,
    multiple=True,
    help="A file with the hazard curves of many sites. Repeat it for each intensity measure.",
)
@click.option(
    "--fields",
    type=FILE_OR_FOLDER,
    help="A file of ground-motion fields, which has one row for each site and event. Or a table "
    "of lon, lat and the intensities of one event.",
)
@click.option(
    "--sites",
    type=FILE_OR_FOLDER,
    help="A file with the longitude (lon) and latitude (lat) of each site in --fields.",
)
@click.option("--shakemap", type=FILE, help="A USGS ShakeMap's grid.xml, of version 3 or 4.")
@click.option(
    "--raster",
    type=FILE,
    help="A GeoTIFF of intensities, such as flood depths. Set --measure and --unit for it.",
)
@model_parameters(PortfolioInput)
@click.option(
    "--scheduler",
    metavar="ADDRESS",
    help="Run on the Dask cluster whose scheduler has this address.",
)
@with_session
def portfolio(
    session: Session,
    file: Path,
    out: Path,
    hazard: tuple[Path, ...],
    scheduler: str | None,
    **options: Any,
) -> None:
    """Damage and loss for a whole inventory, in a scenario or per year.

    FILE is CSV, xlsx, Parquet, a folder of Parquet files, GeoJSON, a GeoPackage, a shapefile, or an
    OpenQuake exposure or job.ini. Each asset has a record, a class or the attributes that give one,
    a value, and an intensity, a site or a place.
    """
    from fragcat_compute.queries.portfolio.saving import run_to_files
    from fragcat_compute.queries.portfolio.tables import inputs_at

    single = {name: options.pop(name) for name in ("fields", "sites", "shakemap", "raster")}
    request = validated(PortfolioInput, given(options))
    inputs = inputs_at(file, hazard, **single)
    with session.database() as database, database.reading() as connection:
        result = run_to_files(Reader(connection), request, inputs, out, database.name, scheduler)

    def show() -> None:
        printing.print_report(portfolio_report(result))
        for line in columns_in_words(result.columns):
            printing.print_line(line)
        printing.print_line(f"Wrote {listed(result.files)}.")
        printing.print_warnings(result.warnings)

    session.answer(result.as_json(), show)
