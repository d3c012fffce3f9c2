"""The published coefficients of the methods. Each file names its source."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

from fragcat_compute.arrays import Floats


@cache
def rows(name: str) -> list[dict[str, str]]:
    """Return the rows of a table of coefficients, without its comment lines.

    Parameters
    ----------
    name
        The name of a CSV file in this folder, without its ending.

    Returns
    -------
    rows
        Each row's texts by heading. The list is cached, so do not change it.
    """
    lines = (Path(__file__).parent / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def column(name: str, heading: str) -> Floats:
    """Return one column of a table of coefficients, as numbers.

    Parameters
    ----------
    name
        The name of a CSV file in this folder, without its ending.
    heading
        The heading of the column.

    Returns
    -------
    values
        In the table's own unit, one per row.
    """
    return np.array([float(row[heading]) for row in rows(name)])
