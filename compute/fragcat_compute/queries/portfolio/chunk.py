"""The results of one chunk of assets. This is what runs on each thread, or on each Dask worker."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from fragcat_catalog.formats.arrow_arrays import from_numpy, from_texts
from fragcat_catalog.formats.chunks import Block
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import Indices, groups_of
from fragcat_compute.damage.states import state_probabilities
from fragcat_compute.hazard.hazard_curves import probability_in
from fragcat_compute.queries.portfolio.assets import Assets
from fragcat_compute.queries.portfolio.hazards import Hazards, Rows, Seen
from fragcat_compute.queries.portfolio.layout import Layout
from fragcat_compute.queries.portfolio.models import Models
from fragcat_compute.queries.portfolio.site_matching import NO_SITE
from fragcat_compute.queries.portfolio.tally import Tally

_ECHOED = ("lon", "lat", "number")


@dataclass
class ChunkResult:
    faults: list[str]
    table: pa.Table | None = None
    lines: Indices | None = None
    tally: Tally | None = None
    seen: Seen | None = None


@dataclass(frozen=True)
class Plan:
    layout: Layout
    models: Models
    hazards: Hazards
    years: float
    bounds: Floats

    def __call__(self, block: Block) -> ChunkResult:
        assets, keys, sites = self._matched(Assets(self.layout, block()))
        if not len(assets):
            return ChunkResult(assets.chunk.faults)
        seen = Seen.nothing(self.models)
        probabilities, rates, shares = self._evaluate(assets, keys, sites, seen)
        if assets.chunk.faults:
            return ChunkResult(assets.chunk.faults)
        shares[~self.models.has_share[:, keys]] = np.nan
        states = self._by_state_name(keys, probabilities, 0)
        amounts = self._amounts(assets, shares)
        columns = {f"p_{name}": row for name, row in zip(self.models.states, states, strict=True)}
        if rates is not None:
            by_name = self._by_state_name(keys, rates, 1)[1:]
            columns |= {
                f"rate_{n}": row for n, row in zip(self.models.states[1:], by_name, strict=True)
            }
        prefix = "annual_" * self.hazards.is_annual
        if self.models.has_share[0].any():
            columns[f"{prefix}loss_ratio"] = shares[0]
        columns |= {prefix + name: row for name, row in amounts.items()}
        tally = Tally.of(assets, states, amounts, self.bounds)
        return ChunkResult([], self._table(assets, keys, columns), assets.chunk.lines, tally, seen)

    def _matched(self, assets: Assets) -> tuple[Assets, Indices, list[Indices]]:
        """Without the assets that the survey has reported as left out."""
        which, found = assets.keys
        keys = np.array([self.models.keys.get(key, -1) for key in found], dtype=np.intp)[which]
        sites = [matcher.sites_of(assets) for matcher in self.hazards.matchers]
        is_kept = np.all([keys >= 0, *(own != NO_SITE for own in sites)], axis=0)
        if is_kept.all():
            return assets, keys, sites
        kept = np.flatnonzero(is_kept)
        return assets.only(kept), keys[kept], [own[kept] for own in sites]

    def _evaluate(
        self, assets: Assets, keys: Indices, sites: list[Indices], seen: Seen
    ) -> tuple[Floats, Floats | None, Floats]:
        """A mixture's results are the weighted means of its curves' results, as in a lookup."""
        models, totals = self.models, []
        for layer in range(int(models.counts.max())):
            positions = np.flatnonzero(models.counts[keys] > layer)
            if not len(positions):
                break
            terms = models.first_terms[keys[positions]] + layer
            exceedance, shares = self.hazards.evaluate(
                models, Rows(assets, positions, terms, sites), seen
            )
            found = [shares, exceedance]
            if self.hazards.is_annual:
                found.insert(1, probability_in(self.years, exceedance))
            if models.counts.max() > 1:
                found = [models.weights[terms] * part for part in found]
            if layer == 0:
                totals = found
            else:
                for total, part in zip(totals, found, strict=True):
                    total[:, positions] += part
        rates = totals[2] if self.hazards.is_annual else None
        return state_probabilities(np.minimum(totals[1], 1)), rates, totals[0]

    def _by_state_name(self, keys: Indices, values: Floats, first: int) -> Floats:
        """From each asset's own states, which start at the state `first`, to the portfolio's."""
        layouts = self.models.state_rows
        if len(layouts) == 1 and first == 0:
            return values[: len(self.models.states)]
        found = np.full((len(self.models.states), len(keys)), np.nan)
        for layout, assets in groups_of(self.models.layout_of_key[keys]):
            for own, row in enumerate([0, *layouts[layout]][first:] if layouts[layout] else ()):
                found[row, assets] = values[own, assets]
        return found

    def _amounts(self, assets: Assets, shares: Floats) -> dict[str, Floats]:
        names = [
            "loss",
            "contents_loss",
            *(f"casualties_{name}" for name in self.models.shares[2:]),
        ]
        roles = ["value", "contents_value", *["occupants"] * (len(names) - 2)]
        return {
            name: share * amount
            for name, role, share in zip(names, roles, shares, strict=True)
            if (amount := assets.amount(role)) is not None
        }

    def _table(self, assets: Assets, keys: Indices, results: dict[str, Floats]) -> pa.Table:
        layout, chunk = self.layout, assets.chunk
        columns = {"id": assets.text("id") if "id" in layout.columns else from_numpy(chunk.lines)}
        numbers = {role: assets.number(role) for role in _ECHOED if role in layout.columns}
        if (value := assets.amount("value")) is not None:
            numbers["value"] = value
        taken = {"id", "curves", *numbers, *results}
        for name in dict.fromkeys([*layout.key_columns.values(), *layout.by]):
            if name not in taken and layout.written[name] not in taken:
                columns[layout.written[name]] = chunk.texts[name]
        columns["curves"] = from_texts(self.models.labels).take(from_numpy(keys))
        columns |= {name: from_numpy(values) for name, values in (numbers | results).items()}
        return pa.table(columns)
