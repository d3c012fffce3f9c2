"""Verifying a catalog, and repairing what is derived. A check alone changes nothing."""

from collections import Counter
from contextlib import closing

from sqlalchemy import Connection

from fragcat_catalog.curation.staging import sweep
from fragcat_catalog.database.connection import Database, Location, existing_database
from fragcat_catalog.database.failures import DamagedError
from fragcat_catalog.database.schema import SCHEMA_VERSION, schema_version
from fragcat_catalog.database.tables import metadata
from fragcat_catalog.errors import InputError
from fragcat_catalog.integrity import contents, engine, history
from fragcat_catalog.integrity.repair import DERIVED_TABLES, create_missing, rebuild
from fragcat_catalog.integrity.report import CheckReport, Fault, Findings

_DERIVED_KINDS = ("pointer", "derived", "search")
# What is rebuilt from damaged history could publish the wrong revision.
_DAMAGED_HISTORY = ("engine", "hash", "content", "chain", "event")


def check_at(location: Location, *, repair: bool = False) -> CheckReport:
    with closing(existing_database(location)) as database:
        return check(database, repair=repair)


def check(database: Database, *, repair: bool = False) -> CheckReport:
    report = _checked(database)
    if not repair:
        return report
    found = Counter(report.counts)
    if not report.revisions and is_repairable(report):
        with database.writing() as connection:
            create_missing(connection)  # The history can only be checked once the tables are there.
        report = _checked(database)
        found |= Counter(report.counts)
    if is_repairable(report):
        with database.writing() as connection:
            rebuild(connection)
        report = _checked(database)
    elif report.ok:
        sweep(database)
    return report.model_copy(update={"repaired": dict(found - Counter(report.counts))})


def is_repairable(report: CheckReport) -> bool:
    """Whether a repair would mend anything."""
    can_be_read = report.revisions or all(map(_is_derived, report.faults))
    is_sound = can_be_read and not report.counts.keys() & _DAMAGED_HISTORY
    return bool(is_sound and any(map(_is_derived, report.faults)))


def _is_derived(fault: Fault) -> bool:
    indexes = [index for table in metadata.sorted_tables for index in table.indexes]
    names = {table.name for table in DERIVED_TABLES} | {str(index.name) for index in indexes}
    is_in_derived = fault.kind in ("schema", "orphan") and fault.subject in names
    return fault.kind in _DERIVED_KINDS or is_in_derived


def _checked(database: Database) -> CheckReport:
    found = Findings()
    try:
        with database.reading() as connection:
            _require_current(database, connection)
            # What a damaged file or a missing table gives back would only mislead.
            if engine.is_readable(connection, found):
                engine.check_protection(connection, found)
                history.check_history(connection, found)
                contents.check_contents(connection, found)
            else:
                found.warn("The records were not checked, since they cannot be read reliably.")
    except DamagedError as error:
        found.add("engine", "The database", str(error))
    return found.report(database.name)


def _require_current(database: Database, connection: Connection) -> None:
    version = schema_version(connection)
    if version is None:
        raise InputError(f"There is no catalog at {database.name}.", "db")
    if version != SCHEMA_VERSION:
        raise InputError(
            f"This catalog has the older schema {version}, and a check changes nothing. Any other "
            "command, such as fragcat search, upgrades it. Check it after that.",
            "db",
        )
