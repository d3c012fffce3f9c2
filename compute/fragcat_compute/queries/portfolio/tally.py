"""Sums over assets. Each chunk makes its own, and they are added in the order of the file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fragcat_catalog.errors import InputError
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import Indices
from fragcat_compute.geography.cells import CellGrid
from fragcat_compute.queries.portfolio.assets import Assets
from fragcat_compute.queries.portfolio.loss_types import CASUALTIES, LOSS
from fragcat_compute.queries.portfolio.request import Bounds, Cell, Contributor, GroupSums, Sums

MAX_GROUPS = 100_000
LARGEST = 20


def _sums(which: Indices, rows: Sequence[Floats], size: int) -> Floats:
    return np.stack([np.bincount(which, row, size) for row in rows], axis=1)


@dataclass
class Tally:
    """A missing loss is NaN, so that any sum with one in it is missing too, and never too low."""

    names: list[str]
    """What each place in a vector of sums holds. The states come after these."""
    by: dict[str, dict[str, Floats]]
    largest: list[Contributor]
    cells: Floats | None
    without_loss: Floats
    """The count and the value of such assets, and the loss of all the others."""

    @classmethod
    def of(
        cls, assets: Assets, states: Floats, amounts: Mapping[str, Floats], grid: CellGrid | None
    ) -> "Tally":
        ones, value, number = np.ones(len(assets)), assets.amount("value"), assets.amount("number")
        rows = {"assets": ones, "buildings": ones if number is None else number}
        rows |= ({} if value is None else {"value": value}) | dict(amounts)
        buildings = (
            np.where(is_lacking, 0, states) if (is_lacking := np.isnan(states)).any() else states
        )
        buildings = buildings if number is None else buildings * number
        by = {}
        for name in assets.layout.by:
            which, groups = assets.coded(name)
            by[name] = dict(
                zip(groups, _sums(which, [*rows.values(), *buildings], len(groups)), strict=True)
            )
        cells, loss = None, amounts.get("loss", ones * np.nan)
        if grid:
            worth, damaged = rows.get("value", ones * np.nan), buildings[1:].sum(axis=0)
            cells = _by_cell(assets, grid, [ones, rows["buildings"], worth, loss, damaged])
        is_missing = np.isnan(loss)
        lacking = [
            is_missing.sum(),
            0 if value is None else value[is_missing].sum(),
            loss[~is_missing].sum(),
        ]
        return cls(list(rows), by, _largest(assets, loss), cells, np.array(lacking))

    def add(self, other: "Tally") -> None:
        for name, groups in other.by.items():
            ours = self.by[name]
            for group, sums in groups.items():
                ours[group] = ours[group] + sums if group in ours else sums
            if len(ours) > MAX_GROUPS:
                raise InputError(
                    _(
                        "The column {name} has more than {most:,} values to sum by.",
                        name=name,
                        most=MAX_GROUPS,
                    ),
                    "by",
                )
        self.largest = sorted(self.largest + other.largest, key=lambda one: -one.loss)[:LARGEST]
        if self.cells is not None and other.cells is not None:
            self.cells += other.cells
        self.without_loss += other.without_loss

    def totals(self, states: Sequence[str]) -> Sums:
        by_class = next(iter(self.by.values()))
        return Sums(**self._named(np.sum(list(by_class.values()), axis=0), states))

    def groups(self, name: str, states: Sequence[str]) -> list[GroupSums]:
        found = [
            GroupSums(group=group, **self._named(sums, states))
            for group, sums in self.by[name].items()
        ]
        return sorted(found, key=lambda one: (-(one.loss or 0), -one.buildings, one.group))

    def _named(self, sums: Floats, states: Sequence[str]) -> dict[str, Any]:
        values = sums.tolist()
        named = {name: v for name, v in zip(self.names, values, strict=False) if not np.isnan(v)}
        ends = {
            name: Bounds(low=named.pop(f"{name}_low"), high=named.pop(f"{name}_high"))
            for name in list(named)
            if f"{name}_high" in named
        }
        if LOSS in ends and (value := named["value"]):
            ends["loss_ratio"] = Bounds(low=ends[LOSS].low / value, high=ends[LOSS].high / value)
        rest = {name: named.pop(name) for name in list(named) if name not in Sums.model_fields}
        casualties = {
            n.removeprefix(CASUALTIES): v for n, v in rest.items() if n.startswith(CASUALTIES)
        }
        found = {
            "casualties": casualties,
            "other_losses": {n: v for n, v in rest.items() if not n.startswith(CASUALTIES)},
            "buildings_by_state": dict(zip(states, values[len(self.names) :], strict=True)),
            "range": ends,
        }
        return named | {name: part for name, part in found.items() if part}

    def by_location(self, grid: CellGrid | None) -> list[Cell] | None:
        if self.cells is None or grid is None:
            return None
        return [
            Cell(
                lon=lon / n,
                lat=lat / n,
                bounds=grid.bounds(at),
                assets=n,
                buildings=buildings,
                value=None if np.isnan(value) else value,
                loss=None if np.isnan(loss) else loss,
                damaged=damaged,
            )
            for at, (n, buildings, value, loss, damaged, lon, lat) in enumerate(self.cells.tolist())
            if n
        ]


def _by_cell(assets: Assets, grid: CellGrid, rows: list[Floats]) -> Floats:
    lon, lat = assets.number("lon"), assets.number("lat")
    # So that the mean of places on both sides of the antimeridian lies between them.
    middle = grid.west + grid.columns * grid.width / 2
    rows = [*rows, lon - 360 * np.rint((lon - middle) / 360), lat]
    if not (is_placed := np.isfinite(lon + lat)).all():
        rows = [row[is_placed] for row in rows]
    return _sums(grid.cells_of(*rows[-2:]), rows, grid.count)


def _largest(assets: Assets, loss: Floats) -> list[Contributor]:
    value, ranked = assets.amount("value"), np.where(np.isnan(loss), 0, loss)
    if value is None:
        return []
    least = np.partition(ranked, -min(LARGEST, len(ranked)))[-min(LARGEST, len(ranked))]
    rows = np.flatnonzero((ranked >= least) & (ranked > 0))
    rows = rows[np.argsort(-ranked[rows], kind="stable")[:LARGEST]]
    has_ids = "id" in assets.layout.roles
    return [
        Contributor(
            id=assets.text("id")[row].as_py() if has_ids else str(assets.chunk.lines[row]),
            building_class=assets.chunk.texts[assets.layout.by[0]][row].as_py(),
            value=value[row],
            loss=loss[row],
        )
        for row in rows
    ]
