"""The Python door's methods that fit curves to data."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fragcat import _frames
from fragcat._connection import OpenCatalog, warn
from fragcat._keywords import FilePath, Json, Rows
from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.plain.hazard import read_hazard_points
from fragcat_catalog.formats.table_reader import ReadingOptions, read_file
from fragcat_catalog.inputs import with_usual_names
from fragcat_catalog.validating import validated
from fragcat_compute.queries import query_named

if TYPE_CHECKING:
    from pandas import DataFrame

# The inputs that name a column. Without a table, they hold its values instead.
COLUMNS = (
    *("intensity", "trials", "failures", "failed", "response", "capacity", "censored"),
    *("demand", "level", "period", "grade", "class", "count", "value"),
)


class Fitting(OpenCatalog):
    def _fit(
        self,
        name: str,
        /,
        data: FilePath | DataFrame | Mapping[str, Any] | None = None,
        **options: Any,
    ) -> Json:
        """Run a fit to a table.

        Parameters
        ----------
        data
            A DataFrame, a dict of columns, or the path of a CSV, xlsx or Parquet file. Without it,
            give each column's values in place of its name, such as `intensity=[0.1, 0.2]`.
        """
        options = with_usual_names(query_named(name).inputs, options)
        if name == "fit-cloud" and options["save"]:
            options["family"] = options["family"] or options["save"].partition("@")[0]
        return self._make(name, **_with_table(data, options))

    def _fit_hazard(self, name: str, /, points: FilePath | Rows, **options: Any) -> Json:
        """Run a fit to hazard points.

        Parameters
        ----------
        points
            A list of points such as '475=0.15 g', a DataFrame, or a file's path. A table has the
            columns intensity, and annual_rate or return_period.
        """
        if isinstance(points, str | os.PathLike):
            points, warnings = read_hazard_points(read_file(Path(points)), _reading(options))
            warn(warnings)
        return self._make(name, points=points, **options)


def _with_table(data: Any, options: dict[str, Any]) -> dict[str, Any]:
    from fragcat_compute.queries.fits.data import FileData

    if isinstance(data, str | os.PathLike):
        data = FileData(Path(data), _reading(options))
    elif data is None:
        data = {}
        for role in [role for role in COLUMNS if options.get(role) is not None]:
            values = options.pop(role)
            if isinstance(values, str):
                raise InputError(f"{role} names a column, but there is no table.", "data")
            data[role] = values
    return {**options, "data": data}


def _reading(options: dict[str, Any]) -> ReadingOptions:
    """Take out the options that say how to read a file."""
    return validated(ReadingOptions, _frames.taken(options, ReadingOptions))
