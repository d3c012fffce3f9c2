"""`import`, `template` and `export`."""

from pathlib import Path
from typing import Any

import click

from fragcat.cli import printing
from fragcat.cli.common import (
    FILE,
    Session,
    author_option,
    given,
    model_parameters,
    with_session,
)
from fragcat_catalog.accounts.users import local_actor
from fragcat_catalog.curation.importing import ImportReport
from fragcat_catalog.errors import InputError, listed
from fragcat_catalog.formats.files import put_in_place
from fragcat_catalog.formats.plain.templates import TEMPLATES, template_file
from fragcat_catalog.formats.source import ImportOptions
from fragcat_catalog.reading import Reader
from fragcat_catalog.validating import validated
from fragcat_catalog.writing import Status
from fragcat_compute.queries.files import exporting
from fragcat_compute.queries.files.importing import Import, library_status, source_at
from fragcat_webui.display.report import Table

_LISTED = 50
_BY_SUFFIX = {".csv": "csv", ".xlsx": "xlsx", ".xml": "nrml"}


@click.command("import")
@click.argument("file", type=FILE, required=False)
@click.option(
    "--library", metavar="[simcenter]", help="Load this library of models instead of a file."
)
@click.option(
    "--match", metavar="TEXT", help="Load only those models of the library that have these words."
)
@model_parameters(ImportOptions)
@click.option(
    "--publish", is_flag=True, help="Publish the records at once instead of saving them as drafts."
)
@click.option("--submit", is_flag=True, help="Submit the records for review.")
@click.option("--dry-run", is_flag=True, help="Report what would change, and change nothing.")
@click.option(
    "--reason", metavar="TEXT", help="Why you import the records. It is kept in their history."
)
@author_option
@with_session
def import_(
    session: Session,
    file: Path | None,
    library: str | None,
    match: str | None,
    publish: bool,
    submit: bool,
    dry_run: bool,
    reason: str | None,
    author: str | None,
    **options: Any,
) -> None:
    """Import a file, all or nothing. Its content tells its format.

    It can be a CSV or xlsx table, OpenQuake NRML or CSV, a pelicun table, an IN-CORE set, USGS
    hazard curves or a fragcat export. A library is published at once, or in a team submitted.
    """
    if publish and submit:
        raise InputError("Give --publish or --submit, not both.")
    if (file is None) == (library is None):
        raise InputError("Give a file, or --library simcenter.", "file")
    for_files = given(options).keys() - {"collection"}
    if misplaced := sorted(for_files) if library else ["match"] * bool(match):
        flags = listed([f"--{name.replace('_', '-')}" for name in misplaced])
        raise InputError(f"{flags} cannot be used with a {'library' if library else 'file'}.")
    reading = validated(ImportOptions, given(options))
    with session.database() as database:
        with database.reading() as connection:
            actor = local_actor(connection, author)
        usual: Status = library_status(actor) if library else "draft"
        status: Status = "published" if publish else "submitted" if submit else usual
        run = Import(database, actor, status, reason, dry_run)
        if file:
            report = run.of_file(source_at(file, reading))
        else:
            report = run.of_library(library or "", match, reading.collection)
    session.answer(report.as_json(), lambda: _print_import(report, in_team=actor.in_team))


def _print_import(report: ImportReport, *, in_team: bool) -> None:
    names = ("created", "updated", "unchanged", "skipped")
    counts = ", ".join(f"{getattr(report, name):,} {name}" for name in names)
    rows = [[item.record, item.outcome] for item in report.items[:_LISTED]]
    printing.print_table(Table(f"{report.format}: {counts}", ["Record", "Outcome"], rows, 2))
    printing.print_line()
    printing.print_warnings(report.warnings[:_LISTED])
    if len(report.items) > _LISTED or len(report.warnings) > _LISTED:
        printing.print_line(f"At most {_LISTED} records and warnings are listed. --json lists all.")
    if report.dry_run:
        printing.print_line("This was a dry run, so nothing was saved.")
    elif report.batch and report.status != "published":
        step = "submit" if in_team and report.status == "draft" else "publish"
        state = "drafts" if report.status == "draft" else "submitted"
        printing.print_line(f"They are {state}. The next step: fragcat batch {step} {report.batch}")


@click.command()
@click.argument("name", type=click.Choice(list(TEMPLATES)))
@click.option(
    "--out",
    type=FILE,
    required=True,
    help="The new file to write. Its name must end in .csv or .xlsx.",
)
@with_session
def template(session: Session, name: str, out: Path) -> None:
    """Write a table to fill in and import."""
    if out.exists():
        raise InputError(f"{out} exists. Name another file.", "out")
    with put_in_place([out]) as partial:
        partial[out].write_bytes(template_file(name + out.suffix.lower()))
    session.answer({"file": str(out)}, lambda: printing.print_line(f"Wrote {out}"))


@click.command()
@model_parameters(exporting.ExportRequest, ["ids"])
@click.option("--all", "everything", is_flag=True, help="Export every published record.")
@click.option(
    "--out",
    type=FILE,
    required=True,
    help="The file to write. If the format needs more files, they go in the same folder.",
)
@click.option(
    "--overwrite",
    is_flag=True,
    help="Replace the files that go beside --out, if they exist already.",
)
@with_session
def export(session: Session, out: Path, overwrite: bool, everything: bool, **inputs: Any) -> None:
    """Write records, a search result or a release to a file.

    Without --format, a name that ends in .csv, .xlsx or .xml chooses the format.
    """
    if bool(given(inputs).keys() - {"format"}) == everything:
        raise InputError("Give either ids, --search, filters or --release, or else --all.", "ids")
    usual = {"format": _BY_SUFFIX.get(out.suffix.lower(), "json")}
    request = validated(exporting.ExportRequest, usual | given(inputs))
    with session.database() as database:
        with database.reading() as connection:
            made = exporting.export(Reader(connection), request)
        report = made.save(out, database.name, overwrite=overwrite)

    def show() -> None:
        left_out = f", and left out {len(report.left_out):,}" if report.left_out else ""
        printing.print_line(f"Exported {report.exported:,} to {listed(report.files)}{left_out}.")
        printing.print_warnings(report.warnings)

    session.answer(report.as_json(), show)
