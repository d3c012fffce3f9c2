"""Fitting a site's hazard curve to hazard-map points."""

import math
from typing import Annotated, Any, Literal

import numpy as np

from fragcat_catalog.errors import InputError, blaming
from fragcat_catalog.fields import Name
from fragcat_catalog.inputs import Asked
from fragcat_catalog.measures import Measure, UnitSymbol
from fragcat_catalog.records import parse_record
from fragcat_catalog.text import _, field_name, input_name
from fragcat_catalog.validating import validated
from fragcat_catalog.vocabulary import HazardName
from fragcat_compute.hazard.hazard_fit import fit_hazard, hazard_scatter
from fragcat_compute.queries.basics.curves import read_intensity
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryInput, RecordMaker
from fragcat_compute.queries.fits.results import Band, band_of, estimate_fields
from fragcat_compute.queries.fits.uncertainty import Confidence
from fragcat_compute.queries.inputs import TypedQuantity
from fragcat_compute.queries.risks.sites import Points, SiteInput, typed_table

_POOR_FIT_FACTOR = 1.5
# Kim & Kim (2005), table 2: the PGA with a chance of 10 % in each span of years.
_HARBOUR_PGA = {5: 0.035, 10: 0.045, 20: 0.065, 50: 0.09, 100: 0.13, 250: 0.17, 500: 0.21}


class FitHazardInput(QueryInput):
    points: Annotated[Points, Asked(flag="point")] = ()
    """Two or more hazard points. Each has a return period in years, as in '475=0.15 g', or a
    probability, as in '10% in 50=0.15 g'."""
    measure: Name | None = None
    """The intensity measure of the points, such as PGA or SA(0.3)."""
    unit: Annotated[
        UnitSymbol | None, Asked(_("Unit of the record"), blank=_("the first point's"))
    ] = None
    """The unit of the new record, and of any number without a unit. The default is the unit of the
    first point."""
    form: Annotated[
        Literal["power law", "frechet"],
        Asked(_("State it as"), choices={"power law": _("Power law"), "frechet": _("Fréchet")}),
    ] = "power law"
    """How the record states the curve. The two forms give the same rates."""
    lowest_intensity: Annotated[
        TypedQuantity | None,
        Asked(_("Weakest event that counts"), _("With its unit. It gives the risk per event.")),
    ] = None
    """The intensity of the weakest event that counts. It gives the rate of events, and so the risk
    per event."""
    name: Annotated[Name, Asked(_("Name of the site"))] = "Fitted site"
    """The site's name."""
    source: Annotated[Name, Asked(_("Source of the data"))] = "Fitted to hazard-map points"
    """Where the points come from."""
    hazard: Annotated[HazardName | None, Asked(_("Kind of hazard"))] = None
    """The kind of hazard, such as earthquake."""
    confidence: Annotated[Confidence, Asked(_("Confidence"))] = 0.9
    """The confidence level of the intervals, as a share or a percentage."""


class FitHazardResult(RecordMaker):
    measure: str
    unit: str
    k0: float
    k: float
    """The power law's slope, and the Fréchet shape."""
    scale: float
    """The Fréchet u."""
    r_squared: float
    events_per_year: float | None = None
    data_range: list[float]
    """The intensities of the first and the last point."""
    confidence: float
    k0_se: float | None = None
    """From the points' scatter about the line, when there are three or more."""
    k0_lower: float | None = None
    k0_upper: float | None = None
    k_se: float | None = None
    k_lower: float | None = None
    k_upper: float | None = None
    band: Band | None = None


def _measure(request: FitHazardInput, site: SiteInput) -> Measure:
    named = site.typed_measure()
    unit = request.unit or next((i.unit.symbol for i in site.typed_intensities() if i.unit), None)
    if named is None or unit is None:
        missing = "measure" if named is None else "unit"
        raise InputError(
            _(
                "Say which {what} the points are in: set {input}.",
                what=field_name(missing),
                input=input_name(missing),
            ),
            missing,
        )
    with blaming("unit"):
        return validated(Measure, {"name": named.name, "period": named.period, "unit": unit})


def _answer(context: Context, request: FitHazardInput) -> FitHazardResult:
    if not request.points:
        raise InputError(_("Give two or more hazard points."), "points")
    site = validated(SiteInput, {"points": request.points, "measure": request.measure})
    measure = _measure(request, site)
    # A bare number's unit was given here, so reading one needs no warning.
    table = typed_table(context.aside(), site, measure, request.name)
    points = [point for point in table.points if point.intensity and 0 < point.rate < math.inf]
    if len(points) < len(table.points):
        context.warn(
            _(
                "Points with an intensity or a rate of 0, or a probability of 1, have no "
                "logarithm, and were dropped."
            )
        )
    if len(points) < 2:
        raise InputError(_("A fit needs at least two points with a rate above 0."), "points")
    levels, rates = np.array([(point.intensity, point.rate) for point in points]).T
    fit = fit_hazard(levels, rates)
    misfit = np.exp(np.abs(np.log(fit.k0 / rates) - fit.k * np.log(levels)))
    if misfit.max() > _POOR_FIT_FACTOR:
        context.warn(
            _(
                "The points do not lie on a line: at {intensity:g} {unit}, the fitted rate is off "
                "by a factor of {factor:.2g}. A tabulated hazard would follow them.",
                intensity=levels[misfit.argmax()],
                unit=measure.unit,
                factor=misfit.max(),
            )
        )
    lowest = None
    if request.lowest_intensity is not None:
        lowest = read_intensity(context, request.lowest_intensity, measure, "lowest_intensity")
        if not levels[0] * 1e-3 <= lowest <= levels[-1]:
            raise InputError(
                _("The lowest intensity must be above zero, and below the last point."),
                "lowest_intensity",
            )
    stated = (
        {"k0": fit.k0, "k": fit.k}
        if request.form == "power law"
        else {"scale": fit.scale, "shape": fit.k}
    )
    record = {
        "kind": "hazard",
        "name": request.name,
        "hazard": request.hazard,
        "measure": measure,
        "curve": {"form": request.form, **stated, "lowest_intensity": lowest, "fitted_to": points},
        "provenance": {"source": request.source},
        "derivation": context.derivation("fit-hazard", request),
    }
    figures: dict[str, Any] = dict(vars(fit))
    if len(points) > 2:
        scatter = hazard_scatter(levels, rates, fit, request.confidence)
        line = np.exp(math.log(fit.k0) - fit.k * np.log(levels))
        figures |= estimate_fields("k0", scatter.k0) | estimate_fields("k", scatter.k)
        figures["band"] = band_of(levels, line, scatter.band)
    return FitHazardResult(
        measure=str(measure),
        unit=measure.unit,
        **figures,
        data_range=[levels[0], levels[-1]],
        confidence=request.confidence,
        events_per_year=lowest and math.exp(min(math.log(fit.k0) - fit.k * math.log(lowest), 700)),
        record=parse_record(record),
    )


QUERY = Query(
    "Fit a power law or a Fréchet curve to hazard-map points",
    FitHazardInput,
    FitHazardResult,
    _answer,
    example={
        "points": [f"10% in {years}={pga} g" for years, pga in _HARBOUR_PGA.items()],
        "measure": "PGA",
        "form": "frechet",
        "lowest_intensity": "0.005 g",
        "name": "Korean harbour",
    },
)
