"""A chunk of an inventory, as assets."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from fragcat_catalog.formats.arrow_arrays import to_numpy
from fragcat_catalog.formats.chunks import Chunk
from fragcat_catalog.formats.faults import MAX_LISTED_FAULTS, fault_at, position
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import Indices
from fragcat_compute.queries.portfolio.layout import AMOUNTS, Key, Layout


def indexed(column: pa.Array) -> tuple[Indices, list[str]]:
    """Each row's position among the column's distinct values, and those values."""
    encoded = column.dictionary_encode()
    return to_numpy(encoded.indices, np.intp), encoded.dictionary.to_pylist()


@dataclass
class Assets:
    """A chunk of the inventory."""

    layout: Layout
    chunk: Chunk

    def __len__(self) -> int:
        return len(self.chunk.lines)

    def number(self, role: str) -> Floats:
        return self.chunk.numbers[self.layout.columns[role]]

    def text(self, role: str) -> pa.Array:
        return self.chunk.texts[self.layout.columns[role]]

    def amount(self, role: str) -> Floats | None:
        """For the whole row."""
        if role not in self.layout.columns:
            return None
        amount = self.number(role)
        for factor in self.layout.factors.get(role, ()):
            amount = amount * self.number(factor)
        return amount

    @cached_property
    def keys(self) -> tuple[Indices, list[Key]]:
        """Each row's position among the distinct keys, and those keys."""
        which = np.zeros(len(self), dtype=np.intp)
        found: list[dict[str, str]] = [{}]
        for field, name in self.layout.key_columns.items():
            codes, values = indexed(self.chunk.texts[name])
            if len(found) == 1:
                which, found = codes, [found[0] | {field: value} for value in values]
            else:
                pairs, which = np.unique(which * len(values) + codes, return_inverse=True)
                found = [found[p // len(values)] | {field: values[p % len(values)]} for p in pairs]
        return which, [Key(**fields) for fields in found]

    def refuse(self, wrong: np.ndarray, column: str, problem: str) -> None:
        """`wrong` holds the rows at fault, as positions or as flags."""
        heading = self.layout.written.get(column, column)
        place, faults = self.layout.place, self.chunk.faults
        # A cell keeps its first fault. A reader may have named its column in either way.
        cells = {fault.partition(": ")[0] for fault in faults}
        for line in self.chunk.lines[wrong][:MAX_LISTED_FAULTS].tolist():
            if cells.isdisjoint(position(line, name, place) for name in {column, heading}):
                faults.append(fault_at(line, heading, problem, place))

    def check_amounts(self) -> None:
        for role, name in self.layout.columns.items():
            if role in (*AMOUNTS, "area"):
                values = self.chunk.numbers[name]
                self.refuse(np.isnan(values), name, _("it is empty. Write 0 if that is meant."))
                self.refuse(values < 0, name, _("it is negative."))
                self.refuse(values > 1e30, name, _("it is too large."))
            elif role in ("lon", "lat"):
                limit = 360 if role == "lon" else 90
                self.refuse(
                    np.abs(self.chunk.numbers[name]) > limit,
                    name,
                    _("it is beyond ±{limit}°.", limit=limit),
                )

    def only(self, rows: Indices) -> "Assets":
        chunk = self.chunk
        numbers = {name: values[rows] for name, values in chunk.numbers.items()}
        texts = {name: values.take(rows) for name, values in chunk.texts.items()}
        return Assets(self.layout, Chunk(chunk.lines[rows], numbers, texts, chunk.faults))
