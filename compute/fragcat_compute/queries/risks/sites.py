"""A site's hazard, as a request gives it, and as a curve on the measure that is needed."""

import math
import re
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from fragcat_catalog.errors import InputError, Message, blaming, listed, quoted
from fragcat_catalog.fields import Fraction, Frozen, Name, NonNegative, Positive
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.inputs import Asked
from fragcat_catalog.measures import Intensity, Measure, MeasureName
from fragcat_catalog.records import Hazard
from fragcat_catalog.records.hazard import Frechet, HazardPoint, HazardTable, PowerLaw
from fragcat_catalog.text import _, coded, term
from fragcat_catalog.units import normalised, parse_quantity
from fragcat_catalog.validating import validated
from fragcat_compute.arrays import Floats
from fragcat_compute.hazard import hazard_curves
from fragcat_compute.hazard.hazard_curves import HazardCurve
from fragcat_compute.queries.basics.curves import read_intensity
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.earlier_rules import EarlierRules
from fragcat_compute.queries.inputs import InG, TypedQuantity, Years, or_text

EXAMPLE_PLACE = _("Pohang Buk-gu")
TYPED_SITE = term("site", "the typed hazard points")

_YEARS = r"\s*(?:years?|yrs?|y|년)?\s*"
_POINT = re.compile(
    rf"(?:(?P<percent>[\d.]+)\s*%\s*(?:in|/)\s*)?(?P<years>[\d.,]+(?:e[+-]?\d+)?){_YEARS}[=:](?P<at>.*)",
    re.IGNORECASE,
)


class TypedPoint(Frozen):
    """An intensity, and one of: a return period, an annual rate, a probability with its years."""

    intensity: TypedQuantity
    return_period: Positive | None = None
    annual_rate: NonNegative | None = None
    probability: Fraction | None = None
    years: Positive | None = None


def _point_from_text(value: str) -> dict[str, Any]:
    match = _POINT.fullmatch(normalised(value[:300]))
    if match is None:
        raise InputError(
            _(
                "{value} is not a hazard point. Write a return period and its intensity, as in "
                "'475=0.15 g', or a probability, as in '10% in 50=0.15 g'.",
                value=quoted(value),
            )
        )
    years, __ = parse_quantity(match["years"])
    if match["percent"] is None:
        return {"intensity": match["at"], "return_period": years}
    probability = parse_quantity(match["percent"])[0] / 100
    return {"intensity": match["at"], "probability": probability, "years": years}


Points = Annotated[
    tuple[
        Annotated[TypedPoint, or_text(TypedPoint, _point_from_text)],
        ...,
    ],
    Field(max_length=500),
]


Acceleration = Annotated[InG, Field(ge=1e-6)]


class TypedSpectrum(Frozen):
    """A site's spectrum at one return period. A bare acceleration is in g."""

    return_period: Annotated[Years, Asked(_("Return period (yr)"))]
    pga: Annotated[Acceleration | None, Asked("PGA (g)")] = None
    sa_short: Annotated[Acceleration, Asked("Ss (g)")]
    """Ss, the spectral acceleration on the plateau at short periods."""
    sa_1s: Annotated[Acceleration, Asked("S1 (g)")]
    """S1, the spectral acceleration at 1 s."""


def _spectrum_from_text(value: str) -> dict[str, Any]:
    years, __, rest = value[:300].partition("=")
    values = rest.split(";" if ";" in rest else ",")
    if len(values) != 3:
        raise InputError(
            _(
                "{value} is not a spectrum. Write its return period, PGA, Ss and S1, as in "
                "'475=0.2 g, 0.5 g, 0.2 g'.",
                value=quoted(value),
            )
        )
    return {"return_period": years} | dict(zip(("pga", "sa_short", "sa_1s"), values, strict=True))


class SpectrumInput(Frozen):
    place: Annotated[
        Name | None,
        Asked(
            _("Place"),
            _("A Korean district, an Italian town, one of 12 US cities, or latitude,longitude"),
        ),
    ] = None
    """The name of a district or a town, in English or Korean, or 'LATITUDE,LONGITUDE'."""
    site_class: Annotated[
        Name | None, Asked(_("Site class"), _("The soil, at a place"), blank=_("not known"))
    ] = None
    """The class of the soil, which is S1 to S5 in Korea and A to E elsewhere. The default is the
    country's usual class."""
    site: RecordReference | None = None
    """The id of a hazard record. For an imported site with a spectrum, give the id of its curves
    without the measure at the end."""
    spectra: Annotated[
        tuple[Annotated[TypedSpectrum, or_text(TypedSpectrum, _spectrum_from_text)], ...],
        Field(max_length=100),
        Asked(
            _("Spectra"),
            _("Two or more. Include a frequent event, which narrows the range."),
            flag="spectrum",
        ),
    ] = ()
    """Your own site's spectrum at two or more return periods. Each has the return period in years,
    then PGA, Ss and S1, as in '475=0.2 g, 0.5 g, 0.2 g'."""

    @property
    def hazard_fields(self) -> list[str]:
        """The inputs that each give a hazard."""
        return [
            name for name in ("site", "points", "place", "spectra") if getattr(self, name, None)
        ]

    @property
    def has_hazard(self) -> bool:
        return bool(self.hazard_fields)

    @property
    def hazard_field(self) -> str:
        return next(iter(self.hazard_fields), "site")

    @model_validator(mode="after")
    def _one_hazard(self) -> Self:
        if self.hazard_fields[:2] == ["site", "points"]:
            raise InputError(_("Give a site or hazard points, not both."), "site")
        if len(self.hazard_fields) > 1:
            raise InputError(
                _("Give only one of a place, a site, hazard points and spectra."), "place"
            )
        return self


class SiteInput(EarlierRules, SpectrumInput):
    points: Annotated[Points, Asked(flag="point")] = ()
    """Two or more hazard points, in place of a site. Each has a return period in years, as in
    '475=0.15 g', or a probability, as in '10% in 50=0.15 g'."""
    measure: Name | None = None
    """The intensity measure of the points, such as PGA or SA(0.3). At a place, it chooses which of
    a class's curves to use."""

    @model_validator(mode="after")
    def _measure_has_a_hazard(self) -> Self:
        if self.measure and not self.has_hazard:
            raise InputError(
                _("A measure goes with typed hazard points, and there are none."), "measure"
            )
        return self

    def typed_measure(self) -> MeasureName | None:
        """The measure that the points are said to be on, if any is named."""
        with blaming("measure"):
            named = [MeasureName.parse(self.measure).require_period()] if self.measure else []
        named += filter(None, (intensity.measure for intensity in self.typed_intensities()))
        if any(not measure.matches(named[0]) for measure in named):
            raise InputError(
                _("The points mix {measures}.", measures=listed(list(dict.fromkeys(named)))),
                "points",
            )
        return named[0] if named else None

    def typed_intensities(self) -> list[Intensity]:
        found = []
        for row, point in enumerate(self.points, start=1):
            with blaming("points", _("Point {row}: ", row=row)):
                found.append(Intensity.parse(point.intensity))
        return found


class SiteDescription(Frozen):
    """A place, or another site that has a spectrum."""

    name: str
    korean_name: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    hazard_map: str | None = None
    source: Message | None = None
    """The zone, the node or the curves that give its hazard."""
    site_class: str | None = None
    ground: str | None = None
    """What the site class means."""
    is_site_class_assumed: bool | None = None


@dataclass(frozen=True)
class Site:
    """A hazard curve in the unit of the curve that it will be used with."""

    name: str
    curve: HazardCurve
    table: tuple[Floats, Floats] | None
    """A tabulated hazard's levels and rates, final zeros included."""
    data_end: float
    """The highest intensity that the hazard has data for; inf when that is not known."""
    warning: str | None
    years: float = 1
    """The span that a tabulated hazard's probabilities were given for."""
    return_periods: tuple[float, float] | None = None
    """The range of the data, when the curve was worked out from spectra."""
    about: SiteDescription | None = None
    data_rates: Floats | None = None
    """The falling annual rates at the data points. None for a formula that does not state them."""
    is_cut_short: bool = False
    """Whether a fitted formula was stopped at once a year, so that it does not count its events."""
    events: dict[tuple[float, float], Any] = field(default_factory=dict, init=False)
    """Those that count between two intensities, once they have been worked out."""

    @property
    def first_rate(self) -> float | None:
        return None if self.data_rates is None else float(self.data_rates[0])

    @property
    def starts_at_zero(self) -> bool:
        """Then it leaves out no weak event."""
        return self.table is not None and self.table[0][0] == 0


def read_one_curve(context: Context, request: SiteInput, measure: Measure, curve_id: str) -> Site:
    if request.site:
        revision = context.use(request.site, Hazard, "site")
        if not serves(revision.content, measure):
            raise measure_mismatch(
                revision.id, revision.content.measure.named, curve_id, measure, "site"
            )
        site = site_of(revision.id, revision.content, measure)
        if site.is_cut_short and context.follows("unbounded-fit"):
            site = replace(site, curve=replace(site.curve, lowest=0.0))
    elif request.points:
        site = site_of_table(TYPED_SITE, typed_table(context, request, measure, curve_id), 1.0)
    else:
        raise InputError(
            _("Give a place, a site from the catalog, or two or more hazard points."), "site"
        )
    if site.warning:
        context.warn(site.warning)
    return site


def serves(record: Hazard, measure: Measure) -> bool:
    if record.holds_at_any_period:
        return measure.name == record.measure.name
    return record.measure.named.matches(measure.named)


def site_of(name: str, record: Hazard, measure: Measure) -> Site:
    with blaming("site"):
        factor = record.measure.scale.factor_to(measure.scale)
    form = record.curve
    if isinstance(form, HazardTable):
        return site_of_table(name, form, factor)
    warning = None
    periods = form.valid_periods if isinstance(form, PowerLaw) else None
    if periods and measure.period and measure.period not in periods:
        warning = coded(
            "outside-valid-range",
            _(
                "The period {period:.3g} s is outside the valid range of {name} ({periods} s), so "
                "the "
                "hazard is extrapolated.",
                period=measure.period,
                name=name,
                periods=periods,
            ),
        )
    curve = _formula(form, measure.period).scaled(factor)
    levels = factor * np.sort([point.intensity for point in form.fitted_to])
    if not (levels := levels[levels > 0]).size:
        return Site(name, curve, None, math.inf, warning)
    site = Site(name, curve, None, float(levels.max()), warning, data_rates=curve.rate(levels))
    if curve.lowest:
        return site
    yearly = np.fmin(curve.intensity_at(np.ones(1))[0], levels.min())
    return replace(site, curve=replace(curve, lowest=float(yearly)), is_cut_short=True)


def _formula(form: PowerLaw | Frechet, period: float | None) -> HazardCurve:
    lowest = form.lowest_intensity or 0.0
    if isinstance(form, Frechet):
        return hazard_curves.frechet(form.scale, form.shape, lowest)
    k0 = form.k0
    if form.period_exponent is not None and period is not None:
        with np.errstate(over="ignore"):
            k0 *= float(np.power(period, form.period_exponent))
    return hazard_curves.power_law(k0, form.k, lowest)


def site_of_table(name: str, table: HazardTable, factor: float) -> Site:
    warning = None
    if saturated := [f"{point.intensity:g}" for point in table.points if point.rate == math.inf]:
        warning = _(
            "In {name}, the probability is 1 at {saturated}. A saturated level has no finite "
            "rate, so it was dropped.",
            name=name,
            saturated=listed(saturated),
        )
    levels, rates = np.array([(p.intensity, p.rate) for p in table.levels if p.rate < math.inf]).T
    levels = levels * factor
    curve, years = hazard_curves.tabulated(levels, rates), table.points[0].years or 1
    return Site(name, curve, (levels, rates), float(levels[-1]), warning, years, data_rates=rates)


def typed_table(
    context: Context, request: SiteInput, measure: Measure, curve_id: str
) -> HazardTable:
    named = request.typed_measure()
    if named is None:
        first = context.once(("measure of", request.points), lambda: measure.named)
        if not first.matches(measure.named) and not context.follows("points-on-any-measure"):
            raise InputError(
                coded(
                    "measure-mismatch",
                    _(
                        "The hazard points are one curve, but this needs the hazard on both "
                        "{first} and {second}. Give a place, your own spectra, or a site that has "
                        "every period.",
                        first=first,
                        second=measure.named,
                    ),
                ),
                "points",
            )
        context.warn(
            _("The points name no measure, so they were read as {measure}.", measure=measure)
        )
    elif not named.matches(measure.named):
        raise measure_mismatch("The typed hazard", named, curve_id, measure, "measure")
    points = []
    for row, point in enumerate(request.points, start=1):
        with blaming("points", _("Point {row}: ", row=row)):
            level = read_intensity(context, point.intensity, measure, "points")
            points.append(validated(HazardPoint, dict(point) | {"intensity": level}))
    points.sort(key=lambda point: point.intensity)
    with blaming("points"):
        return validated(HazardTable, {"form": "tabulated", "points": points})


def measure_mismatch(
    site: str, on: MeasureName, curve_id: str, needed: Measure, field: str
) -> InputError:
    return InputError(
        coded(
            "measure-mismatch",
            _(
                "{site} is on {on}, but {curve_id} is on {needed}. Measures do not convert: use a "
                "hazard on {needed}, or a curve on {on}.",
                site=term("site", site),
                on=on,
                curve_id=term("site", curve_id),
                needed=needed,
            ),
        ),
        field,
    )
