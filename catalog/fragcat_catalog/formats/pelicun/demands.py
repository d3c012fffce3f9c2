"""pelicun's names for demands and units."""

from functools import lru_cache

from fragcat_catalog.formats.source import Fields, measure_of
from fragcat_catalog.measures import Measure, MeasureName

# The first name for each of our measures is the one that is written.
_DEMANDS = {
    "Peak Ground Acceleration": "PGA",
    "Peak Ground Velocity": "PGV",
    "Peak Floor Acceleration": "PFA",
    "Spectral Acceleration": "SA",
    "Peak Spectral Acceleration": "SA",
    "Spectral Displacement": "SD",
    "Peak Spectral Displacement": "SD",
    "Peak Interstory Drift Ratio": "drift",
    "Story Drift Ratio": "drift",
    "Peak Roof Drift Ratio": "roof drift",
    "Roof Drift Ratio": "roof drift",
    "Peak Gust Wind Speed": "wind speed",
    "Peak Inundation Height": "flood depth",
}
_UNITS = {
    **{name: name for name in ("g", "m", "cm", "mm", "ft", "mph", "rad", "N", "kN")},
    **{name: name for name in ("Pa", "kPa", "MPa", "psi", "ksi", "kip", "lbf")},
    "inch": "in",
    "unitless": "ratio",
    "mps": "m/s",
    "cmps": "cm/s",
    "ftps": "ft/s",
    "inchps": "in/s",
    "inps": "in/s",
    "mps2": "m/s2",
    "ftps2": "ft/s2",
    "inchps2": "in/s2",
    "inps2": "in/s2",
    "Npm": "N/m",
    "kNpm": "kN/m",
    "lbpft": "lbf/ft",
    "kippft": "kip/ft",
    "kipspft": "kip/ft",
    "kips": "kip",
    "sec": "s",
}
_SI_UNITS = {
    "acceleration": "mps2",
    "length": "m",
    "velocity": "mps",
    "force": "N",
    "force per length": "Npm",
    "pressure": "Pa",
    "time": "sec",
    "ratio": "unitless",
}


@lru_cache(maxsize=256)
def read_demand(demand_type: str, unit: str) -> Fields:
    """`Spectral Acceleration|1.0` is SA(1). A demand that is none of ours keeps its name."""
    name, _, period = demand_type.partition("|")
    ours = _DEMANDS.get(name.strip().title(), name)
    return measure_of(
        MeasureName.parse(f"{ours}({period})" if period else ours), _UNITS.get(unit, unit)
    )


def write_demand(measure: Measure) -> tuple[str, bool]:
    """The demand type, and whether it is surely one that pelicun knows."""
    known = next((theirs for theirs, ours in _DEMANDS.items() if ours == measure.name), None)
    period = "" if measure.period is None else f"|{measure.period!r}"
    return (known or measure.name.title()) + period, known is not None


def write_unit(measure: Measure, *, in_si: bool) -> tuple[str, float] | None:
    """The unit, and the factor to it. None if pelicun has no unit of that dimension."""
    for theirs, ours in _UNITS.items():
        if ours == measure.unit and not in_si:
            return theirs, 1.0
    theirs = _SI_UNITS.get(measure.scale.dimension, "")
    return (theirs, measure.scale.size) if theirs else None
