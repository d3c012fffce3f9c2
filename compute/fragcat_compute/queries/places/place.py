"""A place's hazard: its spectrum at each return period."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import Frozen
from fragcat_catalog.inputs import Asked
from fragcat_catalog.records.hazard_map import CurveModel
from fragcat_catalog.text import _, coded
from fragcat_compute.arrays import Floats
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryInput, QueryResult
from fragcat_compute.queries.inputs import Years
from fragcat_compute.queries.places.site_choice import spectrum_site
from fragcat_compute.queries.places.spectrum_site import SpectrumSite
from fragcat_compute.queries.risks.sites import (
    EXAMPLE_PLACE,
    SiteDescription,
    SiteInput,
    SpectrumInput,
)

_USUAL_RETURN_PERIODS: tuple[float, ...] = (50, 100, 200, 475, 975, 2475, 5000, 10_000)


class PlaceInput(SpectrumInput, QueryInput):
    return_periods: Annotated[
        tuple[Years, ...],
        Field(max_length=20),
        Asked(_("Return periods"), _("In years: 475; 2475"), flag="return_period"),
    ] = ()
    """The return periods, in years, at which to give the spectrum. The default is those of the
    site's data."""


class Soil(Frozen):
    site_class: str
    ground: str


class PlaceResult(QueryResult):
    """Each list has one value per return period."""

    place: SiteDescription
    site_class: str | None = None
    """Absent when a site of your own is used as it is."""
    return_periods: list[float]
    pga_g: list[float] | None = None
    sa_short_g: list[float]
    """Ss, the spectrum's plateau."""
    sa_1s_g: list[float]
    """S1. Beyond the plateau, the spectrum is S1 / T."""
    long_period_s: list[float]
    """TL, beyond which the spectrum falls as 1 / T²."""
    site_classes: list[Soil]
    """Those that can be chosen at this place."""


def site_with_spectrum(context: Context, request: SpectrumInput) -> SpectrumSite:
    given = SiteInput(**{name: getattr(request, name) for name in SpectrumInput.model_fields})
    if site := spectrum_site(context, given):
        return site
    if request.site:
        raise InputError(
            _(
                "{site} is one record, and not a site with a spectrum. Name an imported site "
                "without the measure at the end of its ids.",
                site=request.site,
            ),
            "site",
        )
    raise InputError(_("Name a place, or give its coordinates."), "place")


def _return_periods(site: SpectrumSite) -> Floats:
    first, last = site.return_period_range
    is_curves = site.own_records or (
        site.hazard_map and isinstance(site.hazard_map.content.model, CurveModel)
    )
    if not is_curves:
        return np.round(1 / site.data_rates, 9)
    usual = [period for period in _USUAL_RETURN_PERIODS if first <= period <= last]
    return np.array(usual or [first, last], dtype=float)


def _answer(context: Context, request: PlaceInput) -> PlaceResult:
    site = site_with_spectrum(context, request)
    first, last = site.return_period_range
    periods = np.array(request.return_periods) if request.return_periods else _return_periods(site)
    if periods.min() < first * (1 - 1e-6):
        raise InputError(
            _("The site's data start at a return period of {years:.4g} years.", years=first),
            "return_periods",
        )
    if periods.max() > last * (1 + 1e-6):
        context.warn(
            coded(
                "extrapolated-hazard",
                _(
                    "Beyond a return period of {years:,.0f} years, the values are extrapolated.",
                    years=last,
                ),
            )
        )
    spectra = site.spectra(np.minimum(1 / periods, site.data_rates[0]))
    return PlaceResult(
        place=site.about,
        site_class=site.about.site_class,
        return_periods=periods.tolist(),
        pga_g=None if math.isnan(spectra.pga[0]) else spectra.pga.tolist(),
        sa_short_g=spectra.sa_short.tolist(),
        sa_1s_g=spectra.sa_1s.tolist(),
        long_period_s=np.broadcast_to(spectra.long_period, periods.shape).tolist(),
        site_classes=[Soil(site_class=one.name, ground=one.ground) for one in site.site_classes],
    )


QUERY = Query(
    "The earthquake hazard of a place: its spectrum at each return period",
    PlaceInput,
    PlaceResult,
    _answer,
    example={"place": EXAMPLE_PLACE},
    arguments=("place",),
)
