"""Each worked example, from model file to draft record to risk, on all cores and on one.

Exits with status 1 when one takes too long, or gives other numbers the second time.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from benchmarks.measuring import FRAGCAT
from fragcat_compute.queries.derivations.examples import SITES

TARGET_S = 60


def fragcat(*arguments: str, **environment: str) -> tuple[float, dict[str, Any]]:
    command = [FRAGCAT, *arguments, "--json"]
    start = time.perf_counter()
    done = subprocess.run(command, env=os.environ | environment, check=True, capture_output=True)
    return time.perf_counter() - start, json.loads(done.stdout)


def main() -> int:
    met = []
    print(
        f"Example | {os.cpu_count()} cores (s) | share of {TARGET_S} s | 1 core (s) | same numbers"
    )
    with tempfile.TemporaryDirectory() as folder:
        databases = [str(Path(folder) / f"{name}.db") for name in ("all", "one")]
        for database in databases:
            fragcat("search", "--db", database)
        for name, site in SITES.items():
            model = str(Path(folder) / f"{name}.toml")
            fragcat("derive", "example", name, "--out", model)
            run = ["derive", name, model, "--site", site, "--save", name, "--db"]
            together, answer = fragcat(*run, databases[0])
            alone, again = fragcat(*run, databases[1], LOKY_MAX_CPU_COUNT="1")
            share = together / TARGET_S
            print(f"{name} | {together:.1f} | {share:.2f} | {alone:.1f} | {answer == again}")
            met.append(together < TARGET_S and answer == again)
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
