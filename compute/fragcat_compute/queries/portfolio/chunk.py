"""The results of one chunk of assets. This is what runs on each thread, or on each Dask worker."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from fragcat_catalog.formats.arrow_arrays import from_numpy, from_texts
from fragcat_catalog.formats.chunks import Block
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import Indices, groups_of
from fragcat_compute.damage.states import state_probabilities
from fragcat_compute.geography.cells import CellGrid
from fragcat_compute.hazard.hazard_curves import probability_in
from fragcat_compute.queries.portfolio.assets import Assets
from fragcat_compute.queries.portfolio.hazards import ENDS, Hazards, Rows, Seen
from fragcat_compute.queries.portfolio.layout import Layout
from fragcat_compute.queries.portfolio.loss_types import LOSS, role_of
from fragcat_compute.queries.portfolio.models import Models
from fragcat_compute.queries.portfolio.repeated_ids import Fingerprints, fingerprints
from fragcat_compute.queries.portfolio.site_matching import NO_SITE
from fragcat_compute.queries.portfolio.tally import Tally

Gaps = dict[str, tuple[int, float, int]]
"""For each reason to leave assets out: their count, their value and the line of the first."""


@dataclass
class ChunkResult:
    faults: list[str] = field(default_factory=list)
    gaps: Gaps = field(default_factory=dict)
    table: pa.Table | None = None
    lines: Indices | None = None
    tally: Tally | None = None
    seen: Seen | None = None
    ids: Fingerprints | None = None


@dataclass(frozen=True)
class Plan:
    layout: Layout
    models: Models
    hazards: Hazards
    years: float
    grid: CellGrid | None

    def __call__(self, block: Block) -> ChunkResult:
        assets, keys, sites = self._matched(Assets(self.layout, block()))
        result, seen = ChunkResult(), Seen.nothing(self.models)
        if self.layout.skips_gaps:
            assets.check_numbers()
            if (kept := _without_gaps(assets, result.gaps)) is not None:
                assets, keys, sites = assets.only(kept), keys[kept], [own[kept] for own in sites]
        found = self._evaluate(assets, keys, sites, seen) if len(assets) else []
        if assets.chunk.faults:
            return ChunkResult(assets.faults)
        if assets.without_data:
            seen.without_data = len(np.unique(np.concatenate(assets.without_data)))
        if (kept := _without_gaps(assets, result.gaps)) is not None:
            assets, keys, found = assets.only(kept), keys[kept], [one[..., kept] for one in found]
        if not len(assets):
            return result
        states, amounts, columns = self._results(assets, keys, *found)
        result.tally = Tally.of(assets, states, amounts, self.grid)
        result.table, result.lines = self._table(assets, keys, columns), assets.chunk.lines
        result.ids = np.sort(fingerprints(assets.text("id"))) if "id" in self.layout.roles else None
        result.seen = seen
        return result

    def _matched(self, assets: Assets) -> tuple[Assets, Indices, list[Indices]]:
        """Without the assets that the survey has reported as left out."""
        if not len(assets):
            return assets, np.empty(0, dtype=np.intp), []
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
    ) -> list[Floats]:
        """A mixture's results are the weighted means of its curves' results, as in a lookup.

        They are the shares, the probabilities of exceedance and, with hazard curves, the rates.
        """
        models, totals = self.models, []
        counts, firsts = models.counts.take(keys), models.first_members.take(keys)
        for layer in range(int(counts.max())):
            positions = np.flatnonzero(counts > layer)
            members = firsts[positions] + layer
            terms, weights = models.term_of_member.take(members), models.weights.take(members)
            exceedance, shares = self.hazards.evaluate(
                models, Rows(assets, positions, terms, weights, sites), seen
            )
            found = [shares, exceedance]
            if self.hazards.is_annual:
                found.insert(1, probability_in(self.years, exceedance[:, 0]))
            if models.counts.max() > 1:
                for_states = models.state_weights.take(members)
                found = [weights * shares, *(for_states * part for part in found[1:])]
            if layer == 0:
                totals = found
            else:
                for total, part in zip(totals, found, strict=True):
                    total[..., positions] += part
        return totals

    def _results(
        self,
        assets: Assets,
        keys: Indices,
        shares: Floats,
        exceedance: Floats,
        rates: Floats | None = None,
    ) -> tuple[Floats, dict[str, Floats], dict[str, Floats]]:
        """The states, the amounts that are summed, and all the columns."""
        models, prefix = self.models, "annual_" * self.hazards.is_annual
        states = self._by_state_name(keys, state_probabilities(np.minimum(exceedance, 1)), 0)
        columns = {f"p_{name}": row for name, row in zip(models.states, states, strict=True)}
        shares = shares.reshape(len(shares), -1, len(keys))
        sizes = [assets.amount(role_of(name)) for name in models.shares]
        amounts = {}
        for at, end in enumerate(ENDS[: shares.shape[1]]):
            if rates is not None:
                by_name = self._by_state_name(keys, rates[:, at], 1)
                pairs = zip(models.states[1:], by_name[1:], strict=True)
                columns |= {f"rate_{name}{end}": row for name, row in pairs}
            for name, has, size, share in zip(
                models.shares, models.has_share, sizes, shares[:, at], strict=True
            ):
                if not has.all():
                    share[~has[keys]] = np.nan
                if has.any() and (name == LOSS or size is None):
                    columns[f"{prefix}{name}_ratio{end}"] = share
                if size is not None:
                    amounts[name + end] = columns[prefix + name + end] = share * size
        return states, amounts, columns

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

    def _table(self, assets: Assets, keys: Indices, results: dict[str, Floats]) -> pa.Table:
        layout, chunk = self.layout, assets.chunk
        columns = {"id": assets.text("id") if "id" in layout.roles else from_numpy(chunk.lines)}
        numbers: dict[str, Floats] = {
            role: assets.number(role) for role in layout.roles if role in ("lon", "lat")
        }
        for role in ("number", "value"):
            if (amount := assets.amount(role)) is not None:
                numbers[role] = amount
        taken = {"id", "curves", *numbers, *results}
        for name in dict.fromkeys([layout.by[0], *layout.key_columns.values(), *layout.by]):
            if name not in taken and layout.written[name] not in taken:
                columns[layout.written[name]] = chunk.texts[name]
        columns["curves"] = from_texts(self.models.labels).take(from_numpy(keys))
        columns |= {name: from_numpy(values) for name, values in (numbers | results).items()}
        return pa.table(columns)


def _without_gaps(assets: Assets, gaps: Gaps) -> Indices | None:
    """The rows to keep, if any lack something. Each of the others counts under its first reason."""
    if not assets.gaps:
        return None
    is_kept, value = np.ones(len(assets), dtype=bool), assets.known_value
    for reason, parts in assets.gaps.items():
        rows = np.unique(np.concatenate(parts))
        if len(rows := rows[is_kept[rows]]):
            add_gaps(gaps, {reason: (len(rows), value[rows].sum(), assets.chunk.lines[rows[0]])})
            is_kept[rows] = False
    return np.flatnonzero(is_kept)


def add_gaps(gaps: Gaps, more: Gaps) -> None:
    for reason, (count, value, line) in more.items():
        earlier = gaps.get(reason, (0, 0.0, line))
        gaps[reason] = earlier[0] + count, earlier[1] + float(value), int(earlier[2])
