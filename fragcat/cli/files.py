"""`import`, `backup` and `restore`."""

from contextlib import closing
from pathlib import Path
from typing import Any

import click

from catalog import backup as backups
from catalog.curation.importing import ImportReport
from catalog.database.connection import Database
from catalog.errors import InputError, validated
from catalog.formats.plain_fragility import TableOptions
from catalog.writing import Status
from compute.queries.changes.saving import import_file
from fragcat.cli import printing
from fragcat.cli.common import Session, author_option, given, model_parameters, with_session
from webui.display.report import Table

_FILE = click.Path(dir_okay=False, path_type=Path)
_LISTED_RECORDS = 50


@click.command("import")
@click.argument("file", type=_FILE)
@model_parameters(TableOptions)
@click.option("--publish", is_flag=True, help="Publish the records. Without it, they are drafts.")
@click.option("--submit", is_flag=True, help="Submit the records for review.")
@click.option("--dry-run", is_flag=True, help="Report what would change, and change nothing.")
@click.option("--reason", metavar="TEXT", help="Why, for the history.")
@author_option
@with_session
def import_(
    session: Session,
    file: Path,
    publish: bool,
    submit: bool,
    dry_run: bool,
    reason: str | None,
    author: str | None,
    **options: Any,
) -> None:
    """Import a fragility table from CSV or xlsx, all or nothing.

    It has a row per limit state, with the columns id, state, median, beta, measure and unit.
    """
    if publish and submit:
        raise InputError("Give --publish or --submit, not both.")
    status: Status = "published" if publish else "submitted" if submit else "draft"
    reading = validated(TableOptions, given(options))
    with session.database() as database:
        report = import_file(
            database, file, reading, status, author=author, reason=reason, dry_run=dry_run
        )
    session.answer(report.as_json(), lambda: _print_import(report))


def _print_import(report: ImportReport) -> None:
    counts = ", ".join(
        f"{getattr(report, n)} {n}" for n in ("created", "updated", "unchanged", "skipped")
    )
    rows = [[item.record, item.outcome] for item in report.items[:_LISTED_RECORDS]]
    printing.print_table(Table(counts, ["Record", "Outcome"], rows, 2))
    printing.print_line()
    if len(report.items) > len(rows):
        printing.print_line(f"The first {len(rows)} are listed. --json lists them all.")
    if report.dry_run:
        printing.print_line("This was a dry run, so nothing was saved.")
    elif report.status == "draft" and report.created + report.updated:
        printing.print_line(
            "They are drafts. Run this again with --publish, or in a team with --submit."
        )
    printing.print_warnings(report.warnings)


@click.command()
@click.argument("file", type=_FILE)
@click.option("--overwrite", is_flag=True, help="Replace FILE if it exists.")
@with_session
def backup(session: Session, file: Path, overwrite: bool) -> None:
    """Write the whole catalog, with its history and accounts, to one file."""
    with session.database() as database:
        summary = backups.back_up(database, file, overwrite=overwrite)
    session.answer(summary.as_json(), lambda: _print_summary("Backed up", summary))


@click.command()
@click.argument("file", type=_FILE)
@with_session
def restore(session: Session, file: Path) -> None:
    """Fill a new SQLite file or an empty PostgreSQL database from a backup."""
    with closing(Database(session.location)) as database:
        summary = backups.restore(database, file)
    session.answer(summary.as_json(), lambda: _print_summary("Restored", summary))


def _print_summary(done: str, summary: backups.BackupSummary) -> None:
    printing.print_line(done, "bold")
    printing.print_facts([(name.capitalize(), str(value)) for name, value in summary])
