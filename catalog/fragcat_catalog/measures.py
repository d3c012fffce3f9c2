"""Intensity measures. Units convert; measures never do."""

import math
import re
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import AfterValidator, model_validator

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.fields import Frozen, Name, Positive
from fragcat_catalog.rounding import rounded
from fragcat_catalog.text import _, coded, term
from fragcat_catalog.units import COMMON_UNITS, Unit, normalised, parse_quantity, parse_unit


@dataclass(frozen=True)
class KnownMeasure:
    name: str
    description: str
    dimension: str
    signed: bool = False
    spectral: bool = False


KNOWN_MEASURES = {
    measure.name: measure
    for measure in (
        KnownMeasure("PGA", "Peak ground acceleration", "acceleration"),
        KnownMeasure("SA", "Spectral acceleration", "acceleration", spectral=True),
        KnownMeasure("SD", "Spectral displacement", "length", spectral=True),
        KnownMeasure("PFA", "Peak floor acceleration", "acceleration"),
        KnownMeasure("PGV", "Peak ground velocity", "velocity"),
        KnownMeasure("MMI", "Modified Mercalli intensity", "macroseismic intensity"),
        KnownMeasure("drift", "Storey drift", "ratio"),
        KnownMeasure("impact force", "Impact force", "force"),
        # Measured from the floor, so water in a basement has a negative depth.
        KnownMeasure("flood depth", "Flood depth", "length", signed=True),
        KnownMeasure("wind speed", "Wind speed", "velocity"),
    )
}
_BY_SPELLING = {
    spelling.casefold(): measure.name
    for measure in KNOWN_MEASURES.values()
    for spelling in (measure.name, measure.description)
}
# The measures that belong to one peril. Those in lower case are OpenQuake's.
_PERILS = {
    name: peril
    for peril, names in {
        "earthquake": "PGA,PGV,SA,SD,PFA,MMI,avgsa,sa_avg2,sa_avg3,fiv3,ia,sdi,jma",
        "liquefaction": "liqprob,liqoccur,lsd,pgdmax,pgdgeommean",
        "landslide": "disp,dispprob,lsprob",
        "flood": "flood depth",
        "tsunami": "flowdepth,flowvel,momflux",
        "wind": "wind speed",
        "ashfall": "ash",
        "lava": "lava",
        "lahar": "lahar",
        "pyroclastic flow": "pyro",
    }.items()
    for name in names.split(",")
}
_WITH_PERIOD = re.compile(r"([^()]+)\(([^()]*)\)")


def peril_of_measure(name: str) -> str | None:
    return _PERILS.get(name) or _PERILS.get(name.rpartition("_")[2])


def _measure_name(text: str) -> str:
    if re.search(r"[()=]", text):
        raise InputError(
            _("{text} is not a measure. Write one such as PGA or SA(0.3).", text=quoted(text))
        )
    words = " ".join(re.split(r"[\s_-]+", text)).casefold()
    return _BY_SPELLING.get(words, text.lower())


@dataclass(frozen=True)
class MeasureName:
    """A measure without a unit, as a user names it."""

    name: str
    period: float | None = None

    @classmethod
    def parse(cls, text: str) -> "MeasureName":
        text = normalised(text)
        match = _WITH_PERIOD.fullmatch(text)
        if match is None:
            return cls(_measure_name(text))
        number, unit = parse_quantity(match[2])
        if number <= 0 or (unit is not None and unit.size != 1):
            raise InputError(
                _("The period in {text} must be a positive number of seconds.", text=quoted(text))
            )
        return cls(_measure_name(match[1].strip()), number)

    def require_period(self) -> Self:
        if self.name == "SA" and self.period is None:
            raise InputError(_("SA needs its period in seconds, as in SA(0.3)."))
        return self

    def matches(self, other: "MeasureName") -> bool:
        if self.period is None or other.period is None:
            return self == other
        return self.name == other.name and math.isclose(self.period, other.period, rel_tol=1e-6)

    def __str__(self) -> str:
        if self.period is None:
            return term("measure", self.name)
        return f"{self.name}({self.period:.7g})"


def _known_unit(text: str) -> str:
    return parse_unit(text).symbol


UnitSymbol = Annotated[Name, AfterValidator(_known_unit)]


class Measure(Frozen):
    """What a curve's intensities measure, and their unit."""

    name: Annotated[Name, AfterValidator(_measure_name)]
    """Such as PGA, SA, SD or drift."""
    period: Positive | None = None
    """The period of a spectral measure, in seconds."""
    unit: UnitSymbol
    """Such as `g`, `cm` or `%`."""

    @model_validator(mode="after")
    def _fits_the_measure(self) -> Self:
        known = KNOWN_MEASURES.get(self.name)
        if known and known.dimension != self.scale.dimension:
            raise InputError(
                _(
                    "{unit} is a unit of {dimension}, so it does not fit {name}. Use a unit such "
                    "as {common_units}.",
                    unit=self.unit,
                    dimension=term("dimension", self.scale.dimension),
                    name=term("measure", self.name),
                    common_units=", ".join(COMMON_UNITS[known.dimension]),
                ),
                "unit",
            )
        if known and self.period is not None and not known.spectral:
            raise InputError(_("{name} has no period.", name=term("measure", self.name)), "period")
        return self

    @property
    def named(self) -> MeasureName:
        return MeasureName(self.name, self.period)

    @property
    def scale(self) -> Unit:
        return parse_unit(self.unit)

    @property
    def signed(self) -> bool:
        return self.name in KNOWN_MEASURES and KNOWN_MEASURES[self.name].signed

    @property
    def axis_label(self) -> str:
        known = KNOWN_MEASURES.get(self.name)
        at_period = f" at {self.period:g} s" if self.period else ""
        return f"{known.description if known else self.name}{at_period} ({self.unit})"

    def require_possible(self, intensity: float) -> None:
        if intensity < 0 and not self.signed:
            raise InputError(
                _(
                    "{measure} cannot be negative, but it is {intensity:g} {unit}.",
                    measure=self,
                    intensity=intensity,
                    unit=self.unit,
                )
            )

    def __str__(self) -> str:
        return str(self.named)


def _with_period(measure: Measure) -> Measure:
    measure.named.require_period()
    return measure


CurveMeasure = Annotated[Measure, AfterValidator(_with_period)]


@dataclass(frozen=True)
class Intensity:
    """An intensity as typed: `0.3`, `0.3 g` or `PGA=0.3 g`."""

    value: float
    unit: Unit | None = None
    measure: MeasureName | None = None

    @classmethod
    def parse(cls, typed: str | float) -> "Intensity":
        if isinstance(typed, str) and "=" in typed:
            name, __, quantity = typed.partition("=")
            if not name.strip():
                raise InputError(
                    _("{typed} has no measure. Write it as in PGA=0.3 g.", typed=quoted(typed))
                )
            return cls(*parse_quantity(quantity), MeasureName.parse(name).require_period())
        return cls(*parse_quantity(typed))

    def value_in(self, measure: Measure) -> float:
        """The value in the measure's unit. A bare number is taken to be in it already."""
        if self.measure is not None and not self.measure.matches(measure.named):
            raise InputError(
                coded(
                    "measure-mismatch",
                    _(
                        "The intensity is {given}, but the record needs {needed}. Measures do not"
                        " convert: give {needed}, or choose a record on {given}.",
                        given=self.measure,
                        needed=measure,
                    ),
                )
            )
        value = self.value
        if self.unit is not None and self.unit != measure.scale:
            # Rounded, so that 5 %g lands exactly on a limit of 0.05 g.
            value = rounded(value * self.unit.factor_to(measure.scale), 14)
        if not math.isfinite(value):
            raise InputError(
                _(
                    "{value:g} is too large to convert to {unit}.",
                    value=self.value,
                    unit=measure.unit,
                )
            )
        measure.require_possible(value)
        return value
