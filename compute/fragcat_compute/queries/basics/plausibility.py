"""Intensities that no real event reaches, and that therefore have a wrong unit."""

from fragcat_catalog.measures import Measure
from fragcat_catalog.text import _, coded
from fragcat_catalog.units import parse_unit
from fragcat_compute.arrays import Floats
from fragcat_compute.queries.context import Context

# A value above any that was recorded, its unit, and the smaller units that are mistaken for it.
_LIMITS = {
    "PGA": (5, "g", "%g, gal, m/s2"),
    "SA": (20, "g", "%g, gal, m/s2"),
    "PFA": (20, "g", "%g, gal, m/s2"),
    "PGV": (10, "m/s", "cm/s"),
    "SD": (15, "m", "cm, mm"),
    "drift": (0.5, "ratio", "%"),
    "flood depth": (50, "m", "cm"),
    "wind speed": (150, "m/s", "km/h, mph"),
}


def warn_if_impossible(context: Context, measure: Measure, intensities: Floats) -> None:
    if measure.name not in _LIMITS or not intensities.size:
        return
    limit, unit, smaller = _LIMITS[measure.name]
    if (value := intensities.max() * measure.scale.factor_to(parse_unit(unit))) > limit:
        said = _(
            "{measure} = {value:.4g} {unit} is beyond any real event. Check whether the number "
            "is in another unit: {smaller}.",
            measure=measure,
            value=value,
            unit=unit,
            smaller=smaller,
        )
        context.warn(coded("impossible-intensity", said))
