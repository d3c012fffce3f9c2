"""The published coefficients of the methods. Each file names its source."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

from fragcat_compute.arrays import Floats


@cache
def rows(name: str) -> list[dict[str, str]]:
    lines = (Path(__file__).parent / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def column(name: str, heading: str) -> Floats:
    return np.array([float(row[heading]) for row in rows(name)])
