"""A class's code level, by the same steps as in the lookup of one building."""

import math
from dataclasses import replace

from fragcat_catalog.errors import InputError, listed
from fragcat_catalog.records import CodeRule
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, term
from fragcat_compute.queries.class_rules.building import Attributes
from fragcat_compute.queries.class_rules.class_names import ClassNames
from fragcat_compute.queries.classes.building_choice import COUNTERPART_LEVEL, has_own_capacity
from fragcat_compute.queries.classes.class_choice import Class
from fragcat_compute.queries.classes.class_traits import own_level
from fragcat_compute.queries.classes.code_levels import Facts, nearest_weaker


def lender_of(found: Class, storeys: int, names: ClassNames) -> Class | None:
    if has_own_capacity(found.content):
        return None
    lenders = [c for name in found.content.counterparts for c in names.meant_by(name, None)[0]]
    fitting = [one for one in lenders if storeys in (one.content.asset.storeys or ())]
    return next(iter(fitting or lenders), None)


def level_of(
    found: Class, owner: Class, building: Attributes, rule: Revision[CodeRule] | None
) -> tuple[str, list[str]]:
    """The level, and what to note about it. `owner` is the class that has the levels."""
    levels, notes = owner.content.code_levels, []
    if not levels:
        if building.code_level and own_level(found) not in (None, building.code_level):
            notes = [_("{id} has its own code level, so the given one is not used.", id=found.id)]
        return "", notes
    if building.code_level:
        if building.building_class:  # A class that was named must have the level that was named.
            return building.code_level, []
        level = building.code_level
    elif building.year and rule:
        level, notes = _by_year(found, building, rule)
    elif building.year:
        raise InputError(
            _(
                "The year gives a code level only with {--ubc-zone} or {--code-rule}. Set one of "
                "them, or {--code-level}."
            )
        )
    elif owner is not found and COUNTERPART_LEVEL in levels:
        level = COUNTERPART_LEVEL
        notes = [_("With no code level and no year, a borrowed capacity curve is pre-code.")]
    else:
        raise InputError(_("There is no code level and no year built. Set {--code-level}."))
    if (available := nearest_weaker(level, levels)) is None:
        raise InputError(
            _(
                "{id} has no code level {level}, and no weaker one.",
                id=owner.id,
                level=term("code_level", level),
            )
        )
    if available != level:
        notes.append(
            _(
                "{id} has no code level {level}, so the next weaker one is used.",
                id=owner.id,
                level=term("code_level", level),
            )
        )
    return available, notes


def _by_year(found: Class, building: Attributes, rule: Revision[CodeRule]) -> tuple[str, list[str]]:
    asset, zones = found.content.asset, rule.content.zones
    if zones and building.ubc_zone.casefold() not in map(str.casefold, zones):
        raise InputError(
            _(
                "The code level of a year depends on the UBC zone. Set {--ubc-zone} to {zones}, "
                "or set {--code-level}.",
                zones=listed(zones, "or"),
            )
        )
    band = asset.storeys
    facts = Facts(
        building.year,
        asset.material,
        building.storeys or (band.lowest if band else 1),
        building.floor_area_m2,
        building.occupancy,
        building.ubc_zone,
    )
    if (level := facts.level(rule.content)) is None:
        raise InputError(_("No row of {id} fits this building.", id=rule.id))
    largest = replace(
        facts,
        storeys=building.storeys or (band and band.highest) or 1000,
        floor_area_m2=building.floor_area_m2 or math.inf,
    )
    if largest == facts or largest.level(rule.content) == level:
        return level, []
    return level, [
        _("The floor area or the storeys are not known, so the weaker code level is used.")
    ]
