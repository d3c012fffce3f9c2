"""A single lookup's warnings about a hazard, at the sites that give most cause for them."""

from fragcat_catalog.text import joined
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.places.spectrum_site import SpectrumSite
from fragcat_compute.queries.portfolio.hazards import Seen
from fragcat_compute.queries.portfolio.matching import Term
from fragcat_compute.queries.portfolio.models import Models
from fragcat_compute.queries.risks.risk_integral import Rates, RiskSettings, integrate
from fragcat_compute.queries.risks.sites import Site


def looked_up(context: Context, term: Term, site: Site) -> Rates:
    """A single lookup's rates. Its warnings are given under the curve's id."""
    own = context.aside()
    rates = integrate(own, term.model, site, RiskSettings())
    for warning in own.warnings:
        context.warn(joined(": ", [term.model.id, warning]))
    return rates


def most_doubtful(models: Models, seen: Seen) -> list[tuple[int, Term]]:
    """For each curve, the number of the site at which each kind of doubt is greatest."""
    worst: dict[tuple[str, str, str], tuple[float, int, Term]] = {}
    for (doubt, number), (score, site) in seen.extremes.items():
        term = models.terms[number]
        key = term.pinned, term.route.capacity_id if term.route else "", doubt
        if key not in worst or score > worst[key][0]:
            worst[key] = score, int(site), term
    distinct = {(key[:2], site): (site, term) for key, (__, site, term) in sorted(worst.items())}
    return [*distinct.values()]


def hazard_for(term: Term, site: SpectrumSite) -> Site:
    measure = term.model.measure
    return term.route.hazard_at(site, measure) if term.route else site.on_measure(measure)
