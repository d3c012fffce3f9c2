"""What the database engine holds for fragcat: its file, tables, keys and triggers."""

from sqlalchemy import Connection, func, inspect, select, text

from fragcat_catalog.database.tables import metadata, release_members, releases
from fragcat_catalog.integrity.report import Findings
from fragcat_catalog.progress import report_progress

VIEWS = ("current_records", "current_limit_states")
_APPEND_ONLY = ("revisions", "limit_states", "events", "account_events")
_STAGED = ("records", "revisions", "limit_states")
_ADDED_TO = ("revisions", "events", "releases")
_CHANGED = ("batches", "settings", "users", "api_tokens", "login_attempts")
_PROTECTED = (*_APPEND_ONLY, "records", "releases", "release_members")
TRIGGERS = {
    "sqlite": [
        *(f"{table}_no_{change}" for table in _PROTECTED for change in ("update", "delete")),
        *(f"{table}_no_replace" for table in _APPEND_ONLY),
        "releases_closed",
        "release_members_closed",
        *(f"{table}_no_old_insert" for table in (*_ADDED_TO, *_CHANGED)),
        *(f"{table}_no_old_{change}" for table in _CHANGED for change in ("update", "delete")),
    ],
    "postgresql": [
        *(f"{table}_immutable" for table in _PROTECTED),
        *(f"{table}_no_delete" for table in _STAGED),
        "release_members_closed",
        *(f"{table}_no_old_writer" for table in (*_ADDED_TO, *_CHANGED)),
    ],
}
_WORKING_TRIGGERS = {
    "sqlite": "SELECT name FROM sqlite_master WHERE type = 'trigger' AND instr(sql, 'RAISE(ABORT')",
    "postgresql": """
        SELECT tgname FROM pg_trigger JOIN pg_proc ON pg_proc.oid = tgfoid
        WHERE tgenabled IN ('O', 'A') AND pg_table_is_visible(tgrelid)
          AND strpos(prosrc, 'RAISE EXCEPTION') > 0""",
}


def is_readable(connection: Connection, found: Findings) -> bool:
    report_progress("Checking the database", 0, 0)
    if connection.dialect.name == "sqlite":
        lines = connection.scalars(text("PRAGMA integrity_check")).all()
        if lines != ["ok"]:
            for line in lines:
                found.add("engine", "The database", f"SQLite says: {' '.join(line.split())}.")
            return False
    if not _has_tables(connection, found):
        return False
    if connection.dialect.name == "postgresql":
        _check_postgresql_indexes(connection, found)
    return True


def _has_tables(connection: Connection, found: Findings) -> bool:
    inspector, is_whole = inspect(connection), True
    for table in metadata.sorted_tables:
        if not inspector.has_table(table.name):
            found.add("schema", table.name, "The table is missing.")
            is_whole = False
            continue
        columns = {column["name"] for column in inspector.get_columns(table.name)}
        for name in sorted(set(table.c.keys()) - columns):
            found.add("schema", f"{table.name}.{name}", "The column is missing.")
            is_whole = False
        indexes = {index["name"] for index in inspector.get_indexes(table.name)}
        for name in sorted(str(one.name) for one in table.indexes if one.name not in indexes):
            found.add("schema", name, "The index is missing.")
    for name in sorted(set(VIEWS) - set(inspector.get_view_names())):
        found.add("schema", name, "The view is missing.")
    return is_whole


def _check_postgresql_indexes(connection: Connection, found: Findings) -> None:
    may_run = """SELECT has_function_privilege(
                     to_regprocedure('bt_index_check(regclass, boolean)'), 'execute')"""
    if not connection.scalar(text(may_run)):
        found.warn(
            "PostgreSQL's own indexes were not checked. That needs its extension amcheck, and the "
            "right to run bt_index_check."
        )
        return
    verify = """SELECT bt_index_check(indexrelid, true) FROM pg_index
                WHERE indrelid = to_regclass(:name)"""
    for name in metadata.tables:
        connection.execute(text(verify), {"name": name})  # Damage comes as an error.


def check_protection(connection: Connection, found: Findings) -> None:
    engine = connection.dialect.name
    working = set(connection.scalars(text(_WORKING_TRIGGERS[engine])))
    for name in TRIGGERS[engine]:
        if name not in working:
            found.add("trigger", name, "It is missing or switched off, so history can be changed.")

    keys = [(key.parent, key.column) for t in metadata.sorted_tables for key in t.foreign_keys]
    for column, target in [*keys, (release_members.c.release_pk, releases.c.pk)]:
        has_target = select(target).where(target == column).exists()
        orphans = select(func.count()).select_from(column.table).where(~has_target)
        if count := connection.scalar(orphans):
            detail = f"{count:,} of its rows name a row of {target.table.name} that is not there."
            found.add("orphan", column.table.name, detail)
