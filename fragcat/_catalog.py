"""The Python door to a catalog."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from fragcat import _frames
from fragcat._connection import warn
from fragcat._curation import Curation
from fragcat._deriving import Deriving
from fragcat._fitting import Fitting
from fragcat_catalog.errors import validated
from fragcat_catalog.search.request import MAX_PAGE_SIZE, SearchRequest
from fragcat_catalog.search.results import search

if TYPE_CHECKING:
    from pandas import DataFrame


class Catalog(Curation, Fitting, Deriving):
    """An open catalog. Each DataFrame's `attrs` holds the rest of the result, such as `records`."""

    def search(self, text: str = "", **filters: Any) -> DataFrame:
        """Every matching record, indexed by id. The filters are those of `fragcat search`."""
        request = validated(SearchRequest, {"text": text, "limit": MAX_PAGE_SIZE, **filters})
        with self._reader() as reader:
            result = search(reader, request)
        warn(result.warnings)
        return _frames.of_search(result)

    def show(self, id: str, *, release: str | None = None) -> dict[str, Any]:
        """A revision as JSON-like data, with the record itself under `content`."""
        with self._reader() as reader:
            return reader.as_of(release).get(id).document().as_json()

    def parameters(self, *ids: str, release: str | None = None) -> DataFrame:
        """A row per limit state of the given fragility or vulnerability records."""
        with self._reader() as reader:
            return _frames.of_parameters([reader.as_of(release).get(id) for id in ids])

    def damage(self, id: str, at: Any, **options: Any) -> DataFrame:
        """A row per intensity and a column per state. `at` is one quantity or an array of them."""
        inputs = {"id": id, "at": _frames.as_list(at), **options}
        return _frames.of_damage_table(self._run("damage-table", inputs), at)

    def intensity(self, id: str, probability: float | str, **options: Any) -> DataFrame:
        """A row per limit state: the intensity at which it has that probability."""
        inputs = {"id": id, "probability": probability, **options}
        return _frames.of_intensity(self._run("intensity", inputs))

    def risk(
        self, id: str, site: str | None = None, years: float = 50, **options: Any
    ) -> DataFrame:
        """A row per limit state. Without a site, pass `place`, `points` or `spectra`."""
        return _frames.of_risk(
            self._run("risk", {"id": id, "site": site, "years": years, **options})
        )

    def lookup(self, building_class: str | None = None, **options: Any) -> DataFrame:
        """Damage (`at`) or risk (`place` or `site`) for a class. `attrs['chosen']` says why."""
        result = self._run("lookup", {"class": building_class, **options})
        return _frames.of_damage(result) if "intensity" in result else _frames.of_risk(result)

    def place(self, place: str | None = None, **options: Any) -> DataFrame:
        """A row per return period, with PGA, Ss and S1 in g. A place is a name or 'LAT,LON'."""
        return _frames.of_place(self._run("place", {"place": place, **options}))

    def building(self, place: str | None = None, **options: Any) -> DataFrame:
        """A row per class, code level and soil that fits `material`, `storeys` and `year_built`."""
        return _frames.of_building(self._run("building", {"place": place, **options}))

    def rank(self, classes: Any, **options: Any) -> DataFrame:
        """A row per class, from the highest risk down."""
        return _frames.of_rows(self._run("rank", {"classes": classes, **options}), "ranking")

    def portfolio(
        self,
        inventory: Any,
        *,
        hazard: Any = (),
        fields: Any = None,
        sites: Any = None,
        scheduler: str | None = None,
        **options: Any,
    ) -> DataFrame:
        """A row per asset, with the summary in `attrs`. The options are those of the command.

        The inventory, the fields and the sites are DataFrames or paths. An index is kept.
        """
        import numpy as np
        import pyarrow as pa

        from fragcat_compute.queries.portfolio.request import PortfolioInput
        from fragcat_compute.queries.portfolio.run import run_portfolio
        from fragcat_compute.queries.portfolio.tables import inputs_at

        request = validated(PortfolioInput, _frames.plain(options, PortfolioInput))
        files = hazard if isinstance(hazard, list | tuple) else [hazard]
        inputs, parts = inputs_at(inventory, files, fields, sites), []
        with self._reader() as reader:
            result = run_portfolio(
                reader, request, inputs, lambda *part: parts.append(part), scheduler
            )
        warn(result.warnings)
        frame: DataFrame = pa.concat_tables(table for table, _ in parts).to_pandas()
        if hasattr(inventory, "columns"):
            frame.index = inventory.index[np.concatenate([rows for _, rows in parts]) - 1]
        # pandas copies attrs at every step, so the long lists stay out of them.
        frame.attrs.update(
            {k: v for k, v in result.as_json().items() if k not in ("by", "by_location")}
        )
        return frame

    def retrofit(self, family: str, **options: Any) -> DataFrame:
        """A row per retrofit level. `attrs` holds the best level and the sensitivity."""
        return _frames.of_rows(
            self._run("retrofit", {"family": family, **options}), "levels", "level"
        )

    def performance_points(self, ids: Any, **options: Any) -> DataFrame:
        """A row per capacity record, all solved together."""
        frame = _frames.of_rows(
            self._run("performance-table", {"ids": ids, **options}), "responses"
        )
        return frame.set_axis(_frames.as_list(ids))

    def sequence(self, id: str, **options: Any) -> DataFrame:
        """A row per state, after the events given by `at`, `events` or `preset`."""
        return _frames.of_damage(self._run("sequence", {"id": id, **options}))

    def debris_flow(self, building_class: str | None = None, **options: Any) -> DataFrame:
        """A row per state, or the mean damage ratio. `attrs` holds the forces and the loss."""
        return _frames.of_damage(self._run("debris-flow", {"class": building_class, **options}))
