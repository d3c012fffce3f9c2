"""OpenQuake's intensity measure types. Each has one unit, which the files do not state."""

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.source import Fields, Source, measure_of
from fragcat_catalog.measures import Measure, MeasureName
from fragcat_catalog.text import _
from fragcat_catalog.units import Unit, parse_unit

# By our name: OpenQuake's spelling, and its unit.
_TYPES = {
    "PGA": ("PGA", "g"),
    "SA": ("SA", "g"),
    "PGV": ("PGV", "cm/s"),
    "MMI": ("MMI", "MMI"),
    "pgd": ("PGD", "cm"),
    "avgsa": ("AvgSA", "g"),
    "sa_avg2": ("Sa_avg2", "g"),
    "sa_avg3": ("Sa_avg3", "g"),
    "fiv3": ("FIV3", "cm/s"),
    "ia": ("IA", "m/s"),
    "sdi": ("SDi", "cm"),
    "jma": ("JMA", "ratio"),
    **{name.lower(): (name, "s") for name in ("RSD", "RSD595", "RSD575", "RSD2080")},
    "ash": ("ASH", "mm"),
    "lse": ("LSE", "%"),
    "flowvel": ("FlowVel", "m/s"),
    "momflux": ("MomFlux", "m3/s2"),
    **{name.lower(): (name, "m") for name in ("LSD", "PGDMax", "PGDGeomMean", "Disp", "FlowDepth")},
    # Probabilities, and flags of 0 or 1.
    **{
        name.lower(): (name, "ratio")
        for name in ("LiqProb", "LiqOccur", "DispProb", "LsProb", "LAVA", "LAHAR", "PYRO")
    },
}


def read_imt(source: Source, imt: str, stated_unit: str | None = None) -> Fields:
    named = MeasureName.parse(imt)
    # A measure may follow the name of the model that gives it: AllstadtEtAl2022Landslides_LsProb.
    last = named.name.rpartition("_")[2]
    usual = _TYPES.get(named.name, _TYPES.get(last, ("", "")))[1]
    if not usual:
        if not (unit := source.options.unit or stated_unit):
            raise InputError(_("fragcat does not know the unit of {imt}. Set {--unit}.", imt=imt))
        return measure_of(named, unit)
    unit = source.options.unit or stated_unit or usual
    try:
        is_usual = parse_unit(unit).factor_to(parse_unit(usual)) == 1
    except InputError:
        source.warn(
            _(
                "{unit} is not a unit of {imt}, so it was read in {usual}, as OpenQuake does.",
                unit=unit,
                imt=imt,
                usual=usual,
            )
        )
        return measure_of(named, usual)
    if not is_usual:
        source.warn(
            _(
                "{imt} was read in {unit}, as stated. OpenQuake itself takes it in {usual}.",
                imt=imt,
                unit=unit,
                usual=usual,
            )
        )
    return measure_of(named, unit)


def usual_unit(measure: MeasureName) -> Unit | None:
    return parse_unit(_TYPES[measure.name][1]) if measure.name in _TYPES else None


def write_imt(measure: Measure) -> tuple[str, float] | None:
    """The type, and the factor to its unit. None if OpenQuake has no such type."""
    if measure.name not in _TYPES:
        return None
    name, unit = _TYPES[measure.name]
    if parse_unit(unit).dimension != measure.scale.dimension:
        return None
    period = "" if measure.period is None else f"({measure.period!r})"
    return name + period, measure.scale.factor_to(parse_unit(unit))
