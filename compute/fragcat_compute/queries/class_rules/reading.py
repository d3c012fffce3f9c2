"""An inventory's cells, as the attributes that the rules ask about."""

from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from fragcat_catalog.errors import InputError, blaming, quoted
from fragcat_catalog.records import ClassRule, CodeRule
from fragcat_catalog.records.class_rule import HAZUS_OCCUPANCY, ClassRuleRow, code_key
from fragcat_catalog.records.code_rule import CodeRuleRow
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.queries.class_rules import attributes
from fragcat_compute.queries.class_rules.attributes import CodeTable
from fragcat_compute.queries.class_rules.class_names import ClassNames
from fragcat_compute.queries.class_rules.columns import Column, Indexed, read_column
from fragcat_compute.queries.class_rules.request import ClassRuleInput
from fragcat_compute.queries.classes.class_choice import Class

# In the order of `Attributes`, which ends in the floor area.
COLUMNS = (
    *("class", "scheme", "structure", "use", "region", "ubc_zone", "code_level"),
    *("storeys", "year_built"),
)
_ANY_AREA_M2 = 1e-9


class Unreadable(NamedTuple):
    problem: str


class AttributeReader:
    def __init__(
        self,
        names: ClassNames,
        request: ClassRuleInput,
        rule: Revision[ClassRule] | None,
        code_rule: Revision[CodeRule] | None,
    ) -> None:
        self._rule_id = rule.id if rule else ""
        self._structures, self._uses, self._regions = (
            CodeTable(getattr(rule.content, table) if rule else ())
            for table in ("structures", "uses", "regions")
        )
        rows = rule.content.rows if rule else ()
        both: list[ClassRuleRow | CodeRuleRow] = [
            *rows,
            *(code_rule.content.rows if code_rule else ()),
        ]
        self._occupancies = {
            code_key(row.occupancy): row.occupancy for row in rows if row.occupancy
        }
        self._years = _steps(1, [r.from_year for r in both], [r.to_year for r in rows])
        self._areas = _steps(_ANY_AREA_M2, [row.min_floor_area_m2 for row in both])
        scheme = rule.content.scheme if rule else None
        named = dict.fromkeys(name for row in rows for name in row.classes)
        own = [one for name in named for one in names.meant_by(name, scheme)[0]]
        lenders = [
            one
            for c in own
            for name in c.content.counterparts
            for one in names.meant_by(name, None)[0]
        ]
        starts, ends = [row.min_storeys for row in both], [row.max_storeys for row in rows]
        self._storeys = _storey_steps([*own, *lenders], starts, ends)
        self._storeys_of_any_class = _storey_steps(names.classes, starts, ends)
        with blaming("region"):
            region = self._region(request.region) if request.region else ""
        with blaming("occupancy"):
            use = self._use(request.occupancy) if request.occupancy else ""
        self._defaults: dict[str, Hashable] = {
            **{name: getattr(request, name) or "" for name in ("scheme", "ubc_zone", "code_level")},
            **{"region": region, "use": use, "storeys": 0, "year_built": 0},
        }

    def read(self, columns: Mapping[str, Column], floor_area_m2: Floats | None) -> list[Indexed]:
        if unknown := columns.keys() - set(COLUMNS):
            raise KeyError(f"No rule asks about {sorted(unknown)}.")
        storeys = self._storeys_of_any_class if "class" in columns else self._storeys
        readers: dict[str, Callable[[str], Hashable]] = {
            "scheme": str.lower,
            "structure": self._structure,
            "use": self._use,
            "region": self._region,
            "code_level": attributes.code_level_of,
            "storeys": lambda text: _step_below(attributes.storeys_of(text), storeys),
            "year_built": lambda text: _step_below(attributes.year_of(text), self._years),
        }
        found = [
            read_column(
                columns.get(name, ()),
                partial(_read_cell, readers.get(name, str)),
                self._defaults.get(name, ""),
            )
            for name in COLUMNS
        ]
        areas = np.zeros(1) if floor_area_m2 is None else np.nan_to_num(floor_area_m2)
        return [*found, Indexed(np.searchsorted(self._areas, areas, "right"), [0, *self._areas])]

    def _structure(self, text: str) -> str | None:
        name = self._structures.name_of(text)
        if self._structures and name is None:
            raise InputError(
                _("The rule {id} knows no structure {text}.", id=self._rule_id, text=quoted(text))
            )
        return name

    def _region(self, text: str) -> str | None:
        name = self._regions.name_of(text) or self._regions.name_of(attributes.state_code_of(text))
        if self._regions and name is None:
            raise InputError(
                _("The rule {id} knows no region {text}.", id=self._rule_id, text=quoted(text))
            )
        return name

    def _use(self, text: str) -> str:
        if name := self._uses.name_of(text) or self._occupancies.get(code_key(text)):
            return name
        if HAZUS_OCCUPANCY.fullmatch(text):
            return attributes.occupancy_of(text).upper()
        if self._uses or self._occupancies:
            raise InputError(
                _("The rule {id} knows no use {text}.", id=self._rule_id, text=quoted(text))
            )
        return text


def _read_cell(read: Callable[[str], Hashable], text: str) -> Hashable:
    try:
        return None if attributes.is_blank(text) else read(text.strip())
    except InputError as error:
        return Unreadable(str(error))


def _steps(
    least: float, starts: Iterable[float | None], ends: Iterable[int | None] = ()
) -> list[float]:
    """The values at which some condition starts or stops to hold."""
    return sorted({least, *filter(None, starts), *(end + 1 for end in ends if end)})


def _storey_steps(
    classes: Iterable[Class], starts: list[int | None], ends: list[int | None]
) -> list[float]:
    bands = [band for one in classes if (band := one.content.asset.storeys)]
    return _steps(1, starts + [b.lowest for b in bands], ends + [b.highest for b in bands])


def _step_below(value: int | None, steps: list[float]) -> float | None:
    return steps[bisect_right(steps, value) - 1] if value else None
