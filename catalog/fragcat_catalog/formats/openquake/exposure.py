"""An OpenQuake exposure model: what its costs are per, and its assets or the name of their file."""

from dataclasses import dataclass
from pathlib import PurePath

from fragcat_catalog.errors import InputError, listed
from fragcat_catalog.formats.documents import Element, read_xml
from fragcat_catalog.formats.faults import Faults
from fragcat_catalog.formats.source import number_in
from fragcat_catalog.text import _

_BASES = {"aggregated": "row", "per_asset": "building", "per_area": "area"}


@dataclass(frozen=True)
class Exposure:
    cost_bases: dict[str, str]
    """For each cost: row, building, area (the row's), or building area."""
    files: list[str]
    assets: dict[str, list[str | float | None]]
    """The columns, when the assets stand in the XML itself."""
    cost_units: dict[str, str]
    fields: dict[str, str]
    """For each of OpenQuake's names that the CSV files do not use: their heading for it."""
    area_is_per_building: bool


def read_exposure(data: bytes) -> Exposure:
    root, __ = read_xml(data, None)
    if not root.all("exposureModel"):
        raise InputError(_("This XML is not an OpenQuake exposure model."), "file")
    model = root.one("exposureModel")
    conversions = [child for part in model.all("conversions") for child in part.children]
    costs = [cost for part in conversions for cost in part.all("costType")]
    area_is_per_building = any(
        "area" in (one.tag, one.get("name")) and one.get("type") == "per_asset"
        for one in (*conversions, *costs)
    )
    bases = {}
    for cost in costs:
        if (kind := cost.need("type")) not in _BASES:
            raise InputError(
                _(
                    "A cost's type must be {types}, not {given}.",
                    types=listed(list(_BASES), "or"),
                    given=kind,
                ),
                "file",
            )
        is_both = kind == "per_area" and area_is_per_building
        bases[cost.need("name").lower()] = "building area" if is_both else _BASES[kind]
    fields = {
        one.need("type", "oq").lower(): one.need("input")
        for part in model.all("exposureFields")
        for one in part.all("field")
    }
    listing, faults, rows = model.one("assets"), Faults(), []
    for asset in listing.all("asset"):
        with faults.checking(asset.line, None):
            rows.append(_asset(asset))
    faults.raise_faults()
    names = dict.fromkeys(name for row in rows for name in row)
    return Exposure(
        bases,
        [PurePath(name).as_posix() for name in listing.text.split()],
        {name: [row.get(name) for row in rows] for name in names},
        {cost.need("name").lower(): unit for cost in costs if (unit := cost.get("unit"))},
        fields,
        area_is_per_building,
    )


def _asset(asset: Element) -> dict[str, str | float | None]:
    place = asset.one("location")
    numbers = {"lon": place.need("lon"), "lat": place.need("lat")}
    numbers |= {"number": asset.get("number") or "1"}
    numbers |= {"area": area} if (area := asset.get("area")) else {}
    for part in (child for group in asset.all("costs", "occupancies") for child in group.children):
        numbers[part.need("type", "period")] = part.need("value", "occupants")
    tags = {name: text for part in asset.all("tags") for name, text in part.attributes.items()}
    row: dict[str, str | float | None] = {
        "id": asset.need("id"),
        "taxonomy": asset.need("taxonomy"),
    }
    return row | {name: number_in(text, name) for name, text in numbers.items()} | dict(tags)
