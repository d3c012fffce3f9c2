"""A building's code level from its year, by a rule in the catalog."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated

from pydantic import Field

from fragcat_catalog.errors import AmbiguousError, Candidate, listed
from fragcat_catalog.fields import NOT_BOOLEAN, Frozen, Name
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.inputs import Asked
from fragcat_catalog.records import BuildingClass, CodeRule
from fragcat_catalog.records.code_rule import CodeRuleRow
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, term
from fragcat_catalog.vocabulary import CODE_LEVELS
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.inputs import SquareMetres

RULE_FOR_UBC_ZONES = "usa.code-levels"


class AgeInput(Frozen):
    year_built: Annotated[
        Annotated[int, Field(ge=1000, le=2200), NOT_BOOLEAN] | None,
        Asked(_("Year built"), _("It gives the code level.")),
    ] = None
    """The year of the building's permit, or else of its completion. It gives the code level."""
    ubc_zone: Annotated[
        Name | None, Asked(_("UBC zone"), _("With a year in the USA"), blank=_("not known"))
    ] = None
    """The seismic zone of the Uniform Building Code, which is 1, 2A, 2B, 3 or 4. It is used with a
    year in the USA."""
    total_floor_area: Annotated[
        SquareMetres | None,
        Asked(_("Total floor area"), _("With a year in Korea"), dimension="area"),
    ] = None
    """The area of all the floors together, in m2 unless you give a unit. It is used with a year in
    Korea."""
    code_rule: Annotated[
        RecordReference | None,
        Asked(_("Code rule"), kinds=("code rule",), blank=_("the place's own")),
    ] = None
    """The id of the rule that turns the year into a code level. The default is the place's rule."""


@dataclass(frozen=True)
class Facts:
    """What a rule asks about a building."""

    year: int
    material: str | None
    storeys: int
    floor_area_m2: float
    occupancy: str
    zone: str

    def fits(self, row: CodeRuleRow) -> bool:
        return (
            self.year >= (row.from_year or 0)
            and self.storeys >= (row.min_storeys or 0)
            and self.floor_area_m2 >= (row.min_floor_area_m2 or 0)
            and row.material in (None, self.material)
            and (row.occupancy or self.occupancy).casefold() == self.occupancy.casefold()
            and (row.zone or self.zone).casefold() == self.zone.casefold()
        )

    def level(self, rule: CodeRule) -> str | None:
        return next((row.code_level for row in reversed(rule.rows) if self.fits(row)), None)


def rule_for(
    context: Context, request: AgeInput, of_place: str | None
) -> Revision[CodeRule] | None:
    reference = request.code_rule or of_place or (RULE_FOR_UBC_ZONES if request.ubc_zone else None)
    return context.use(reference, CodeRule, "code_rule") if reference else None


def level_by_year(
    context: Context,
    rule: Revision[CodeRule],
    request: AgeInput,
    building: BuildingClass,
    storeys: int | None,
    occupancy: str | None,
) -> tuple[str | None, list[str]]:
    """The level, and why. What is not known counts as small, which gives the weaker level."""
    record, band = rule.content, building.asset.storeys
    facts = Facts(
        request.year_built or 0,
        building.asset.material,
        storeys or (band.lowest if band else 1),
        request.total_floor_area or 0,
        occupancy or "",
        _zone(context, rule, request.ubc_zone),
    )
    if (level := facts.level(record)) is None:
        return None, [_("No row of {id} fits this building.", id=rule.id)]
    values = {"id": rule.id, "year": facts.year, "level": _worded(level)}
    why = [
        _(
            "By the rule {id}, a building like this from {year} in UBC zone {zone} is {level}.",
            zone=facts.zone,
            **values,
        )
        if facts.zone
        else _("By the rule {id}, a building like this from {year} is {level}.", **values)
    ]

    def other_level(**change: object) -> str | None:
        other = replace(facts, **change).level(record)  # type: ignore[arg-type]
        return None if other == level else other

    counts = sorted({row.min_storeys for row in record.rows if row.min_storeys})
    for count in counts if storeys is None else ():
        if (band is None or count in band) and (other := other_level(storeys=count)):
            context.warn(
                _(
                    "With {count} storeys or more, the code level would be {other}, and not "
                    "{level}. Give the storeys.",
                    count=count,
                    other=term("code_level", other),
                    level=term("code_level", level),
                )
            )
            break
    areas = sorted({row.min_floor_area_m2 for row in record.rows if row.min_floor_area_m2})
    for area in areas if request.total_floor_area is None else ():
        if other := other_level(floor_area_m2=area):
            why.append(
                _(
                    "A total floor area of {area:,.0f} m² or more would make it {level}.",
                    area=area,
                    level=_worded(other),
                )
            )
            break
    uses = dict.fromkeys(row.occupancy for row in record.rows if row.occupancy)
    for use in uses if occupancy is None else ():
        if other := other_level(occupancy=use):
            why.append(
                _("The occupancy {use} would make it {level}.", use=use, level=_worded(other))
            )
    return level, why


def _worded(level: str) -> str:
    return _("pre-code") if level == "pre" else _("{level} code", level=term("code_level", level))


def _zone(context: Context, rule: Revision[CodeRule], typed: str | None) -> str:
    zones = rule.content.zones
    if not zones:
        if typed:
            context.warn(_("The UBC zone was not used, since {id} has no zones.", id=rule.id))
        return ""
    if found := next((zone for zone in zones if zone.casefold() == (typed or "").casefold()), None):
        return found
    candidates = [
        Candidate(id=zone, name=_("UBC zone {zone}", zone=zone), inputs={"ubc_zone": zone})
        for zone in zones
    ]
    raise AmbiguousError(
        _(
            "The code level of a year depends on the seismic zone of the Uniform Building Code "
            "(UBC). Give the zone, which is {zones}, or give a code level.",
            zones=listed(zones, "or"),
        ),
        "ubc_zone",
        candidates,
    )


def nearest_weaker(level: str, available: Sequence[str]) -> str | None:
    """The level itself, or else the best of the weaker ones that there are."""
    order = list(CODE_LEVELS)
    weaker = order[order.index(level) :] if level in order else [level]
    return next((one for one in weaker if one in available), None)
