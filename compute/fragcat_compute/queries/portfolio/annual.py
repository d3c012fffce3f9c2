"""Annual rates and losses: from a file of many sites' curves, or from hazard records."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from fragcat_catalog.errors import InputError, blaming
from fragcat_catalog.progress import report_progress
from fragcat_catalog.text import _, joined, ngettext
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import groups_of
from fragcat_compute.queries.classes.curve_choice import Need, need_of_hazard
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.places.site_choice import read_site
from fragcat_compute.queries.portfolio.hazards import Hazards, Rows, Seen, need_of_any, position_of
from fragcat_compute.queries.portfolio.layout import Key, Layout
from fragcat_compute.queries.portfolio.models import Models
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_compute.queries.portfolio.site_curves import SiteCurves, read_site_curves
from fragcat_compute.queries.portfolio.site_matching import SiteMatcher
from fragcat_compute.queries.portfolio.tables import Given
from fragcat_compute.queries.risks.risk_integral import (
    RiskSettings,
    integrate,
)
from fragcat_compute.queries.risks.risk_warnings import HIGH_AT_FIRST_LEVEL, LARGE_SHARE
from fragcat_compute.queries.risks.sites import SiteInput
from fragcat_compute.risk.annual_rates import annual_means
from fragcat_compute.risk.many_sites import SiteIntegral, largest_drops

_STAGE = _("Preparing the curves")


class HazardFiles(Hazards):
    is_annual = True

    def __init__(
        self, context: Context, files: Sequence[Given], layout: Layout, request: PortfolioInput
    ) -> None:
        self._curves: list[SiteCurves] = []
        for given in files:
            with blaming("hazard", f"{given.name}: "):
                self._curves += read_site_curves(context, given, request)
        self._measures = [curves.measure.named for curves in self._curves]
        if len(set(self._measures)) < len(self._measures):
            raise InputError(_("Two of the hazard files are on the same measure."), "hazard")
        self.matchers = [
            SiteMatcher(c.ids, c.places, layout, request.max_distance, c.name) for c in self._curves
        ]
        for curves in self._curves:
            if count := int(np.isinf(curves.rates[:, 0]).sum()):
                context.warn(
                    ngettext(
                        "In {name}, {count:,} site has a probability of 1 at its first levels. A "
                        "saturated level has no finite rate, so it was dropped.",
                        "In {name}, {count:,} sites have a probability of 1 at their first levels. "
                        "A saturated level has no finite rate, so it was dropped.",
                        count,
                        name=curves.name,
                    )
                )

    def need(self, context: Context, key: Key) -> Need:
        return need_of_any(self._measures, _("the hazard curves"))

    def prepare(self, context: Context, models: Models) -> None:
        drops = [largest_drops(curves.rates) for curves in self._curves]
        self._integrals: list[tuple[int, SiteIntegral]] = []
        high = {}
        for number, term in enumerate(models.terms):
            report_progress(_STAGE, number, len(models.terms))
            model, at = term.model, position_of(term.model.measure, self._measures)
            with blaming("hazard"):
                levels = self._curves[at].levels * self._curves[at].measure.scale.factor_to(
                    model.measure.scale
                )
            outputs, knots = partial(models.outputs, number), models.knots(number)
            integral = SiteIntegral.of(outputs, knots, levels, drops[at], len(model.names) - 1)
            self._integrals.append((at, integral))
            if integral.at_levels[0, 0] > HIGH_AT_FIRST_LEVEL:
                high[model.id] = integral.at_levels[0, 0]
        if high:
            worst = max(high, key=high.__getitem__)
            context.warn(
                _(
                    "The rates are too low, because the hazard leaves out events below its first "
                    "level, where {count:,} of the curves are already above 1 %. {worst} is at "
                    "{percent:.0f} %. Extend the hazard to weaker intensities.",
                    count=len(high),
                    worst=worst,
                    percent=100 * high[worst],
                )
            )

    def evaluate(self, models: Models, rows: Rows, seen: Seen) -> tuple[Floats, Floats]:
        depth = models.bank.depth
        found = np.empty((depth + len(models.shares), len(rows.terms)))
        for term, part in groups_of(rows.terms):
            at, integral = self._integrals[term]
            curves, sites = self._curves[at], rows.sites[at][rows.positions[part]]
            if len(curves.rates) < len(sites):
                own = integral.annual(curves.rates)[:, sites]
            else:
                own = integral.annual(curves.rates.take(sites, axis=0))
            found[:, part] = own[:-1]
            model = models.terms[term].model
            seen.mostly_tail += int((own[-1] > LARGE_SHARE * own[len(model.names) - 1]).sum())
            ends = curves.levels[[0, -1]] * curves.measure.scale.factor_to(model.measure.scale)
            seen.lowest[term], seen.highest[term] = ends
        return found[:depth], found[depth:]


class CatalogSites(Hazards):
    """Each pair of hazard record and curve is one single lookup, with that lookup's warnings."""

    is_annual = True

    def __init__(self, site: str | None) -> None:
        self._site = site

    def need(self, context: Context, key: Key) -> Need:
        if not (self._site or key.site):
            raise InputError(_("Its site is empty."))
        return need_of_hazard(context, SiteInput(site=self._site or key.site))

    def prepare(self, context: Context, models: Models) -> None:
        depth = models.bank.depth
        self._annual = np.zeros((depth + len(models.shares), len(models.terms)))
        for number, (key, term) in enumerate(zip(models.key_of_term, models.terms, strict=True)):
            report_progress(_STAGE, number, len(models.terms))
            settings, own = RiskSettings(site=self._site or key.site), context.aside()
            site = read_site(own, settings, term.model.measure, term.model.id)
            rates = integrate(own, term.model, site, settings).annual
            if term.parts:
                outputs = partial(models.outputs, number)
                self._annual[:, number] = annual_means(
                    outputs, models.knots(number), site.curve, math.inf
                )
            self._annual[: len(rates), number] = rates
            for warning in own.warnings:
                context.warn(joined(": ", [term.model.id, warning]))

    def evaluate(self, models: Models, rows: Rows, seen: Seen) -> tuple[Floats, Floats]:
        found = self._annual.take(rows.terms, axis=1)
        return found[: models.bank.depth], found[models.bank.depth :]
