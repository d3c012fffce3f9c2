"""The long form of tests/robustness: the API in both databases, the parsers, and the refusals.

Name any of sqlite, postgresql, parsers and refusals to run only those. Exits with status 1 on any
fault. Needs the test extra, and PostgreSQL's programs.
"""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import AbstractContextManager, closing
from pathlib import Path
from unittest import mock

from fragcat_catalog.opening import open_database
from fragcat_webui.app import create_app
from tests.robustness import oversized
from tests.robustness.api_fuzzing import AWKWARD, UNSTORABLE, Fuzzer
from tests.support.postgresql import private_cluster

GENERATED, SAMPLED, FOR_A_DERIVATION = 10, 50, 5
PARSER_EXAMPLES = 1000
ORDINARY_ROWS = 5000
SEEDS = {"SQLite": 1, "PostgreSQL": 2}


def jobs_in(folder: Path) -> AbstractContextManager[object]:
    return mock.patch.object(tempfile, "tempdir", str(folder))


def fuzz(engine: str, location: str | Path, folder: Path) -> bool:
    with closing(open_database(location)) as database, jobs_in(folder):
        fuzzer = Fuzzer(database, SEEDS[engine])
        for label in fuzzer.operations:
            is_slow = "/derive-" in label
            fuzzer.send_examples(label)
            fuzzer.send_generated(label, FOR_A_DERIVATION if is_slow else GENERATED)
            fuzzer.send_awkward(label, AWKWARD, 4 * FOR_A_DERIVATION if is_slow else SAMPLED)
            if engine == "PostgreSQL" and not is_slow:
                fuzzer.send_awkward(label, UNSTORABLE)
    outcomes = fuzzer.outcomes.values()
    reached = sum(outcome.successes > 0 for outcome in outcomes)
    print(
        f"{engine}: {sum(outcome.statuses.total() for outcome in outcomes):,} requests, "
        f"{sum(outcome.successes for outcome in outcomes):,} with a 2xx, in {reached} of "
        f"{len(outcomes)} operations. {len(fuzzer.faults)} faults.",
        *fuzzer.faults,
        sep="\n",
    )
    return reached == len(outcomes) and not fuzzer.faults


def sqlite(folder: Path) -> bool:
    return fuzz("SQLite", folder / "api.db", folder)


def postgresql(folder: Path) -> bool:
    with private_cluster() as cluster:
        return fuzz("PostgreSQL", cluster.create("fuzzed"), folder)


def parsers(_folder: Path) -> bool:
    modules = [
        f"tests/robustness/test_{name}.py" for name in ("quantities", "expressions", "files")
    ]
    environment = os.environ | {"FRAGCAT_FUZZ_EXAMPLES": str(PARSER_EXAMPLES)}
    command = [sys.executable, "-m", "pytest", "-q", "--tb=short", *modules]
    return subprocess.run(command, env=environment, cwd=Path(__file__).parents[1]).returncode == 0


def refusals(folder: Path) -> bool:
    """No refusal may take longer than an ordinary import."""
    seconds = {}
    rows = b"".join(b"hut%d,slight,0.3,0.5,PGA,g\n" % number for number in range(ORDINARY_ROWS))
    with closing(open_database(folder / "refusals.db")) as database, jobs_in(folder):
        client = create_app(database).test_client()
        for name, (send, words) in [*oversized.CASES.items()] * 2:  # The first round loads modules.
            start = time.process_time()
            if words not in send(client)["detail"]:
                sys.exit(f"The refusal of {name} does not say {words!r}.")
            seconds[name] = time.process_time() - start
        start = time.process_time()
        job = oversized.imported(client, oversized.HEADING + rows)
        ordinary = time.process_time() - start
    print(f"Importing {job['result']['created']:,} records: {ordinary:.2f} s of processor time")
    for name, taken in sorted(seconds.items(), key=lambda item: -item[1]):
        print(f"Refusing {name}: {taken:.3f} s, {taken / ordinary:.2f} times that")
    return max(seconds.values()) <= ordinary


PARTS = {part.__name__: part for part in (sqlite, postgresql, parsers, refusals)}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        passed = [PARTS[name](Path(folder)) for name in sys.argv[1:] or PARTS]
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
