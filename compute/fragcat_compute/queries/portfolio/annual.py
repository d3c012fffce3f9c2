"""Annual rates and losses from files of many sites' hazard curves."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from fragcat_catalog.errors import InputError, blaming
from fragcat_catalog.measures import Measure
from fragcat_catalog.progress import report_progress
from fragcat_catalog.text import _, ngettext
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import Indices, groups_of
from fragcat_compute.hazard.hazard_curves import tabulated
from fragcat_compute.hazard.site_spectra import Spectra
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.earthquakes.buildings import G
from fragcat_compute.queries.places.spectrum_site import SpectrumSite, UniformHazard
from fragcat_compute.queries.portfolio.catalog_sites import PREPARING
from fragcat_compute.queries.portfolio.doubts import hazard_for, looked_up, most_doubtful
from fragcat_compute.queries.portfolio.finding import Wanted
from fragcat_compute.queries.portfolio.hazards import (
    ENDS,
    FLOOD_DEPTH,
    Hazards,
    Rows,
    Seen,
    need_of_any,
    position_of,
    spectrum_among,
)
from fragcat_compute.queries.portfolio.layout import FLOOR, Key, Layout
from fragcat_compute.queries.portfolio.models import Models
from fragcat_compute.queries.portfolio.openquake_sums import openquake_sum
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_compute.queries.portfolio.site_curves import SiteCurves, read_site_curves
from fragcat_compute.queries.portfolio.site_matching import Examples, SiteMatcher
from fragcat_compute.queries.portfolio.spectrum_risk import (
    SampledSite,
    SpectrumRisk,
    warn_if_by_hazus,
)
from fragcat_compute.queries.portfolio.tables import Given
from fragcat_compute.queries.risks.risk_warnings import LARGE_SHARE
from fragcat_compute.queries.risks.sites import Site, SiteDescription
from fragcat_compute.risk.many_sites import FrequentEvents, SiteIntegral, largest_drops
from fragcat_compute.risk.openquake_rule import DamageSum, Interpolation, LossSum

_Integral = SiteIntegral | DamageSum | LossSum
_NO_HAZARD = SampledSite(np.array([1, 0.1]), Spectra(*np.zeros((3, 2))), 1, 1)


class HazardFiles(Hazards):
    is_annual = True

    def __init__(
        self, context: Context, files: Sequence[Given], layout: Layout, request: PortfolioInput
    ) -> None:
        self._curves: list[SiteCurves] = []
        for given in files:
            with blaming("hazard", f"{given.name}: "):
                self._curves += read_site_curves(context, given, request)
        self.measures = [curves.measure.named for curves in self._curves]
        if len(set(self.measures)) < len(self.measures):
            raise InputError(_("Two of the hazard files are on the same measure."), "hazard")
        matchers = [
            SiteMatcher(context, c.sites, layout, request.max_distance) for c in self._curves
        ]
        self.matchers, self.notes = matchers, [matcher.note for matcher in matchers]
        self._request, self._is_exact = request, request.rule == "exact"
        # As for an imported site, whose Ss is its curve at 0.2 s if it has one.
        self._spectrum = spectrum_among(self.measures, (0.2, 0.3)) if self._is_exact else None
        self.has_spectrum = bool(self._spectrum) and not context.follows("portfolio-pga")
        self.keyed = (FLOOR,) * any(one.name == FLOOD_DEPTH for one in self.measures)
        for curves in self._curves:
            if count := int(np.isinf(curves.rates[:, 0]).sum()):
                context.warn(
                    ngettext(
                        "In {name}, {count:,} site has a probability of 1 at its first levels. A "
                        "saturated level has no finite rate, so it was dropped.",
                        "In {name}, {count:,} sites have a probability of 1 at their first levels. "
                        "A saturated level has no finite rate, so it was dropped.",
                        count,
                        name=curves.sites.name,
                    )
                )

    def wanted(self, context: Context, key: Key) -> Wanted:
        return Wanted(need_of_any(self.measures, _("the hazard curves")), self.has_spectrum)

    def _levels(self, models: Models, term: int, at: int) -> Floats:
        """In the unit of the term's curve."""
        curves, measure = self._curves[at], models.terms[term].model.measure
        with blaming("hazard"):
            return curves.levels * curves.measure.scale.factor_to(measure.scale)

    def _integral(self, context: Context, models: Models, term: int, at: int) -> _Integral:
        worst = len(models.terms[term].model.names) - 1
        outputs, levels = partial(models.outputs, term), self._levels(models, term, at)
        if not self._is_exact:
            hazard = Interpolation(levels, self._curves[at].years)
            return openquake_sum(context, models, term, hazard, self._request)
        return SiteIntegral.of(outputs, models.knots(term), levels, self._drops[at], worst)

    def prepare(self, context: Context, models: Models, examples: Examples) -> None:
        self._drops = [largest_drops(curves.rates) for curves in self._curves]
        firsts = [np.unique(_first_levels(curves.rates)).tolist() for curves in self._curves]
        self._by_hazus = np.array([term.route is not None for term in models.terms])
        self._integrals: dict[int, tuple[int, _Integral, dict[int, FrequentEvents]]] = {}
        for number, term in enumerate(models.terms):
            report_progress(PREPARING, number, len(models.terms))
            if term.route:
                continue
            at = position_of(term.model.measure, self.measures)
            outputs, levels = partial(models.outputs, number), self._levels(models, number, at)
            frequent = {
                first: FrequentEvents.of(outputs, models.knots(number), levels, first)
                for first in (firsts[at] if self._is_exact else ())
            }
            self._integrals[number] = at, self._integral(context, models, number, at), frequent
        warn_if_by_hazus(context, models)

    def evaluate(self, models: Models, rows: Rows, seen: Seen) -> tuple[Floats, Floats]:
        depth, ends = models.bank.depth, len(ENDS) if self._is_exact else 1
        found = np.empty((depth + len(models.shares), ends, len(rows.terms)))
        for term, part in groups_of(rows.terms):
            if self._by_hazus[term]:
                continue
            at, integral, frequent = self._integrals[term]
            rates, sites = self._curves[at].rates, rows.sites[at][rows.positions[part]]
            which: Indices | slice = sites
            if len(rates) >= len(sites):
                rates, which = rates.take(sites, axis=0), slice(None)
            own = integral.annual(rates)[:, which]
            found[..., part] = own[:-1, None]
            if frequent:
                added = np.empty((len(found), len(rates)))
                for first, some in groups_of(_first_levels(rates)):
                    added[:, some] = frequent[first].annual(rates[some])
                found[:, -1, part] += added[:, which]
            worst = len(models.terms[term].model.names) - 1
            seen.mostly_tail += int((own[-1] > LARGE_SHARE * own[worst]).sum())
            seen.note("extrapolated", term, own[-1] / np.maximum(own[worst], 1e-300), sites)
            seen.note("frequent", term, own[0], sites)
            seen.note("rare", term, -own[0], sites)
        if self._spectrum and len(part := np.flatnonzero(self._by_hazus[rows.terms])):
            both = np.stack([rows.sites[at][rows.positions[part]] for at in self._spectrum])
            pairs, which = np.unique(both, axis=1, return_inverse=True)
            numbers = np.asarray(np.ravel_multi_index(pairs, self._site_counts))
            risk = SpectrumRisk([self._sampled(pair) for pair in pairs.T])
            found[..., part] = risk.annual(models, rows.terms[part], which.ravel(), numbers, seen)
        return found[:depth], found[depth:]

    @property
    def _site_counts(self) -> list[int]:
        return [len(self._curves[at].rates) for at in self._spectrum or ()]

    def conclude(self, context: Context, models: Models, seen: Seen) -> None:
        for number, term in most_doubtful(models, seen):
            if term.route is None:
                looked_up(context, term, self._site(term.model.measure, number))
            elif hazard := self._uniform(np.array(np.unravel_index(number, self._site_counts))):
                about, rates = SiteDescription(name=str(number)), hazard.data_rates()
                site = SpectrumSite(about, partial(_on_any_soil, hazard), rates)
                looked_up(context, term, hazard_for(term, site))

    def _site(self, measure: Measure, number: int) -> Site:
        curves = self._curves[position_of(measure, self.measures)]
        is_kept = np.isfinite(curves.rates[number])
        levels = curves.levels[is_kept] * curves.measure.scale.factor_to(measure.scale)
        rates = curves.rates[number][is_kept]
        table = np.r_[0 if curves.starts_at_zero else levels[0], levels[1:]], rates
        curve = tabulated(levels, rates)
        return Site(curves.sites.name, curve, table, levels[-1], None, data_rates=rates)

    def _sampled(self, sites: Indices) -> SampledSite:
        hazard = self._uniform(sites)
        return SampledSite.of(hazard.data_rates(), hazard.spectra) if hazard else _NO_HAZARD

    def _uniform(self, sites: Indices) -> UniformHazard | None:
        """The uniform-hazard spectra of a site, from its row in the files of Ss and of S1."""
        tables = {}
        for name, at, site in zip(("sa_short", "sa_1s"), self._spectrum or (), sites, strict=True):
            curves = self._curves[at]
            rates, levels = curves.rates[site], curves.levels * curves.measure.scale.factor_to(G)
            if not (rates[np.isfinite(rates)][1:] > 0).any():
                return None
            tables[name] = tabulated(levels[np.isfinite(rates)], rates[np.isfinite(rates)])
        return UniformHazard(tables)


def _on_any_soil(hazard: UniformHazard, rates: Floats, _soil: str | None) -> Spectra:
    return hazard.spectra(rates)


def _first_levels(rates: Floats) -> Indices:
    return np.asarray(np.isinf(rates).sum(axis=1))
