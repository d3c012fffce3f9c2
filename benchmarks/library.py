"""Loading the whole SimCenter library, and browsing with it loaded, in both databases.

Exits with status 1 when a target is missed. Needs the test extra, and PostgreSQL's programs.
"""

import json
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

from benchmarks.measuring import FRAGCAT, Run, megabytes_of_descendants, run_measured
from fragcat_catalog.opening import open_database
from fragcat_webui.app import create_app
from tests.support.postgresql import private_cluster

LOAD_TARGET_S, MEMORY_TARGET_MB = 120, 1024
SEARCH_TARGET_MS, RECORD_TARGET_MS = 100, 50
REQUESTS = 300
# What any importer has to do: parse the same files.
BASELINE = """
import json, pathlib, importlib.util, pandas
folder = pathlib.Path(importlib.util.find_spec("dlml").origin).with_name("data")
for path in folder.rglob("*.csv"):
    pandas.read_csv(path)
for path in folder.rglob("*.json"):
    json.loads(path.read_bytes())
"""
TEXTS = [
    *("", "", "roof", "wood single family", "masonry hip roof shutters", "concrete moment frame"),
    *("C1L", "hazus", "flood mobile home", "bridge column", "B.10.31", "m", "조적", "simcenter"),
    *("complete median under 0.5 g", "beta under 0.3", "hazus.C1L.low.pgaa", "repair cost"),
]
FILTERS: list[dict[str, Any]] = [
    *({}, {}, {}, {"kind": "fragility"}, {"hazard": "wind"}, {"scheme": "simcenter"}),
    *({"kind": "vulnerability", "measure": "wind speed"}, {"storeys": 2}, {"offset": 5000}),
]


def load(db: str) -> tuple[Run, dict[str, Any]]:
    """The memory is that of the command and its workers together, sampled twice a second."""
    command = [FRAGCAT, "import", "--library", "simcenter", "--json", "--db", db]
    with ThreadPoolExecutor(1) as pool:
        running, peak_mb = pool.submit(run_measured, command), 0.0
        while wait([running], 0.5).not_done:
            peak_mb = max(peak_mb, megabytes_of_descendants())
    run = running.result()
    return replace(run, peak_mb=max(peak_mb, run.peak_mb)), json.loads(run.output)


def percentile_95_ms(get: Callable[[str], Any], paths: list[str]) -> float:
    times = []
    for path in paths:
        start = time.perf_counter()
        if (status := get(path).status_code) != 200:
            raise SystemExit(f"{path} answered {status}")
        times.append(1000 * (time.perf_counter() - start))
    return statistics.quantiles(times, n=20)[-1]


def measure(name: str, db: str, baseline: float) -> bool:
    (first, report), (second, again) = load(db), load(db)
    chance = random.Random(1)
    searches = [
        f"/records?{urlencode({'text': chance.choice(TEXTS), **chance.choice(FILTERS)})}"
        for _ in range(REQUESTS)
    ]
    items = chance.sample(report["items"], REQUESTS)
    records = [f"/records/{quote(item['record'].rpartition('@')[0], safe='')}" for item in items]
    with closing(open_database(db)) as database:
        get = create_app(database).test_client().get
        search, record = (percentile_95_ms(get, paths) for paths in (searches, records))
        form = percentile_95_ms(get, ["/damage", "/risk", "/lookup", "/compare"] * 10)
    print(
        f"{name}: {report['created']:,} records in {first.seconds:.0f} s "
        f"({first.seconds / baseline:.0f} times parsing the files) and {first.peak_mb:.0f} MB; "
        f"again in {second.seconds:.0f} s, with {again['unchanged']:,} unchanged\n"
        f"  95th percentile: search page {search:.0f} ms, record page {record:.0f} ms, "
        f"a page with pickers {form:.0f} ms"
    )
    return (
        first.seconds < LOAD_TARGET_S
        and first.peak_mb < MEMORY_TARGET_MB
        and again["unchanged"] == report["created"]
        and report["skipped"] == 0
        and search < SEARCH_TARGET_MS
        and record < RECORD_TARGET_MS
    )


def main() -> int:
    baseline = run_measured([sys.executable, "-c", BASELINE]).seconds
    print(f"parsing the library's files: {baseline:.1f} s")
    with tempfile.TemporaryDirectory() as folder:
        in_sqlite = measure("SQLite", str(Path(folder, "catalog.db")), baseline)
    with private_cluster(durable=True) as cluster:
        in_postgresql = measure("PostgreSQL", cluster.create("library"), baseline)
    return int(not (in_sqlite and in_postgresql))


if __name__ == "__main__":
    sys.exit(main())
