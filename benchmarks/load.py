"""32 clients on one server, with the SimCenter library loaded, in both databases.

Also a few clients while the library is imported, and while PostgreSQL restarts. Exits with
status 1 on a server error or a lost edit. Name `sqlite` or `postgresql` to run only that one.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import fragcat
from benchmarks.load_clients import MIX, Answer, Traffic, clients, lost_edits, wait_for_edits
from benchmarks.measuring import FRAGCAT, run_measured
from benchmarks.serving import serving
from tests.support.postgresql import private_cluster

CLIENTS, SECONDS = 32, 60
FEW_CLIENTS = 4
UNAVAILABLE = 503


def latency(answers: Sequence[Answer]) -> str:
    times = [1000 * answer.seconds for answer in answers]
    cuts = statistics.quantiles(times * 2, n=100, method="inclusive")
    return (
        f"{len(times):>6,} requests: median {cuts[49]:.0f} ms, 95 % {cuts[94]:.0f} ms, "
        f"99 % {cuts[98]:.0f} ms, longest {max(times):.0f} ms"
    )


def rate(traffic: Traffic) -> float:
    ends = [one.began + one.seconds for one in traffic.answers]
    return len(ends) / (max(ends) - min(one.began for one in traffic.answers))


def is_sound(port: int, traffic: Traffic, *allowed: int) -> bool:
    statuses = dict(sorted(Counter(answer.status for answer in traffic.answers).items()))
    lost = lost_edits(port, traffic)
    print(f"    statuses {statuses}; {len(traffic.saved):,} edits acknowledged, {len(lost)} lost")
    return bool(traffic.saved) and not lost and not traffic.unexpected(*allowed)


def run_for(seconds: float, port: int, count: int, ids: Sequence[str]) -> Traffic:
    with clients(port, count, ids, seed=time.time_ns()) as traffic:
        time.sleep(seconds)
    return traffic


def record_ids(db: str) -> list[str]:
    with fragcat.open(db) as catalog:
        return list(catalog.search().index)


def during_import(db: str, port: int) -> bool:
    """Reading and editing must go on."""
    ids, command = record_ids(db), [FRAGCAT, "import", "--library", "simcenter", "--db", db]
    with clients(port, FEW_CLIENTS, ids, seed=time.time_ns()) as traffic:
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    print(f"  {FEW_CLIENTS} clients beside the import: {rate(traffic):.0f} requests a second")
    print(f"    edits  {latency([one for one in traffic.answers if one.kind == 'edit'])}")
    print(f"    others {latency([one for one in traffic.answers if one.kind != 'edit'])}")
    return is_sound(port, traffic)


def under_load(port: int, ids: Sequence[str]) -> bool:
    alone = run_for(10, port, 1, ids)
    print(f"  1 client: {rate(alone):.0f} requests a second\n    all    {latency(alone.answers)}")
    traffic = run_for(SECONDS, port, CLIENTS, ids)
    print(
        f"  {CLIENTS} clients: {rate(traffic):.0f} requests a second, "
        f"{rate(traffic) / rate(alone):.2f} times one client\n    all    {latency(traffic.answers)}"
    )
    for kind in MIX:
        print(f"    {kind:<6} {latency([one for one in traffic.answers if one.kind == kind])}")
    return is_sound(port, traffic)


def through_restarts(cluster: Any, port: int, ids: Sequence[str]) -> bool:
    recoveries = []
    with clients(port, CLIENTS, ids) as traffic:
        for mode in ("fast", "immediate") * 2:
            wait_for_edits(traffic, 20)
            cluster.stop(mode)
            time.sleep(1)
            cluster.start()
            started = time.perf_counter()
            wait_for_edits(traffic, 1)
            recoveries.append(time.perf_counter() - started)
    print(f"  2 restarts and 2 crashes: edits were saved again within {max(recoveries):.1f} s")
    return is_sound(port, traffic, UNAVAILABLE)


def measure(name: str, db: str, log: Path, cluster: Any = None) -> bool:
    print(name, flush=True)
    with serving(db, log) as server:
        run_for(3, server.port, 1, record_ids(db))  # The first requests load the numerical modules.
        results = [during_import(db, server.port)]
        ids = record_ids(db)
        results.append(under_load(server.port, ids))
        if cluster:
            results.append(through_restarts(cluster, server.port, ids))
    check = run_measured([FRAGCAT, "check", "--json", "--db", db])  # It fails on any fault.
    revisions, tracebacks = (
        json.loads(check.output)["revisions"],
        log.read_text().count("Traceback"),
    )
    print(
        f"  {tracebacks} tracebacks in the log; fragcat check: {len(ids):,} records, "
        f"{revisions:,} revisions, {check.seconds:.0f} s, {check.peak_mb:.0f} MB"
    )
    return all(results) and not tracebacks


def main(engines: Sequence[str]) -> int:
    results = []
    with tempfile.TemporaryDirectory() as folder:
        if "sqlite" in engines:
            results.append(measure("SQLite", f"{folder}/catalog.db", Path(folder, "sqlite.log")))
        if "postgresql" in engines:
            with private_cluster(durable=True) as cluster:
                log = Path(folder, "postgresql.log")
                results.append(measure("PostgreSQL", cluster.create("load"), log, cluster))
    return int(not results or not all(results))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or ["sqlite", "postgresql"]))
