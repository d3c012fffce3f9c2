"""The Python door's methods that find and read records, and run a portfolio."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from fragcat import _frames
from fragcat._connection import OpenCatalog, warn
from fragcat._keywords import FilePath, Json, suggesting
from fragcat_catalog.search.request import MAX_PAGE_SIZE, SearchRequest
from fragcat_catalog.search.results import search
from fragcat_catalog.validating import validated

if TYPE_CHECKING:
    from pandas import DataFrame


class Browsing(OpenCatalog):
    def _search(self, text: str = "", *, limit: int | None = None, **filters: Any) -> DataFrame:
        """Find records by words and by filters.

        Parameters
        ----------
        limit
            The largest number of records to return. The default is all of them.
        """
        given = _frames.plain({"text": text or None, "limit": limit, **filters}, SearchRequest)
        request = validated(SearchRequest, {"limit": MAX_PAGE_SIZE, **given})
        with self._reader() as reader:
            result = search(reader, request)
        warn(result.warnings)
        return _frames.of_search(result)

    @suggesting()
    def show(self, id: str, *, release: str | None = None) -> Json:
        """Read one revision of a record.

        Parameters
        ----------
        id : str
            The record's id, or a pinned revision such as 'hazus.C1L.low.pga@1'.
        release : str, optional
            Use the catalog as it was in this release.

        Returns
        -------
        dict
            The revision as JSON-like data, with the record itself under `content`.
        """
        with self._reader() as reader:
            return reader.as_of(release).get(id).document().as_json()

    @suggesting()
    def parameters(self, *ids: str, release: str | None = None) -> DataFrame:
        """List the medians and dispersions of fragility or vulnerability records.

        Parameters
        ----------
        *ids : str
            The records' ids, or pinned revisions.
        release : str, optional
            Use the catalog as it was in this release.

        Returns
        -------
        DataFrame
            A row per limit state of each record.
        """
        with self._reader() as reader:
            return _frames.of_parameters([reader.as_of(release).get(id) for id in ids])

    def _portfolio(
        self,
        inventory: FilePath | DataFrame,
        *,
        hazard: FilePath | DataFrame | Sequence[FilePath | DataFrame] = (),
        fields: FilePath | DataFrame | None = None,
        sites: FilePath | DataFrame | None = None,
        shakemap: FilePath | None = None,
        raster: FilePath | None = None,
        scheduler: str | None = None,
        **options: Any,
    ) -> DataFrame:
        """Damage and loss for a whole inventory, in a scenario or per year.

        Parameters
        ----------
        inventory
            The assets. Each has an id, a record or a class, a value, and an intensity or a site. A
            file is CSV, xlsx, Parquet, GeoJSON, a GeoPackage, a shapefile, or an OpenQuake exposure
            or job.
        hazard
            The hazard curves of many sites, with one table for each intensity measure.
        fields
            Ground-motion fields, with a row for each site and event, or a table of lon, lat and the
            intensities of one event.
        sites
            The longitude and the latitude of the fields' sites, in the columns lon and lat.
        shakemap
            A USGS ShakeMap's grid.xml.
        raster
            A GeoTIFF of intensities, such as flood depths.
        scheduler
            The address of a Dask cluster to run on.
        """
        import numpy as np
        import pyarrow as pa

        from fragcat_compute.queries.portfolio.request import PortfolioInput
        from fragcat_compute.queries.portfolio.run import run_portfolio
        from fragcat_compute.queries.portfolio.tables import inputs_at

        request = validated(PortfolioInput, _frames.plain(options, PortfolioInput))
        files = hazard if isinstance(hazard, list | tuple) else [hazard]
        single = {"fields": fields, "sites": sites, "shakemap": shakemap, "raster": raster}
        inputs, parts = inputs_at(inventory, files, **single), []
        with self._reader() as reader:
            result = run_portfolio(
                reader, request, inputs, lambda *part: parts.append(part), scheduler
            )
        warn(result.warnings)
        frame: DataFrame = pa.concat_tables(table for table, _ in parts).to_pandas()
        if not isinstance(inventory, str | os.PathLike) and hasattr(inventory, "columns"):
            frame.index = inventory.index[np.concatenate([rows for _, rows in parts]) - 1]
        # pandas copies attrs at every step, so the long lists stay out of them.
        frame.attrs.update(
            {k: v for k, v in result.as_json().items() if k not in ("by", "by_location")}
        )
        return frame
