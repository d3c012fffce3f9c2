"""`backup` and `restore`."""

from contextlib import closing
from pathlib import Path

import click

from catalog import backup as backups
from catalog.database.connection import Database
from fragcat.cli import printing
from fragcat.cli.common import Session, with_session

_FILE = click.Path(dir_okay=False, path_type=Path)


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
