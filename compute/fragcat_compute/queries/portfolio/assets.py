"""A chunk of an inventory, as assets."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa

from fragcat_catalog.formats.arrow_arrays import from_numpy, from_texts, to_numpy
from fragcat_catalog.formats.chunks import Chunk
from fragcat_catalog.formats.faults import MAX_LISTED_FAULTS, fault_at, position
from fragcat_catalog.text import _, joined
from fragcat_catalog.units import parse_unit
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import Indices
from fragcat_compute.queries.class_rules.building import Outcome
from fragcat_compute.queries.portfolio.layout import ATTRIBUTES, FLOOR, RULED_CLASS, Key, Layout

Found = TypeVar("Found")

_HIGHEST_FLOOR_M = 30
_FEW_PAIRS = 1 << 18


def indexed(column: pa.Array) -> tuple[Indices, list[str]]:
    """Each row's position among the column's distinct values, and those values."""
    encoded = column.dictionary_encode()
    return to_numpy(encoded.indices, np.intp), encoded.dictionary.to_pylist()


def _distinct(numbers: Indices, size: int) -> tuple[Indices, Indices]:
    if size > _FEW_PAIRS:
        return np.unique(numbers, return_inverse=True)
    is_present = np.bincount(numbers) > 0
    return np.flatnonzero(is_present), (np.cumsum(is_present) - 1).take(numbers)


def _label(outcome: Outcome) -> str:
    return str(
        outcome._replace(classes=tuple(sorted(outcome.classes, key=lambda one: -one.weight)))
    )


@dataclass
class Assets:
    """A chunk of the inventory."""

    layout: Layout
    chunk: Chunk
    gaps: dict[str, list[Indices]] = field(default_factory=dict)
    """For each reason, the rows that lack something, and so have no result."""
    without_data: list[Indices] = field(default_factory=list)
    """The rows whose missing intensity was taken as zero."""

    def __len__(self) -> int:
        return len(self.chunk.lines)

    def number(self, role: str) -> Floats:
        return self.chunk.numbers[self.layout.roles[role][0]]

    def text(self, role: str) -> pa.Array:
        return self.chunk.texts[self.layout.roles[role][0]]

    def amount(self, role: str) -> Floats | None:
        """For the whole row."""
        if (how := self.layout.amounts.get(role)) is None:
            return None
        numbers = self.chunk.numbers
        amount = reduce(np.add, (numbers[name] for name in how.columns))
        amount = reduce(np.multiply, (numbers[name] for name in how.times), amount)
        return amount if how.scale == 1 else amount * how.scale

    @property
    def known_value(self) -> Floats:
        """For reporting what is left out. It is 0 where it cannot be used."""
        value = self.amount("value")
        return (
            np.zeros(len(self))
            if value is None
            else np.where(np.abs(value) < 1e30, value, 0).clip(0)
        )

    @cached_property
    def floor_m(self) -> Floats | None:
        """The height of the first floor above the ground. It is NaN where it is not given."""
        if FLOOR not in self.layout.roles:
            return None
        return self.number(FLOOR) * parse_unit(self.layout.units[FLOOR] or "m").size

    def _once(self, name: str, find: Callable[[], Found]) -> Found:
        if name not in self.chunk.worked_out:
            self.chunk.worked_out[name] = find()
        found: Found = self.chunk.worked_out[name]
        return found

    def coded(self, column: str) -> tuple[Indices, list[str]]:
        return self._once(f"column {column}", lambda: indexed(self.chunk.texts[column]))

    @property
    def keys(self) -> tuple[Indices, list[Key]]:
        """Each row's position among the distinct keys, and those keys."""
        return self._once("keys", self._keys)

    def _keys(self) -> tuple[Indices, list[Key]]:
        columns: dict[str, tuple[Indices, list[Any]]] = {
            part: self.coded(name) if part == "name" else indexed(self.chunk.texts[name])
            for part, name in self.layout.key_columns.items()
        }
        if self.layout.classifier:
            columns["outcome"] = self._outcomes()
        if FLOOR in self.layout.keyed and self.floor_m is not None:
            heights, codes = np.unique(self.floor_m.round(3), return_inverse=True)
            columns["floor_m"] = codes, [None if np.isnan(h) else h for h in heights.tolist()]
        which = np.zeros(len(self), dtype=np.intp)
        found: list[dict[str, Any]] = [{"name": ""}]
        for part, (codes, values) in columns.items():
            if len(found) == 1:
                which, found = codes, [found[0] | {part: value} for value in values]
            else:
                size = len(values)
                pairs, which = _distinct(which * size + codes, len(found) * size)
                found = [found[p // size] | {part: values[p % size]} for p in pairs.tolist()]
        return which, [Key(**parts) for parts in found]

    def _outcomes(self) -> tuple[Indices, list[Outcome]]:
        layout, texts = self.layout, self.chunk.texts
        assert layout.classifier
        columns = {
            "use" if role == "occupancy" else role: [texts[name] for name in layout.roles[role]]
            for role in ("class", "scheme", "code_level", "occupancy", *ATTRIBUTES)
            if role in layout.roles
        }
        area, number = self.amount("area"), self.amount("number")
        if area is not None and number is not None:
            area = area / np.maximum(number, 1)
        is_known = area is not None and layout.amounts["area"].unit
        which, outcomes = layout.classifier.classify(columns, area if is_known else None)
        texts[RULED_CLASS] = from_texts([*map(_label, outcomes)]).take(from_numpy(which))
        return which, outcomes

    def refuse(self, wrong: np.ndarray, column: str, problem: str) -> None:
        """`wrong` holds the rows at fault, as positions or as flags."""
        if not len(lines := self.chunk.lines[wrong][:MAX_LISTED_FAULTS]):
            return
        heading = self.layout.written.get(column, column)
        place, faults = self.layout.place, self.chunk.faults
        # A cell keeps its first fault. A reader may have named its column in either way.
        cells = {fault.partition(": ")[0] for fault in faults}
        for line in lines.tolist():
            if cells.isdisjoint(position(line, name, place) for name in {column, heading}):
                faults.append(fault_at(line, heading, problem, place))

    def lack(self, rows: np.ndarray, column: str | None, problem: str) -> None:
        """A cell with no data is a fault, unless such assets are to be left out."""
        if column is not None and not self.layout.skips_gaps:
            self.refuse(rows, column, problem)
        elif len(found := np.flatnonzero(rows) if rows.dtype == bool else rows):
            where = column and _("Column {column}", column=self.layout.written[column])
            self.gaps.setdefault(joined(": ", [where, problem]), []).append(found)

    def check_numbers(self) -> None:
        numbers, roles = self.chunk.numbers, self.layout.roles
        # A floor area that gives no value may be missing.
        amounts = [one for role, one in self.layout.amounts.items() if role != "area"]
        for name in dict.fromkeys(name for one in amounts for name in (*one.columns, *one.times)):
            if not 0 <= (values := numbers[name]).min(initial=0) <= values.max(initial=0) <= 1e30:
                self.lack(np.isnan(values), name, _("it is empty. Write 0 if that is meant."))
                self.lack(values < 0, name, _("it is negative."))
                self.lack(values > 1e30, name, _("it is too large."))
        for role, limit in (("lon", 360), ("lat", 90)) if "lon" in roles else ():
            beyond = np.abs(self.number(role)) > limit
            self.lack(beyond, roles[role][0], _("it is beyond ±{limit}°.", limit=limit))
        if self.floor_m is not None:
            beyond = np.abs(self.floor_m) > _HIGHEST_FLOOR_M
            self.lack(beyond, roles[FLOOR][0], _("it is not a floor's height above the ground."))

    def located(self) -> tuple[Floats, Floats, np.ndarray]:
        """The longitude and the latitude, and which assets have them. The others are at 0, 0."""
        lon, lat = self.number("lon"), self.number("lat")
        if (is_placed := np.isfinite(lon + lat)).all():
            return lon, lat, is_placed
        self.lack(~is_placed, self.layout.roles["lon"][0], _("the asset has no location."))
        return np.where(is_placed, lon, 0), np.where(is_placed, lat, 0), is_placed

    @property
    def faults(self) -> list[str]:
        return [joined(": ", [self.chunk.file, fault]) for fault in self.chunk.faults]

    def only(self, rows: Indices) -> "Assets":
        chunk, taken = self.chunk, from_numpy(rows)
        numbers = {name: values[rows] for name, values in chunk.numbers.items()}
        texts = {name: values.take(taken) for name, values in chunk.texts.items()}
        return Assets(
            self.layout, Chunk(chunk.lines[rows], numbers, texts, chunk.faults, chunk.file)
        )
