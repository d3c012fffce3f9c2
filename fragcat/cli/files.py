"""`backup`, `restore` and `check`."""

from contextlib import closing
from pathlib import Path

import click

from fragcat.cli import printing
from fragcat.cli.common import FILE, Session, with_session
from fragcat_catalog import backup as backups
from fragcat_catalog import integrity
from fragcat_catalog.database.connection import Database, existing_database
from fragcat_catalog.integrity.report import MAX_LISTED, CheckReport
from fragcat_webui.display.report import Table

FAULTS_FOUND = 3


@click.command()
@click.argument("file", type=FILE)
@click.option("--overwrite", is_flag=True, help="Replace FILE if it exists.")
@with_session
def backup(session: Session, file: Path, overwrite: bool) -> None:
    """Write the whole catalog, with its history and accounts, to one file.

    It never changes the catalog. One from an earlier release is written as it is.
    """
    with closing(existing_database(session.location)) as database:
        summary = backups.back_up(database, file, overwrite=overwrite)
    session.answer(summary.as_json(), lambda: _print_summary("Backed up", summary))


@click.command()
@click.argument("file", type=FILE)
@with_session
def restore(session: Session, file: Path) -> None:
    """Fill a new SQLite file or an empty PostgreSQL database from a backup."""
    with closing(Database(session.location)) as database:
        summary = backups.restore(database, file)
    session.answer(summary.as_json(), lambda: _print_summary("Restored", summary))


def _print_summary(done: str, summary: backups.BackupSummary) -> None:
    printing.print_line(done, "bold")
    printing.print_facts([(name.capitalize(), str(value)) for name, value in summary])


@click.command()
@click.option(
    "--repair",
    is_flag=True,
    help="If indexes or pointers are at fault, rebuild them from the revisions and their events.",
)
@with_session
def check(session: Session, repair: bool) -> None:
    """Verify the database, content hashes, history, references and indexes.

    Without --repair it changes nothing. It can run beside a server. If a fault is left, the exit
    status is 3.
    """
    report = integrity.check_at(session.location, repair=repair)
    session.answer(report.as_json(), lambda: _print_check(report))
    if not report.ok:
        click.get_current_context().exit(FAULTS_FOUND)


def _print_check(report: CheckReport) -> None:
    count = sum(report.counts.values())
    verdict = {0: "No faults", 1: "1 fault"}.get(count, f"{count:,} faults")
    printing.print_line(f"{verdict} in {report.database}", "bold")
    printing.print_line(f"Checked {report.revisions:,} revisions.")
    if report.repaired:
        mended = ", ".join(f"{number:,} {kind}" for kind, number in report.repaired.items())
        printing.print_line(f"Repaired these faults: {mended}.")
    if count:
        rows = [[fault.kind, fault.subject, fault.detail] for fault in report.faults]
        printing.print_table(Table("Faults", ["Kind", "Where", "What"], rows, 3))
        printing.print_line()
    if count > len(report.faults):
        printing.print_line(f"At most {MAX_LISTED} of each kind are listed.")
    if "reference" in report.counts:
        printing.print_line("To mend a reference, edit the record, or bring back what it links to.")
    if report.repaired is None and integrity.is_repairable(report):
        printing.print_line("To rebuild the indexes and pointers, run: fragcat check --repair")
    elif report.counts.keys() - {"reference"}:
        printing.print_line("The catalog is damaged. Keep a copy of it, and restore a backup.")
    printing.print_warnings(report.warnings)
