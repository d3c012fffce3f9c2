"""IN-CORE's names for demands and units."""

import re
from collections.abc import Callable

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.incore.expressions import NotReducibleError
from fragcat_catalog.formats.source import Fields, measure_of
from fragcat_catalog.measures import Measure, MeasureName
from fragcat_catalog.rounding import rounded
from fragcat_catalog.text import _

_OURS = {"inundationdepth": "flood depth", "wind": "wind speed", "windspeed": "wind speed"}
_THEIRS = {"flood depth": "inundationDepth", "wind speed": "wind"}
_UNITS = {"mps": "m/s", "kmph": "km/h", "kt": "knot", "feet": "ft", "inches": "in", "hr": "h"}
_SPECTRAL = re.compile(r"(?:(\d*\.?\d+)\s*(?:sec|s)?\s*)?(s[ad])", re.IGNORECASE)


def read_demand(demand: str, unit: str, own_period: Callable[[], float]) -> Fields:
    if match := _SPECTRAL.fullmatch(demand.strip()):
        name = match[2].upper()
        period = float(match[1]) if match[1] else own_period() if name == "SA" else None
        named = MeasureName(name, period and rounded(period, 4))
    else:
        words = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", demand)
        named = MeasureName.parse(_OURS.get(demand.lower(), words))
    try:
        return measure_of(named, _UNITS.get(unit.lower(), unit) or "ratio")
    except InputError as error:
        raise NotReducibleError(
            _("Its demand is {demand} in {unit}. {error}", demand=demand, unit=unit, error=error)
        ) from None


def write_demand(measure: Measure) -> tuple[str, str]:
    """The demand type, and a name for it in expressions."""
    first, *others = re.findall(r"[A-Za-z0-9]+", measure.name) or ["demand"]
    name = _THEIRS.get(measure.name) or first + "".join(word.title() for word in others)
    name = name if name.isidentifier() and len(name) > 1 else "demand"
    if measure.period is None:
        return name, name
    return f"{measure.period:g} {name}", name
