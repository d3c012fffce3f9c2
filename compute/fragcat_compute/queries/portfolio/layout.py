"""Which of an inventory's columns means what."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from fragcat_catalog.errors import InputError, listed, quoted
from fragcat_catalog.formats.headings import Heading
from fragcat_catalog.formats.openquake import tables as openquake
from fragcat_catalog.text import _, bracketed, joined, term
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_compute.queries.portfolio.tables import Inventory

SITE_COLUMNS = ("site", *openquake.SITE_COLUMNS)
# For each role, the headings that can have it. OpenQuake's come after ours.
_ROLES = {
    "id": ("id", "asset_id"),
    "class": ("record", "class", "building_class", "taxonomy"),
    "scheme": ("scheme",),
    "code_level": ("code_level",),
    "occupancy": ("occupancy",),
    "measure": ("measure",),
    "site": SITE_COLUMNS,
    "value": ("value", "structural"),
    "contents_value": ("contents_value", "contents"),
    "occupants": ("occupants", "night"),
    "number": ("number",),
    "area": ("area",),
    "lon": ("lon", "longitude"),
    "lat": ("lat", "latitude"),
}
AMOUNTS = ("value", "contents_value", "occupants", "number")
_FACTORS = {
    "row": (),
    "building": ("number",),
    "area": ("area",),
    "building area": ("area", "number"),
}


class Key(NamedTuple):
    """All that decides which curves an asset uses."""

    name: str
    scheme: str = ""
    code_level: str = ""
    occupancy: str = ""
    measure: str = ""
    site: str = ""

    def __str__(self) -> str:
        details = self._replace(code_level=term("code_level", self.code_level))[1:]
        return bracketed(quoted(self.name), joined(", ", details))


def first_of(names: Iterable[str], among: Mapping[str, object]) -> str | None:
    return next((name for name in names if name in among), None)


@dataclass(frozen=True)
class Layout:
    columns: dict[str, str]
    """By role."""
    factors: dict[str, tuple[str, ...]]
    """The roles that each amount is multiplied by, to give the row's."""
    by: list[str]
    written: Mapping[str, str]
    place: str
    site_is_a_record: bool = False

    @classmethod
    def of(cls, inventory: Inventory, request: PortfolioInput) -> "Layout":
        table = inventory.table
        columns = {
            role: name for role, names in _ROLES.items() if (name := first_of(names, table.units))
        }
        has = _("It has {columns}.", columns=listed(list(table.written.values())))
        if "class" not in columns:
            raise InputError(
                _(
                    "The inventory needs a column record, class or taxonomy. {has} If one of those "
                    'holds the classes, say so with {--column}, as in "ITS HEADING=class".',
                    has=has,
                ),
                "file",
            )
        by = list(
            dict.fromkeys([columns["class"], *(Heading.parse(name).name for name in request.by)])
        )
        if unknown := [name for name in by if name not in table.units]:
            raise InputError(
                _(
                    "The inventory has no column {unknown}. {has}",
                    unknown=listed(unknown, "or"),
                    has=has,
                ),
                "by",
            )
        for role in AMOUNTS:
            if table.units.get(columns.get(role, "")) == "%":
                raise InputError(
                    _(
                        "The column {column} must hold amounts, not percentages.",
                        column=columns[role],
                    ),
                    "file",
                )
        factors: dict[str, tuple[str, ...]] = {
            role: _factors(columns, role, inventory, request)
            for role in ("value", "contents_value")
            if role in columns
        }
        if not any("area" in names for names in factors.values()):
            columns.pop("area", None)
        if ("lon" in columns) != ("lat" in columns):
            raise InputError(_("The inventory needs both lon and lat, or neither."), "file")
        return cls(columns, factors, by, table.written, table.place)

    @property
    def key_columns(self) -> dict[str, str]:
        roles = {"name": "class", **{role: role for role in Key._fields[1:]}}
        if not self.site_is_a_record:
            del roles["site"]
        return {field: self.columns[role] for field, role in roles.items() if role in self.columns}

    @property
    def numeric(self) -> list[str]:
        roles = (*AMOUNTS, "area", "lon", "lat")
        return [self.columns[role] for role in roles if role in self.columns]


def _factors(
    columns: dict[str, str], role: str, inventory: Inventory, request: PortfolioInput
) -> tuple[str, ...]:
    name = columns[role]
    stated = inventory.cost_bases.get(Heading.parse(inventory.table.written[name]).name)
    if stated and request.value_per not in (None, stated):
        raise InputError(
            _(
                "The exposure model says that {name} is per {basis}.",
                name=name,
                basis=term("basis", stated),
            ),
            "value_per",
        )
    basis = stated or request.value_per
    if basis is None and columns.get("value") == "structural" and "number" in columns:
        raise InputError(
            _(
                "In an OpenQuake exposure, only its XML says whether a cost is for one building "
                "or for the whole row. Give the XML too, or set {--value-per} to building or row."
            ),
            "value_per",
        )
    factors = _FACTORS[basis or "row"]
    if "area" in factors and "area" not in columns:
        raise InputError(
            _("{name} is per area, but the inventory has no area column.", name=name), "file"
        )
    return tuple(factor for factor in factors if factor in columns)
