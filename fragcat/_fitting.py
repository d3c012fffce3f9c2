"""The Python door's methods that fit curves to data, and run a record again."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fragcat import _frames
from fragcat._connection import OpenCatalog, warn
from fragcat_catalog.errors import InputError, validated
from fragcat_catalog.formats.plain.hazard import read_hazard_points
from fragcat_catalog.formats.table_reader import ReadingOptions, read_file

if TYPE_CHECKING:
    from pandas import DataFrame

# The inputs that name a column. Without a table, they hold its values instead.
_COLUMNS = (
    *("intensity", "trials", "failures", "failed", "response", "capacity", "censored"),
    *("demand", "level", "period", "grade", "class", "count", "value"),
)


class Fitting(OpenCatalog):
    """`data` is a DataFrame, a dict of columns or a file's path, and the options are those of
    `fragcat fit`. Without `data`, pass arrays: `fit_ida(capacity=[...])`.

    `save="ID"` keeps the result as a draft, and `attrs["drafts"]` then lists the revisions.
    """

    def fit_stripes(self, data: Any = None, **options: Any) -> DataFrame:
        """A row per state, from `intensity`, `trials` and `failures`."""
        return _frames.of_fit(self._make("fit-stripes", _with_table(data, options)))

    def fit_binary(self, data: Any = None, **options: Any) -> DataFrame:
        """A row per state, from `intensity`, and `failed` or a `response` with `thresholds`."""
        return _frames.of_fit(self._make("fit-binary", _with_table(data, options)))

    def fit_ida(self, data: Any = None, **options: Any) -> DataFrame:
        """A row per state, from each motion's `capacity`, which may be `censored`."""
        return _frames.of_fit(self._make("fit-ida", _with_table(data, options)))

    def fit_cloud(self, data: Any = None, **options: Any) -> DataFrame:
        """A row per retrofit `level`, from `intensity` and `demand`."""
        options["family"] = options.get("family") or _bare_id(options.get("save"))
        return _frames.of_fit(self._make("fit-cloud", _with_table(data, options)))

    def fit_survey(self, data: Any = None, building_class: Any = None, **options: Any) -> DataFrame:
        """A row per class and state, from `intensity` and `grade`."""
        inputs = _with_table(data, {"class": building_class, **options})
        return _frames.of_fit(self._make("fit-survey", inputs))

    def fit_points(self, data: Any = None, **options: Any) -> DataFrame:
        """A row per curve, from `intensity` and `value`."""
        return _frames.of_fit(self._make("fit-points", _with_table(data, options)))

    def fit_hazard(self, points: Any, **options: Any) -> dict[str, Any]:
        """A power law or a Fréchet curve through points such as '475=0.15 g', or a file's."""
        if isinstance(points, str | os.PathLike):
            points, warnings = read_hazard_points(read_file(Path(points)), _reading(options))
            warn(warnings)
        return self._make("fit-hazard", {"points": points, **options})

    def lineage(self, id: str) -> dict[str, Any]:
        """How a record was made, with its data, and whether it is `stale`."""
        return self._run("lineage", {"id": id})

    def rerun(self, id: str, *, latest: bool = False, **options: Any) -> dict[str, Any]:
        """Run a fitted or derived record again. `reproduced` says whether the figures agree."""
        return self._make("rerun", {"id": id, "latest": latest, **options})


def _with_table(data: Any, options: dict[str, Any]) -> dict[str, Any]:
    from fragcat_compute.queries.fits.data import FileData

    if isinstance(data, str | os.PathLike):
        data = FileData(Path(data), _reading(options))
    elif data is None:
        data = {}
        for role in [role for role in _COLUMNS if options.get(role) is not None]:
            values = options.pop(role)
            if isinstance(values, str):
                raise InputError(f"{role} names a column, but there is no table.", "data")
            data[role] = values
    return {**options, "data": data}


def _bare_id(reference: str | None) -> str | None:
    return reference.partition("@")[0] if reference else None


def _reading(options: dict[str, Any]) -> ReadingOptions:
    """Take out the options that say how to read a file."""
    reading = {name: options.pop(name) for name in ReadingOptions.model_fields if name in options}
    return validated(ReadingOptions, _frames.plain(reading, ReadingOptions))
