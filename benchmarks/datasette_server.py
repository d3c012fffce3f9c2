"""Datasette, serving the records of a fragcat catalog."""

import socket
import sqlite3
import subprocess
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from benchmarks.peers import python_of

FACETS = ("kind", "hazard", "scheme", "material", "system", "code_level", "measure", "source")
_COLUMNS = ", ".join(["name", *FACETS, "content"])
# What its manual advises: an index for each facet, full-text search, and a file that never changes.
_TABLES = f"""
CREATE TABLE records (pk INTEGER PRIMARY KEY, id, {_COLUMNS});
INSERT INTO records SELECT r.pk, r.id, {_COLUMNS} FROM catalog.records r
    JOIN catalog.revisions ON record_pk = r.pk AND number = published_number;
{"".join(f"CREATE INDEX by_{name} ON records ({name});" for name in FACETS)}
CREATE VIRTUAL TABLE records_fts USING fts5(id, name, content="records");
INSERT INTO records_fts (records_fts) VALUES ('rebuild');
ANALYZE main;
"""
_SETTINGS = {"suggest_facets": "off", "default_page_size": "25"}
# Or else it would leave out the facets that take longer than 200 ms.
_SETTINGS |= {"facet_time_limit_ms": "60000", "sql_time_limit_ms": "60000"}


@contextmanager
def serving_datasette(catalog: str, folder: Path) -> Iterator[tuple[int, int]]:
    """Gives the process id and the port. The table is at /library/records."""
    file = folder / "library.db"
    with closing(sqlite3.connect(file)) as connection:
        connection.execute("ATTACH ? AS catalog", [catalog])
        connection.executescript(_TABLES)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command: list[str | Path] = [python_of("datasette"), "-I", "-m", "datasette", "serve"]
    command += ["--immutable", file, "--host", "127.0.0.1", "--port", str(port)]
    command += [part for pair in _SETTINGS.items() for part in ("--setting", *pair)]
    with (
        (folder / "datasette.log").open("w") as log,
        subprocess.Popen(command, stdout=log, stderr=log) as process,
    ):
        try:
            deadline = time.monotonic() + 120
            while "Uvicorn running" not in Path(log.name).read_text():
                if process.poll() is not None or time.monotonic() > deadline:
                    raise SystemExit(f"Datasette did not start:\n{Path(log.name).read_text()}")
                time.sleep(0.2)
            yield process.pid, port
        finally:
            process.kill()
