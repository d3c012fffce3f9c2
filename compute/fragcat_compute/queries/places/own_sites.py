"""A user's own site with a spectrum: typed in, or from hazard records on several measures."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from fragcat_catalog.errors import AmbiguousError, Candidate, InputError, blaming, first_few, quoted
from fragcat_catalog.fields import require_rising
from fragcat_catalog.ids import id_key
from fragcat_catalog.measures import Measure
from fragcat_catalog.records import Hazard
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _
from fragcat_compute.hazard import hazard_curves
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.places.spectrum_site import SpectrumSite, UniformHazard
from fragcat_compute.queries.risks.sites import SiteDescription, TypedSpectrum, site_of

TYPED_SPECTRA = "the typed spectra"
_MOST_RECORDS = 500
_LAST_PART = re.compile(r"\.(?:[^.()]*\([^()]*\)|[^.]*)$")
# Each of the spectrum's values, and the measures that can give it, the best first.
_MEASURES = {
    "pga": [Measure(name="PGA", unit="g")],
    "sa_short": [Measure(name="SA", period=period, unit="g") for period in (0.2, 0.3)],
    "sa_1s": [Measure(name="SA", period=1, unit="g")],
}


def typed_site(spectra: Sequence[TypedSpectrum]) -> SpectrumSite:
    rows = sorted(spectra, key=lambda row: row.return_period)
    periods = [row.return_period for row in rows]
    columns = {name: [getattr(row, name) for row in rows] for name in _MEASURES}
    if not any(columns["pga"]):
        del columns["pga"]
    with blaming("spectra"):
        if len(rows) < 2:
            raise InputError(_("Give the spectrum at two or more return periods."))
        require_rising(periods, "return periods")
        if None in columns.get("pga", []):
            raise InputError(_("Give the PGA at every return period, or at none."))
        for values in columns.values():
            require_rising(values, "accelerations")
    warnings = []
    if any(row.sa_short < max(row.pga or 0, row.sa_1s / 1.5) for row in rows):
        warnings.append(
            _("Ss is seldom below PGA or far below S1. Check that the order is PGA, Ss and S1.")
        )
    rates = 1 / np.array(periods)
    curves = UniformHazard(
        {n: hazard_curves.tabulated(np.array(v), rates) for n, v in columns.items()}
    )
    about = SiteDescription(name=TYPED_SPECTRA)
    return SpectrumSite(about, lambda at, _soil: curves.spectra(at), rates, warnings=warnings)


def site_name_of(record_id: str) -> str:
    """`la.-118.25_34.05.SA(0.2)` is a curve of the site `la.-118.25_34.05`."""
    return _LAST_PART.sub("", record_id)


def sites_with_spectra(ids: Iterable[str]) -> list[str]:
    """Going by the ids that an import gives."""
    endings = defaultdict(set)
    for record_id in ids:
        name = site_name_of(record_id)
        endings[name].add(record_id[len(name) + 1 :].upper())
    return [
        name for name, own in endings.items() if "SA(1)" in own and own & {"SA(0.2)", "SA(0.3)"}
    ]


def imported_site(context: Context, name: str) -> SpectrumSite | None:
    """The site whose curves have ids that begin with the name, if there are several curves."""
    start = f"{id_key(name)}."
    ids = [one.id for one in context.pinned(Hazard) if id_key(one.id).startswith(start)]
    ids = ids or context.reader.ids_beginning(start, "hazard", _MOST_RECORDS)
    ids = [one for one in ids if id_key(site_name_of(one)) == id_key(name)] or ids
    if len(ids) < 2:
        return None
    names = list({id_key(site): site for site in map(site_name_of, ids)}.values())
    if len(names) > 1:
        choices = (sites_with_spectra(ids) or ids)[:20]
        candidates = [Candidate(id=one, name=one, inputs={"site": one}) for one in choices]
        raise AmbiguousError(
            _("{name} holds several sites. Choose one.", name=quoted(name)), "site", candidates
        )
    return _of_records(names[0], [context.use(one, Hazard, "site") for one in ids])


def _of_records(name: str, records: Sequence[Revision[Hazard]]) -> SpectrumSite:
    ids = first_few([one.id for one in records])
    locations = {one.content.location for one in records if one.content.location}
    if len({one.content.measure.named for one in records}) < len(records) or len(locations) > 1:
        raise InputError(
            _(
                "{ids} repeat a measure or lie apart, so they are not one site. Name one of them.",
                ids=ids,
            ),
            "site",
        )
    tables = [one for one in records if one.content.curve.form == "tabulated"]
    used = {
        key: (one, measure)
        for key, measures in _MEASURES.items()
        for measure in reversed(measures)
        for one in tables
        if one.content.measure.named.matches(measure.named)
    }
    if not {"sa_short", "sa_1s"} <= used.keys():
        raise InputError(
            _(
                "A spectrum needs tabulated curves on SA(1.0), and on SA(0.2) or SA(0.3). Import "
                "them into the same collection, or name one of {ids}.",
                ids=ids,
            ),
            "site",
        )
    sites = {key: site_of(one.id, one.content, measure) for key, (one, measure) in used.items()}
    curves = UniformHazard({key: site.curve for key, site in sites.items()})
    location = next(iter(locations), None)
    about = SiteDescription(
        name=name,
        latitude=location and location.latitude,
        longitude=location and location.longitude,
        source=_("its own curves, with {measure} as Ss", measure=used["sa_short"][1]),
    )
    return SpectrumSite(
        about,
        lambda rates, _soil: curves.spectra(rates),
        curves.data_rates(),
        own_records=records,
        warnings=[site.warning for site in sites.values() if site.warning],
    )
