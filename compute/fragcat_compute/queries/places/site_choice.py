"""The site that a request means, however it was given."""

from dataclasses import replace

from fragcat_catalog.errors import (
    AmbiguousError,
    Candidate,
    InputError,
    NotFoundError,
    listed,
    quoted,
)
from fragcat_catalog.measures import Measure, peril_of_measure
from fragcat_catalog.records import HazardMap
from fragcat_catalog.records.hazard_map import CurveModel, SiteClass
from fragcat_catalog.text import _, coded, joined, term
from fragcat_compute.hazard.site_spectra import american_spectra
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.places.finding import find_place, is_a_place
from fragcat_compute.queries.places.map_sites import site_on_map, soil_factors
from fragcat_compute.queries.places.own_sites import imported_site, typed_site
from fragcat_compute.queries.places.spectrum_site import SpectrumSite, is_on_the_spectrum
from fragcat_compute.queries.risks.sites import (
    Site,
    SiteDescription,
    SiteInput,
    measure_mismatch,
    read_one_curve,
)

SOIL_FACTORS_FOR_OWN_SITES = "usa.hazard-map"


def read_site(context: Context, request: SiteInput, measure: Measure, curve_id: str) -> Site:
    """The site's hazard on a curve's measure."""
    site = spectrum_site(context, request)
    if site is None:
        return read_one_curve(context, request, measure, curve_id)
    if (named := request.typed_measure()) and not named.matches(measure.named):
        raise measure_mismatch("The typed hazard", named, curve_id, measure, "measure")
    if peril_of_measure(measure.name) not in (None, "earthquake"):
        raise only_earthquakes(measure, request.hazard_field)
    if not is_on_the_spectrum(measure):
        raise InputError(
            coded(
                "measure-mismatch",
                _(
                    "{curve_id} is on {measure}, but the site's spectrum gives only PGA and SA. "
                    "Measures do not convert: use a curve on one of those, or a class with a "
                    "capacity curve.",
                    curve_id=term("site", curve_id),
                    measure=measure,
                ),
            ),
            request.hazard_field,
        )
    return site.on_measure(measure)


def only_earthquakes(measure: Measure, field: str) -> InputError:
    said = _(
        "A place has earthquake hazard only. Give the {measure} itself, or a hazard curve of it "
        "in {--site}.",
        measure=measure,
    )
    return InputError(coded("measure-mismatch", said), field)


def described_site(context: Context, request: SiteInput) -> SiteDescription | None:
    site = spectrum_site(context, request)
    return site.about if site else None


def spectrum_site(context: Context, request: SiteInput) -> SpectrumSite | None:
    """The site on its soil, with its warnings given. None if the hazard is a single curve."""
    key = ("site", request.place, request.site, request.spectra)
    site = context.once(key, lambda: _without_soil(context, request))
    if site is None:
        if request.site_class:
            raise InputError(
                _(
                    "A site class needs a place or a spectrum. A single hazard curve is used as "
                    "it is."
                ),
                "site_class",
            )
        if request.site and request.measure:
            raise InputError(
                _("A measure goes with typed hazard points, and there are none."), "measure"
            )
        return None
    for warning in site.warnings:
        context.warn(warning)
    if site.hazard_map is None:
        return _own_site_on_soil(context, site, request.site_class) if request.site_class else site

    record = site.hazard_map.content
    soil = _site_class(record, request.site_class or record.default_site_class)
    if request.site_class is None:
        said = _(
            "No site class was given, so {name} ({ground}) is assumed. The soil can change the "
            "risk several times over.",
            name=soil.name,
            ground=term("ground", soil.ground),
        )
        context.warn(coded("assumed-site-class", said))
    is_assumed = request.site_class is None
    return context.once(
        (site, soil.name, is_assumed), lambda: _with_soil(site, soil, is_assumed=is_assumed)
    )


def _without_soil(context: Context, request: SiteInput) -> SpectrumSite | None:
    if request.place:
        return site_on_map(find_place(context, request.place))
    if request.spectra:
        return typed_site(request.spectra)
    if request.site is None:
        return None
    try:
        context.peek(request.site)
    except NotFoundError as error:
        if own := imported_site(context, request.site):
            return own
        if is_a_place(context, request.site):
            try:
                return site_on_map(find_place(context, request.site))
            except AmbiguousError as several:
                several.field = "site"
                for candidate in several.candidates:
                    candidate.inputs = {"site": candidate.name}
                raise
        error.field = "site"
        raise
    return None


def _site_class(record: HazardMap, typed: str) -> SiteClass:
    found = next((c for c in record.site_classes if c.name.casefold() == typed.casefold()), None)
    if found and not found.needs_study:
        return found
    problem = (
        _(
            "The site class {name} needs a study of the site, whose spectra you can then type.",
            name=found.name,
        )
        if found
        else _("There is no site class {typed} here.", typed=quoted(typed))
    )
    candidates = [
        Candidate(
            id=one.name,
            name=joined(": ", [one.name, term("ground", one.ground)]),
            inputs={"site_class": one.name},
        )
        for one in record.site_classes
        if not one.needs_study
    ]
    raise AmbiguousError(
        _(
            "{problem} The site classes with a spectrum are {names}.",
            problem=problem,
            names=listed(record.usable_site_classes),
        ),
        "site_class",
        candidates,
    )


def _with_soil(site: SpectrumSite, soil: SiteClass, *, is_assumed: bool) -> SpectrumSite:
    stated = {"site_class": soil.name, "ground": soil.ground, "is_site_class_assumed": is_assumed}
    return replace(site, about=site.about.model_copy(update=stated))


def _own_site_on_soil(context: Context, site: SpectrumSite, typed: str) -> SpectrumSite:
    factors = context.use(SOIL_FACTORS_FOR_OWN_SITES, HazardMap, "site_class")
    if not isinstance(model := factors.content.model, CurveModel):
        raise InputError(
            _("{pinned} no longer holds ASCE 7's soil factors.", pinned=factors.pinned),
            "site_class",
        )
    soil = _site_class(factors.content, typed)
    context.warn(
        _(
            "The site's values were taken as those on rock (Vs30 = 760 m/s), and given the soil "
            "factors of ASCE 7-10 for class {name}. If they include the soil already, leave the "
            "site class out.",
            name=soil.name,
        )
    )
    amplified = replace(
        site,
        on_soil=lambda rates, name: american_spectra(
            site.on_soil(rates, None), *soil_factors(model, name)
        ),
    )
    return _with_soil(amplified, soil, is_assumed=False)
