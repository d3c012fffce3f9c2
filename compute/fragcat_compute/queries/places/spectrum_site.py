"""A site that has a spectrum at every return period, and the hazard of any response to it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fragcat_catalog.errors import InputError
from fragcat_catalog.measures import Measure
from fragcat_catalog.records import Hazard, HazardMap
from fragcat_catalog.records.hazard_map import SiteClass
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _
from fragcat_catalog.units import parse_unit
from fragcat_compute.arrays import Floats
from fragcat_compute.hazard.hazard_curves import HazardCurve
from fragcat_compute.hazard.response_hazard import hazard_of_response, sampling_rates
from fragcat_compute.hazard.site_spectra import Spectra
from fragcat_compute.queries.risks.sites import Site, SiteDescription, serves, site_of

G = parse_unit("g")


@dataclass(frozen=True, eq=False)
class SpectrumSite:
    about: SiteDescription
    on_soil: Callable[[Floats, str | None], Spectra]
    """The spectra at annual rates, on a site class. With none, on the data's own ground."""
    data_rates: Floats
    """The falling annual rates at which the data are given."""
    hazard_map: Revision[HazardMap] | None = None
    own_records: Sequence[Revision[Hazard]] = ()
    warnings: Sequence[str] = ()

    @property
    def site_classes(self) -> list[SiteClass]:
        known = self.hazard_map.content.site_classes if self.hazard_map else ()
        return [one for one in known if not one.needs_study]

    @property
    def return_period_range(self) -> tuple[float, float]:
        return float(1 / self.data_rates[0]), float(1 / self.data_rates[-1])

    def spectra(self, rates: Floats) -> Spectra:
        return self.on_soil(rates, self.about.site_class)

    @cached_property
    def _samples(self) -> tuple[Floats, Spectra]:
        rates = sampling_rates(self.data_rates)
        found = self.spectra(rates)
        # A curve that starts level cannot be continued to frequent events.
        is_reached = np.isfinite(found.sa_short + found.sa_1s) & (
            np.isfinite(found.pga) | np.isnan(found.pga).all()
        )
        if is_reached.all():
            return rates, found
        rates = rates[is_reached | (rates <= self.data_rates[0])]
        return rates, self.spectra(rates)

    def hazard_of(self, response: Callable[[Spectra], Floats]) -> Site:
        rates, spectra = self._samples
        responses = response(spectra)
        curve = hazard_of_response(rates, responses)
        start = np.fmax(curve.intensity_at(self.data_rates[:1])[0], curve.lowest)
        return Site(
            self.about.name,
            replace(curve, lowest=float(start)),
            None,
            float(responses[rates >= self.data_rates[-1]].max()),
            None,
            return_periods=self.return_period_range,
            about=self.about,
            data_rates=self.data_rates,
        )

    def on_measure(self, measure: Measure) -> Site:
        """For PGA or SA(T). A site's own curve on that measure is better than the spectrum."""
        if self.about.site_class is None:
            for own in self.own_records:
                if serves(own.content, measure):
                    return replace(site_of(own.id, own.content, measure), about=self.about)

        def acceleration(spectra: Spectra) -> Floats:
            values = spectra.at(measure.period or 0)
            if np.isnan(spectra.pga).all() and np.isnan(values).any():
                raise InputError(
                    _("The site has no PGA, and {measure} needs it.", measure=measure), "site"
                )
            return values * G.factor_to(measure.scale)

        return self.hazard_of(acceleration)


def is_on_the_spectrum(measure: Measure) -> bool:
    return measure.name in ("PGA", "SA")


@dataclass(frozen=True)
class UniformHazard:
    """Hazard curves in g, read at the same annual rate. `pga` may be missing."""

    curves: Mapping[str, HazardCurve]

    def spectra(self, rates: Floats) -> Spectra:
        values = {
            n: one.extended_to_rate(1.0).intensity_at(rates) for n, one in self.curves.items()
        }
        return Spectra(
            values.get("pga", np.full_like(rates, math.nan)), values["sa_short"], values["sa_1s"]
        )

    def data_rates(self) -> Floats:
        """The rates that lie within every curve's data."""
        curves = self.curves.values()
        first, last = min(one.rates[0] for one in curves), max(one.rates[-1] for one in curves)
        if not first > last > 0:
            raise InputError(
                _(
                    "The site's curves have no range of annual rates in common, so they give no "
                    "spectrum. Check that each has several levels whose rate is above zero."
                ),
                "site",
            )
        rates = np.unique(np.concatenate([one.rates for one in curves]))[::-1]
        return np.asarray(rates[(rates <= first) & (rates >= last)])
