"""How a row's values, people and floor area follow from its cells."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from fragcat_catalog.errors import InputError, blaming
from fragcat_catalog.text import _, term
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.portfolio.amount_units import AmountUnit, amount_unit
from fragcat_compute.queries.portfolio.loss_types import AMOUNTS, VALUES
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_compute.queries.portfolio.tables import Inventory


@dataclass(frozen=True)
class Amount:
    """The sum of some columns, times a scale, times other columns."""

    columns: Sequence[str]
    scale: float = 1.0
    times: tuple[str, ...] = ()
    unit: str | None = None

    def by(self, other: "Amount | None") -> "Amount":
        if other is None:
            return self
        times = (*self.times, *other.columns, *other.times)
        return replace(self, scale=self.scale * other.scale, times=times)


def amounts_of(
    context: Context,
    inventory: Inventory,
    columns: Mapping[str, Sequence[str]],
    units: Mapping[str, str | None],
    request: PortfolioInput,
) -> dict[str, Amount]:
    """`columns` and `units` are by role. The amounts are those of the whole row."""
    found: dict[str, Amount] = {}
    has_rates = request.value_per_m2 or any(
        re.search(r"/|\bper\b", units.get(r) or "") for r in VALUES
    )
    for role in sorted(filter(columns.__contains__, AMOUNTS), key=_multipliers_first):
        heading = inventory.table.written[columns[role][0]]
        try:
            with blaming("file", _("Column {column}", column=heading) + ": "):
                unit = amount_unit(units[role], is_area=role == "area")
        except InputError:
            if role != "area" or has_rates:
                raise
            continue
        if role == "area" and not (unit.name or has_rates or inventory.exposure):
            continue  # It may well name a district.
        amount = Amount(columns[role], unit.scale, (), unit.name)
        basis = _basis(context, inventory, role, columns, unit, request)
        if "area" in basis:
            amount = amount.by(_area_for(context, found, heading, unit))
            amount = replace(amount, scale=amount.scale / _size(found["area"], unit))
        number = found.get("number")
        is_counted = number is not None and number.columns[0] in amount.times
        found[role] = amount.by(number) if "building" in basis and not is_counted else amount
    if request.value_per_m2 is not None:
        if "value" in found or "area" not in found or not found["area"].unit:
            raise InputError(
                _(
                    "{--value-per-m2} is for an inventory with no value, and with a floor area "
                    "whose unit is known, as in area (m2)."
                ),
                "value_per_m2",
            )
        area = found["area"]
        found["value"] = replace(area, scale=area.scale * request.value_per_m2, unit=None)
    return found


def _multipliers_first(role: str) -> int:
    return {"number": 0, "area": 1}.get(role, 2)


def _size(area: Amount, unit: AmountUnit) -> float:
    return (unit.per_area_m2 or 1) if area.unit else 1


def _area_for(
    context: Context, found: Mapping[str, Amount], heading: str, unit: AmountUnit
) -> Amount:
    if "area" not in found:
        raise InputError(
            _("{name} is per area, but the inventory has no area column.", name=heading), "file"
        )
    if unit.per_area_m2 and not found["area"].unit:
        context.warn(
            _("The area has no unit, so it was read in the one that {name} is per.", name=heading)
        )
    # A cost that names no unit of area is for one unit of the area's own column.
    return found["area"] if unit.per_area_m2 else replace(found["area"], scale=_bare(found))


def _bare(found: Mapping[str, Amount]) -> float:
    number = found.get("number")
    return number.scale if number and found["area"].times else 1.0


def _basis(
    context: Context,
    inventory: Inventory,
    role: str,
    columns: Mapping[str, Sequence[str]],
    unit: AmountUnit,
    request: PortfolioInput,
) -> str:
    """One of row, building, area and building area."""
    name, exposure = columns[role][0], inventory.exposure
    in_heading = " ".join(["building"] * unit.is_per_building + ["area"] * bool(unit.per_area_m2))
    if role not in VALUES:
        is_each = role == "area" and exposure is not None and exposure.area_is_per_building
        return in_heading or "building" * is_each
    stated = exposure and exposure.cost_bases.get(cost_type(role))
    if stated and request.value_per not in (None, stated):
        raise InputError(
            _(
                "The exposure model says that {name} is per {basis}.",
                name=name,
                basis=term("basis", stated),
            ),
            "value_per",
        )
    if unit.is_per_building and request.value_per == "row":
        raise InputError(
            _(
                "The heading {name} says that it is per building.",
                name=inventory.table.written[name],
            ),
            "value_per",
        )
    if basis := stated or f"{in_heading} {request.value_per or ''}".strip():
        return basis
    if name.removeprefix("value_") == "structural" and "number" in columns:
        if exposure is None:
            raise InputError(
                _(
                    "In an OpenQuake exposure, only its XML says whether a cost is for one "
                    "building or for the whole row. Give the XML too, or set {--value-per} to "
                    "building or row."
                ),
                "value_per",
            )
        context.warn(
            _(
                "The exposure model does not say what its costs are per, so each was taken for "
                "the whole row. If it is for one building, set {--value-per} to building."
            )
        )
    return "row"


def cost_type(role: str) -> str:
    """OpenQuake's name for a value."""
    return "structural" if role == "value" else role.removesuffix("_value")
