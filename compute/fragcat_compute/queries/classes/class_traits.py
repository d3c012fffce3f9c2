"""What sets a class before or behind others that fit, and other spellings of its code."""

import math
import re

from fragcat_catalog.ids import id_key
from fragcat_catalog.records import BuildingClass
from fragcat_catalog.revision import Revision
from fragcat_compute.queries.context import Context

_MOST_TIMES_THE_TYPICAL_STOREYS = 3


def first_choices(classes: list[Revision[BuildingClass]]) -> list[Revision[BuildingClass]]:
    return [one for one in classes if not one.content.second_choice] or classes


def own_level(candidate: Revision[BuildingClass]) -> str | None:
    """The level of a class that has just one, and does not link its curves by level."""
    record = candidate.content
    return None if record.code_levels or record.counterparts else record.asset.code_level


def is_too_low(candidate: Revision[BuildingClass], storeys: int | None) -> bool:
    """Hazus gives any height to types of one or two storeys, such as tilt-up walls."""
    band, typical = candidate.content.asset.storeys, candidate.content.typical_storeys
    is_open = band is not None and (band.lowest, band.highest) == (1, None)
    return is_open and (storeys or 0) > _MOST_TIMES_THE_TYPICAL_STOREYS * (typical or math.inf)


def high_enough(
    context: Context, classes: list[Revision[BuildingClass]], storeys: int | None
) -> list[Revision[BuildingClass]]:
    kept = [c for c in classes if not is_too_low(c, storeys) or id_key(c.id) in context.pins]
    return classes if len(kept) in (0, len(classes)) or context.follows("any-height") else kept


def code_as_stored(text: str) -> str:
    """ESRM20 writes the GEM string CR/LFM+CDL+LFC:10.0/H:2 as CR_LFM-CDL-10_H2."""
    if "/" not in text:
        return text
    text = re.sub(r"LFC:([0-9]+)(\.0+)?", r"\1", text, flags=re.IGNORECASE)
    text = re.sub(r"/H(EX)?:", "/H", text, flags=re.IGNORECASE)
    return text.replace("/", "_").replace("+", "-")
