"""Which of an inventory's columns means what."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from fragcat_catalog.errors import InputError, listed, quoted
from fragcat_catalog.formats.chunks import LargeTable
from fragcat_catalog.formats.headings import Heading
from fragcat_catalog.text import _, bracketed, joined, term
from fragcat_compute.queries.class_rules.building import Outcome
from fragcat_compute.queries.class_rules.classifier import Classifier
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.portfolio import headings
from fragcat_compute.queries.portfolio.amounts import Amount, amounts_of, cost_type
from fragcat_compute.queries.portfolio.headings import SITE_COLUMNS, TIMES_OF_DAY, Source
from fragcat_compute.queries.portfolio.loss_types import VALUES
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_compute.queries.portfolio.tables import Inventory

AVERAGE = "average"
FLOOR = "first_floor_height"
ATTRIBUTES = ("structure", "storeys", "year_built", "region", "ubc_zone")
RULED_CLASS = " class"
"""The column that a class rule makes. No heading has a space in its name."""


class Key(NamedTuple):
    """All that decides which curves an asset uses."""

    name: str
    scheme: str = ""
    code_level: str = ""
    occupancy: str = ""
    measure: str = ""
    site: str = ""
    outcome: Outcome | None = None
    """What the rules make of its attributes."""
    floor_m: float | None = None
    """The height of its first floor, under a hazard curve of flood depth."""

    def __str__(self) -> str:
        if self.outcome and self.outcome.problem and not self.name:
            return _("No class")
        details = self._replace(code_level=term("code_level", self.code_level))[1:6]
        return bracketed(quoted(self.name or str(self.outcome or "")), joined(", ", details))


def first_of(names: Iterable[str], among: Mapping[str, object]) -> str | None:
    return next((name for name in names if name in among), None)


@dataclass(frozen=True)
class Layout:
    roles: dict[str, list[str]]
    """The columns of each role."""
    units: dict[str, str | None]
    """By role."""
    amounts: dict[str, Amount]
    by: list[str]
    written: Mapping[str, str]
    place: str
    source: Source | None
    time_of_day: str | None
    rivals: dict[str, str]
    """Each column that could have had a role, and that role."""
    skips_gaps: bool
    classifier: Classifier | None = None
    keyed: tuple[str, ...] = ()
    """The roles that the hazard adds to the key."""

    @classmethod
    def of(cls, context: Context, inventory: Inventory, request: PortfolioInput) -> "Layout":
        table, is_as_released = inventory.table, context.follows("portfolio-headings")
        source = None if is_as_released else headings.source_of(table.units)
        fitting = (
            headings.roles_of_first_release(table.units)
            if is_as_released
            else headings.roles_of(table.units, source) | _renamed_by_exposure(inventory)
        )
        roles = {role: headings.counted(role, names, source) for role, names in fitting.items()}
        time_of_day, times = _choose_occupants(roles, inventory, request)
        if site := first_of(SITE_COLUMNS, table.units):
            roles["site"] = [site]
        _require_a_class(table, roles, source, request)
        if ("lon" in roles) != ("lat" in roles):
            raise InputError(_("The inventory needs both lon and lat, or neither."), "file")
        units = {
            role: None if is_as_released else _unit(inventory, source, role, names[0])
            for role, names in roles.items()
        }
        amounts = amounts_of(context, inventory, roles, units, request)
        if times > 1:
            people = amounts["occupants"]
            amounts["occupants"] = replace(people, scale=people.scale / times)
        if "area" not in amounts:
            roles.pop("area", None)
        used = {name for names in roles.values() for name in names}
        return cls(
            roles,
            units,
            amounts,
            _by(table, roles.get("class", [RULED_CLASS])[0], request),
            {**table.written, RULED_CLASS: "class"},
            table.place,
            source,
            time_of_day,
            {n: role for role, names in fitting.items() for n in names[1:] if n not in used},
            request.skip_unmatched,
        )

    @property
    def columns(self) -> dict[str, str]:
        """The first column of each role."""
        return {role: names[0] for role, names in self.roles.items()}

    @property
    def key_columns(self) -> dict[str, str]:
        roles = {"name": "class", **{role: role for role in Key._fields[1:5]}}
        roles |= {"site": "site"} if "site" in self.keyed else {}
        return {field: self.roles[role][0] for field, role in roles.items() if role in self.roles}

    @property
    def text(self) -> list[str]:
        """The columns of words that make the keys."""
        ruled = ("occupancy", *ATTRIBUTES) if self.classifier else ()
        return [*self.key_columns.values(), *self._of(ruled)]

    @property
    def numeric(self) -> list[str]:
        amounts = (name for one in self.amounts.values() for name in (*one.columns, *one.times))
        return list(dict.fromkeys([*amounts, *self._of(("lon", "lat", FLOOR))]))

    def _of(self, roles: Sequence[str]) -> list[str]:
        return [name for role in roles for name in self.roles.get(role, ())]


def _renamed_by_exposure(inventory: Inventory) -> dict[str, list[str]]:
    fields = inventory.exposure.fields if inventory.exposure else {}
    columns = {Heading.parse(own).name: Heading.parse(name).name for own, name in fields.items()}
    # A model for a whole country also lists the columns that this file of it lacks.
    present = {own: name for own, name in columns.items() if name in inventory.table.units}
    return {role: [present[own[0]]] for role, own in headings.roles_of(present, None).items()}


def _choose_occupants(
    roles: dict[str, list[str]], inventory: Inventory, request: PortfolioInput
) -> tuple[str | None, int]:
    """The time of day whose columns become the occupants, and over how many times they go."""
    times = {time: roles.pop(time) for time in TIMES_OF_DAY if time in roles}
    if request.time_of_day == AVERAGE:
        if times:
            roles["occupants"] = [name for names in times.values() for name in names]
            return AVERAGE, len(times)
    elif request.time_of_day and request.time_of_day not in times:
        raise InputError(
            _(
                "The inventory has no column of the occupants for the time {time}. Name one with "
                '{--column}, as in "ITS HEADING={time_word}".',
                time=term("time_of_day", request.time_of_day),
                time_word=request.time_of_day,
            ),
            "time_of_day",
        )
    # Outside an exposure model, a column called day is more likely a date.
    plain = [
        time for time in times if time == "night" or times[time] != [time] or inventory.exposure
    ]
    usual = None if "occupants" in roles else next(iter(plain), None)
    time = request.time_of_day if request.time_of_day in times else usual
    if time:
        roles["occupants"] = times[time]
    elif "residents" in roles:
        roles.setdefault("occupants", roles["residents"])
    return time, 1


def _require_a_class(
    table: LargeTable, roles: Mapping[str, object], source: Source | None, request: PortfolioInput
) -> None:
    if not ("class" in roles or source or request.class_rule):
        raise InputError(
            _(
                "The inventory needs a column record, class or taxonomy. {has} If one of those "
                'holds the classes, say so with {--column}, as in "ITS HEADING=class". To get '
                "classes from the structure, use, storeys and year, set {--class-rule}.",
                has=_has(table),
            ),
            "file",
        )


def _has(table: LargeTable) -> str:
    return _("It has {columns}.", columns=listed(list(table.written.values())))


def _unit(inventory: Inventory, source: Source | None, role: str, name: str) -> str | None:
    costs = inventory.exposure.cost_units if inventory.exposure and role in VALUES else {}
    # An exposure model says elsewhere what a cost is per.
    currency = re.split(r"/|\bper\b", costs.get(cost_type(role), ""))[0]
    return (
        inventory.table.units[name]
        or currency
        or headings.unit_in(name)
        or (source.units.get(role) if source else None)
    )


def _by(table: LargeTable, class_column: str, request: PortfolioInput) -> list[str]:
    asked = [Heading.parse(name).name for name in request.by]
    if unknown := [name for name in asked if name not in table.units]:
        raise InputError(
            _(
                "The inventory has no column {unknown}. {has}",
                unknown=listed(unknown, "or"),
                has=_has(table),
            ),
            "by",
        )
    return list(dict.fromkeys([class_column, *asked]))
