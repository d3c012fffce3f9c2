"""From spectral acceleration to displacement, by a step that the user names."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np

from fragcat_catalog.errors import InputError, blaming
from fragcat_catalog.inputs import Asked
from fragcat_catalog.measures import Intensity, Measure
from fragcat_catalog.records import Capacity, Hazard
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.earthquakes.capacity_spectrum import displacement_of, performance_points
from fragcat_compute.earthquakes.spectra import Spectrum, design_spectrum
from fragcat_compute.hazard import hazard_curves
from fragcat_compute.queries.basics.curves import read_intensity
from fragcat_compute.queries.classes.class_choice import ClassChoice, linked
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.earthquakes.buildings import (
    METRE,
    DampingInput,
    capacity_curves,
    damping_of,
)
from fragcat_compute.queries.earthquakes.response import responses
from fragcat_compute.queries.inputs import Seconds
from fragcat_compute.queries.places.site_choice import read_site, spectrum_site
from fragcat_compute.queries.risks.sites import Site, SiteInput

# From elastic in any building to far beyond any earthquake, in g.
_ACCELERATIONS = np.geomspace(1e-4, 50, 500)
# Where the plateau of a spectrum on soil ends, for a hazard that does not say.
_USUAL_PLATEAU_END_S = 0.6


class ConversionInput(DampingInput):
    conversion: Annotated[
        Literal["capacity-spectrum", "equal-displacement"] | None,
        Asked(
            _("Conversion"),
            _("For a curve on SD with a hazard on spectral acceleration"),
            blank=_("none, or Hazus with a spectrum"),
            choices={
                "capacity-spectrum": _("Capacity spectrum"),
                "equal-displacement": _("Equal displacement"),
            },
        ),
    ] = None
    """How to convert a spectral acceleration to the spectral displacement (SD) that a curve
    needs."""
    period: Annotated[Seconds | None, Asked(_("Period (s)"))] = None
    """A period in seconds. For equal-displacement, it is the building's period. For capacity-
    spectrum, it is the period at which the hazard is read."""
    corner_period: Annotated[Seconds, Asked(_("Corner period (s)"))] = 0.4
    """For capacity-spectrum, the period in seconds at which the spectrum stops being flat and
    starts to fall as 1/T."""


@dataclass(frozen=True)
class Conversion:
    source: Measure
    """SA at its period, in g."""
    to_metres: Callable[[Floats], Floats]
    is_linear: bool
    why: str
    check: Callable[[float], object] = lambda _sa: None
    """Warns when one acceleration takes the building beyond what the step can answer."""


def conversion_of(
    context: Context,
    request: ConversionInput,
    choice: ClassChoice,
    given: SiteInput,
    at: str | float | None,
) -> Conversion:
    stated = _period_of_input(context, given, at)
    if request.period and stated and not math.isclose(request.period, stated, rel_tol=1e-6):
        raise InputError(
            _(
                "The period is {period:g} s, but the acceleration is SA({stated:g}).",
                period=request.period,
                stated=stated,
            ),
            "period",
        )
    period = request.period or stated
    if request.conversion == "equal-displacement":
        if request.period is None:
            raise InputError(
                _("The equal-displacement rule needs the building's period."), "period"
            )
        _warn_on_the_plateau(context, given, request)
        why = _(
            "By the equal-displacement rule at {period:g} s, SD = SA g T² / 4π².", period=period
        )
        return Conversion(
            Measure(name="SA", period=period, unit="g"),
            lambda sa: displacement_of(period or 0, sa),
            True,
            why,
        )

    capacity = linked(context, choice, "capacity", Capacity)
    if capacity is None:
        raise InputError(
            _(
                "{id} has no capacity curve. Use the equal-displacement rule, and set {--period} "
                "to the building's period.",
                id=choice.revision.id,
            ),
            "conversion",
        )
    curves, damping, corner = (
        capacity_curves([capacity.content]),
        damping_of(request, [capacity]),
        request.corner_period,
    )
    period = period or 1.0

    def spectrum(sa: Floats | float) -> Spectrum:
        sa_1s = sa * max(period, corner)
        return design_spectrum(sa_1s / corner, sa_1s)

    why = _(
        "SD is the performance point of {id} (behaviour type {behaviour}), on a spectrum through "
        "SA({period:g}) that is flat up to {corner:g} s and falls as 1/T beyond. Past "
        "{ultimate_sd:.3g} cm, the capacity is taken as flat.",
        id=capacity.id,
        behaviour=request.behaviour,
        period=period,
        corner=corner,
        ultimate_sd=100 * curves.ultimate_sd[0],
    )
    return Conversion(
        Measure(name="SA", period=period, unit="g"),
        lambda sa: performance_points(curves, spectrum(sa), damping).sd,
        False,
        why,
        check=lambda sa: responses(context, [capacity.id], curves, spectrum(sa), damping),
    )


def _warn_on_the_plateau(context: Context, given: SiteInput, request: ConversionInput) -> None:
    site = spectrum_site(context, given)
    end = max(request.corner_period, _USUAL_PLATEAU_END_S)
    if site:
        end = float(
            site.spectra(site.data_rates[site.data_rates > 1e-4]).plateau_end.max(initial=0)
        )
    if (request.period or 0) < (end or _USUAL_PLATEAU_END_S):
        context.warn(
            _(
                "The equal-displacement rule does not hold at short periods, on the spectrum's "
                "plateau, which reaches about {end:.2g} s. There it understates the displacement "
                "of a yielding building, and heavy damage can come out a hundred times too rare. "
                "Give a place or a spectrum with no conversion, for the Hazus method.",
                end=end or _USUAL_PLATEAU_END_S,
            )
        )


def _period_of_input(context: Context, given: SiteInput, at: str | float | None) -> float | None:
    if at is not None:
        with blaming("at"):
            named = Intensity.parse(at).measure
            if named is None:
                raise InputError(_("Name the measure and its period, as in 'SA(1.0)=0.3 g'."))
    elif given.site and not spectrum_site(context, given):
        named = context.use(given.site, Hazard, "site").content.measure.named
    else:
        named = given.typed_measure()
    if named and named.name != "SA":
        raise InputError(
            _("A conversion starts from spectral acceleration, not from {named}.", named=named),
            "conversion",
        )
    return named.period if named else None


def converted_intensity(context: Context, conversion: Conversion, at: str | float) -> str:
    sa = read_intensity(context, at, conversion.source, "at")
    conversion.check(sa)
    return f"{conversion.to_metres(np.array([sa]))[0]} m"


def converted_site(
    context: Context, conversion: Conversion, given: SiteInput, target: Measure
) -> Site:
    """The site's hazard, on displacement."""
    site = read_site(context, given, conversion.source, "the conversion")
    source = site.curve

    def convert(sa: Floats) -> Floats:
        return conversion.to_metres(sa) * METRE.factor_to(target.scale)

    data_end = (
        float(convert(np.array([site.data_end]))[0]) if site.data_end < math.inf else math.inf
    )
    table = site.table and (convert(site.table[0]), site.table[1])
    if conversion.is_linear or source.lowest == source.highest:
        at = source.levels[:1]
        return replace(
            site, curve=source.scaled(float(convert(at)[0] / at[0])), table=table, data_end=data_end
        )

    start = source.extended_to_rate(1.0).lowest
    sa = np.unique([*_ACCELERATIONS, *source.levels, start, source.lowest, source.highest])
    sa = sa[(sa > 0) & (sa >= start) & (sa <= source.highest) & np.isfinite(sa)]
    sd, rates = convert(sa), source.rate(sa)
    # Where the solver reaches the spectrum's end, stronger shaking gives no further displacement.
    keep = (np.diff(np.maximum.accumulate(sd), prepend=0) > 1e-9 * sd) & (rates > 0)
    if keep[sa >= source.lowest].sum() < 2:
        raise InputError(
            _("The hazard is far beyond what this building can take. Check its unit."), "site"
        )
    curve = hazard_curves.tabulated(sd[keep], rates[keep])
    lowest = float(convert(np.array([source.lowest]))[0]) if source.lowest else 0.0
    highest = math.inf if source.highest == math.inf else float(sd[keep][-1])
    return replace(
        site, curve=replace(curve, lowest=lowest, highest=highest), table=table, data_end=data_end
    )
