"""Annual rates and losses at many sites that each have a spectrum at every return period."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import BLOCK, Indices, groups_of
from fragcat_compute.forms.lognormal import Lognormal
from fragcat_compute.hazard.response_hazard import sampling_rates
from fragcat_compute.hazard.site_spectra import Spectra
from fragcat_compute.queries.classes.hazus_route import warn_of_double_scatter
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.earthquakes.buildings import G
from fragcat_compute.queries.earthquakes.hazus_response import displacement_under, response_on
from fragcat_compute.queries.portfolio.hazards import ENDS, Seen
from fragcat_compute.queries.portfolio.matching import Term
from fragcat_compute.queries.portfolio.models import Models
from fragcat_compute.queries.risks.risk_warnings import LARGE_SHARE
from fragcat_compute.risk.many_responses import events_of

_SMOOTH_POINTS, _OTHER_POINTS = 2, 12


@dataclass(frozen=True)
class SampledSite:
    rates: Floats
    spectra: Spectra
    first_rate: float
    last_rate: float
    """The rates at which its data start and end."""

    @classmethod
    def of(cls, data_rates: Floats, spectra: Callable[[Floats], Spectra]) -> "SampledSite":
        rates = sampling_rates(data_rates)
        return cls(rates, spectra(rates), data_rates[0], data_rates[-1])


def warn_if_by_hazus(context: Context, models: Models) -> None:
    if any(term.route for term in models.terms):
        warn_of_double_scatter(context)


def _stacked(rows: Sequence[Floats | float], lengths: Sequence[int]) -> Floats:
    """A short row repeats its last value, which adds no event."""
    found = np.empty((len(rows), max(lengths)))
    for own, row, length in zip(found, rows, lengths, strict=True):
        own[:length] = row
        own[length:] = own[length - 1]
    return found


class SpectrumRisk:
    """The sites of one chunk, side by side."""

    def __init__(self, sites: Sequence[SampledSite]) -> None:
        lengths, each = [len(site.rates) for site in sites], [site.spectra for site in sites]
        self._rates = _stacked([site.rates for site in sites], lengths)
        self._ends = np.array([(site.first_rate, site.last_rate) for site in sites])
        self._rise_shares = np.array([[one.rise_share] for one in each])
        self._spectra = [
            _stacked([getattr(one, name) for one in each], lengths)
            for name in ("pga", "sa_short", "sa_1s", "long_period")
        ]

    def annual(
        self, models: Models, terms: Indices, sites: Indices, names: Indices, seen: Seen
    ) -> Floats:
        """The exceedances and the shares, by `ENDS` and by asset. `names` number the sites."""
        found = np.empty((models.bank.depth + len(models.shares), len(ENDS), len(terms)))
        step = max(BLOCK // self._rates.shape[1], 1)
        for term, rows in groups_of(terms):
            own, which = np.unique(sites[rows], return_inverse=True)
            parts = [self._at(models, term, own[at : at + step]) for at in range(0, len(own), step)]
            means, tails, at_first = (
                np.concatenate(one, axis=-1) for one in zip(*parts, strict=True)
            )
            found[..., rows] = means[..., which]
            seen.mostly_tail += int((tails[which] > LARGE_SHARE).sum())
            seen.note("extrapolated", term, tails, names[own])
            seen.note("frequent", term, at_first, names[own])
        return found

    def _at(self, models: Models, number: int, sites: Indices) -> tuple[Floats, Floats, Floats]:
        """With the tail's share of the worst state's rate, and the mildest state at the start."""
        term = models.terms[number]
        is_smooth = all(isinstance(form, Lognormal) for form in term.model.curves.forms)
        intensity, weights, rates = events_of(
            self._rates[sites],
            self._responses(term, sites),
            _SMOOTH_POINTS
            if is_smooth and term.model.curves.no_damage_limit <= 0
            else _OTHER_POINTS,
        )
        values = models.outputs(number, intensity)
        first, last = self._ends[sites].T[:, :, None]
        counted = [weights * (rates < first), weights, weights * (rates < last)]
        answer, high, tail = (np.einsum("osq,sq->os", values, one) for one in counted)
        worst = len(term.model.names) - 1
        share = tail[worst] / np.maximum(answer[worst], 1e-300)
        at_first = values[0, np.arange(len(sites)), (rates < first).argmax(axis=1)]
        return np.stack([answer, answer, high], axis=1), share, at_first

    def _responses(self, term: Term, sites: Indices) -> Floats:
        pga, short, long, long_period = (one[sites] for one in self._spectra)
        rise: Any = self._rise_shares[sites]
        spectra, measure = Spectra(pga, short, long, long_period, rise), term.model.measure
        if term.route is None:
            return spectra.at(measure.period or 0) * G.factor_to(measure.scale)
        sd = np.where(np.isfinite(short + long), displacement_under(term.route.model, spectra), 0)
        return response_on(term.route.model, measure, sd)
