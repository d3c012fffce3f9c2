"""Annual rates and losses at sites that the catalog has: hazard records, or one place."""

import math
from functools import partial

import numpy as np

from fragcat_catalog.errors import InputError, listed
from fragcat_catalog.progress import report_progress
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.queries.classes.curve_choice import Need, need_of_hazard, need_of_measure
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.places.site_choice import read_site, spectrum_site
from fragcat_compute.queries.places.spectrum_site import is_on_the_spectrum
from fragcat_compute.queries.portfolio.doubts import looked_up
from fragcat_compute.queries.portfolio.finding import Wanted
from fragcat_compute.queries.portfolio.hazards import ENDS, FLOOD_DEPTH, Hazards, Rows, Seen
from fragcat_compute.queries.portfolio.layout import FLOOR, Key
from fragcat_compute.queries.portfolio.models import Models
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_compute.queries.portfolio.site_matching import Examples
from fragcat_compute.queries.risks.hazard_range import ANSWER, HIGH, LOW, Events
from fragcat_compute.queries.risks.risk_integral import Rates
from fragcat_compute.queries.risks.sites import Site, SiteInput
from fragcat_compute.risk.annual_rates import annual_means_from

PREPARING = _("Preparing the curves")


def wanted_of_a_spectrum(measure: str | None) -> Wanted:
    """Naming a measure chooses that curve of a class, in place of the Hazus method."""
    if named := SiteInput(place="-", measure=measure).typed_measure():
        return Wanted(need_of_measure(named, "measure"), False)
    return Wanted(Need(is_on_the_spectrum, listed(["PGA", "SA"], "or"), "site"), True)


class CatalogSites(Hazards):
    """Each pair of site and curve is one single lookup, with that lookup's warnings."""

    is_annual = True

    def __init__(self, context: Context, request: PortfolioInput) -> None:
        self._site, self._soil, self._measure = request.site, request.site_class, request.measure
        self.keyed = (FLOOR,) if request.site else ("site", FLOOR)
        if request.site and (site := spectrum_site(context, self._asked(request.site))):
            self.has_spectrum = not request.measure
            self.code_rule = site.hazard_map.content.code_rule if site.hazard_map else None
            self.keyed = ()
        elif request.site:
            need_of_hazard(context, SiteInput(site=request.site))
            self.measures = [context.peek(request.site).content.measure.named]  # type: ignore[union-attr]
            self.keyed = (FLOOR,) * (self.measures[0].name == FLOOD_DEPTH)

    @property
    def read_as(self) -> dict[str, str]:
        return {} if self._site else {"site": "site"}

    def _asked(self, site: str) -> SiteInput:
        return SiteInput(site=self._site or site, site_class=self._soil)

    def wanted(self, context: Context, key: Key) -> Wanted:
        if not (self._site or key.site):
            raise InputError(_("Its site is empty."))
        if spectrum_site(context, self._asked(key.site)):
            return wanted_of_a_spectrum(self._measure)
        return Wanted(need_of_hazard(context, self._asked(key.site)), False)

    def prepare(self, context: Context, models: Models, examples: Examples) -> None:
        size = models.bank.depth + len(models.shares)
        self._annual = np.zeros((size, len(ENDS), len(models.terms)))
        known: dict[object, tuple[Site, Rates]] = {}
        for number, term in enumerate(models.terms):
            report_progress(PREPARING, number, len(models.terms))
            if (
                key := (term.pinned, term.site, term.route and term.route.capacity_id)
            ) not in known:
                asked, measure = self._asked(term.site), term.model.measure
                site = (
                    term.route.site(context, asked, measure)
                    if term.route
                    else read_site(context, asked, measure, term.model.id)
                )
                known[key] = site, looked_up(context, term, site)
            site, rates = known[key]
            events = Events.at(site)
            ends = [ANSWER, LOW, HIGH]
            if term.parts or term.floor_m:
                outputs, knots = partial(models.outputs, number), models.knots(number)
                self._annual[..., number] = annual_means_from(
                    events.starts[ends], outputs, knots, events.hazard, math.inf
                )
            if not term.floor_m:
                self._annual[: len(rates.annual), :, number] = rates.by_start[:, ends]
            if events.first_return_period is None:
                self._annual[:, 1:, number] = np.nan
        if np.isnan(self._annual[0, 1]).all():
            self._annual = self._annual[:, :1]

    def evaluate(self, models: Models, rows: Rows, seen: Seen) -> tuple[Floats, Floats]:
        found = self._annual.take(rows.terms, axis=2)
        return found[: models.bank.depth], found[models.bank.depth :]
