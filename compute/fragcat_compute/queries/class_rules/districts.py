"""The places that the Korean building register's district codes stand for."""

import csv
from functools import cache

from fragcat_catalog.shipped_folders import shipped_folder


def district_place(code: str) -> str | None:
    """The name by which a place is found, from a district's 5 digits or a neighbourhood's 10."""
    digits = code.strip().removesuffix(".0")
    return _places().get(digits[:5]) if len(digits) in (5, 10) else None


@cache
def _places() -> dict[str, str]:
    path = shipped_folder("seed_data") / "district_codes.csv"
    with path.open(encoding="utf-8", newline="") as file:
        return {row["code"]: row["place"] for row in csv.DictReader(file)}
