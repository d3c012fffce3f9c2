"""A building as its owner knows it: every class, code level and soil that fits, side by side."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from statistics import median
from typing import Annotated, Literal

from fragcat_catalog.errors import AmbiguousError, InputError, Message
from fragcat_catalog.fields import Frozen
from fragcat_catalog.inputs import Asked
from fragcat_catalog.progress import report_progress
from fragcat_catalog.records.names import record_name
from fragcat_catalog.text import _, coded
from fragcat_catalog.validating import validated
from fragcat_compute.queries.classes.building_choice import BuildingInput
from fragcat_compute.queries.classes.class_choice import Class, fitting_classes
from fragcat_compute.queries.classes.class_model import ClassModel, class_model
from fragcat_compute.queries.classes.code_levels import AgeInput
from fragcat_compute.queries.classes.lookup_input import LookupInput
from fragcat_compute.queries.classes.outlook import (
    Outlook,
    OutlookFigures,
    OutlookRange,
    outlook_by_soil,
)
from fragcat_compute.queries.context import Context, attributed
from fragcat_compute.queries.declaration import Query, QueryInput, QueryResult
from fragcat_compute.queries.earlier_rules import EarlierRules
from fragcat_compute.queries.inputs import Amount, Years
from fragcat_compute.queries.places.place import Soil, site_with_spectrum
from fragcat_compute.queries.risks.hazard_range import FREQUENT_EVENTS
from fragcat_compute.queries.risks.risk_warnings import LARGE_SHARE
from fragcat_compute.queries.risks.sites import EXAMPLE_PLACE, SiteDescription, SpectrumInput

MAX_ALTERNATIVES = 60


class OwnersInput(BuildingInput, EarlierRules, SpectrumInput, QueryInput):
    value: Annotated[Amount | None, Asked(_("Replacement value"))] = None
    """The building's replacement value, in any currency. Without it, the loss is a share of the
    value."""
    years: Annotated[Years, Asked(_("Years"))] = 50
    """The span of time that the probabilities are for, in years."""


class Alternative(Frozen):
    building_class: str
    name: Message
    scheme: str | None = None
    code: str | None = None
    system: str | None = None
    code_level: str | None = None
    outlook: Outlook
    """On the site class that was given or assumed."""
    by_site_class: list[Outlook]
    """On every site class, when none was given."""
    records: list[str]
    """Its own, without those of the site."""


class Span(Frozen):
    low: float
    high: float


class Unknown(Frozen):
    unknown: Literal["soil", "building class", "code level"]
    factor: float
    """How many times the highest risk is the lowest as it varies: the median over the rest."""


class BuildingResult(QueryResult):
    place: SiteDescription
    years: float
    heavy_damage_probability: Span | None = None
    """Over the alternatives, on the site class that was given or assumed."""
    heavy_damage_probability_on_any_soil: Span | None = None
    annual_loss_ratio: Span | None = None
    annual_loss: Span | None = None
    frequent_events_add: float
    """The most that events more frequent than the data could add to heavy damage, as a share."""
    range: OutlookRange
    """From the lowest low end of any alternative to the highest high end."""
    worth_finding_out: list[Unknown]
    """What is not known, from the one that matters most."""
    site_classes: list[Soil]
    alternatives: list[Alternative]
    """From the highest risk down."""
    code_level_why: list[Message]
    notes: list[Message]


def _models(context: Context, request: OwnersInput, found: Class) -> Iterator[ClassModel]:
    """The class at each code level that the request leaves open."""
    described = {"building_class": found.pinned, "material": None, "system": None, "scheme": None}
    own = validated(LookupInput, dict(request) | described)
    try:
        yield class_model(context, own)
    except AmbiguousError as error:
        is_open = {"code_level": request.code_level is None, "ubc_zone": request.ubc_zone is None}
        if not is_open.get(error.field or ""):
            raise
        if request.year_built:
            context.warn(
                _(
                    "The year gives a code level only with the UBC zone, so each level that it "
                    "could give is shown."
                )
                if error.field == "ubc_zone"
                else _("The year gives no code level here, so every level is shown.")
            )
        unused = dict.fromkeys(AgeInput.model_fields) if error.field == "code_level" else {}
        by_level = {}
        for candidate in error.candidates:
            with suppress(AmbiguousError):  # A rule may have no row for one of its zones.
                model = class_model(context, own.model_copy(update=candidate.inputs | unused))
                by_level[model.building.code_level] = model
        if not by_level:
            raise
        yield from by_level.values()


def _usable_models(context: Context, request: OwnersInput) -> list[ClassModel]:
    classes = fitting_classes(context, request)
    models: list[ClassModel] = []
    refusals: dict[str, InputError] = {}
    for found in classes:
        try:
            models += list(_models(context, request, found))
        except InputError as error:
            refusals[found.id] = error
        if len(models) > MAX_ALTERNATIVES:
            raise InputError(
                _(
                    "More than {most} classes and code levels fit. Give the material, the system "
                    "or the year.",
                    most=MAX_ALTERNATIVES,
                ),
                "material",
            )
    if not models:
        raise next(iter(refusals.values()))
    for class_id, refusal in refusals.items():
        context.warn(_("{class_id} is left out. {refusal}", class_id=class_id, refusal=refusal))
    return models


def _alternative(model: ClassModel, outlooks: list[Outlook], site_class: str | None) -> Alternative:
    revision = model.building.choice.revision
    return Alternative(
        building_class=revision.pinned,
        name=record_name(revision.content),
        **revision.content.asset.model_dump(include={"scheme", "code", "system"}),
        code_level=model.building.code_level,
        outlook=next(one for one in outlooks if one.site_class == site_class),
        by_site_class=outlooks,
        records=model.records,
    )


def span_of(values: Iterable[float | None]) -> Span | None:
    known = [value for value in values if value is not None]
    return Span(low=min(known), high=max(known)) if known else None


def _worth_finding_out(alternatives: list[Alternative]) -> list[Unknown]:
    is_level_open = len({one.building_class for one in alternatives}) < len(alternatives)
    of_class, of_scheme = defaultdict(list), defaultdict(list)
    for one in alternatives:
        of_class[one.building_class].append(one.outlook)
        # No survey can settle which scheme's curves are right, so classes compare within one.
        of_scheme[one.scheme, one.code_level if is_level_open else None].append(one.outlook)
    groups = {
        "soil": [one.by_site_class for one in alternatives],
        "building class": [*of_scheme.values()],
        "code level": [*of_class.values()],
    }
    found = []
    for unknown, each in groups.items():
        spans = [span_of(o.heavy_damage_probability for o in group) for group in each if group[1:]]
        if factors := [span.high / span.low for span in spans if span and span.low > 1e-100]:
            found.append(validated(Unknown, {"unknown": unknown, "factor": median(factors)}))
    return sorted(found, key=lambda one: -one.factor)


def _range(outlooks: list[Outlook]) -> OutlookRange:
    steps = [step for one in outlooks for step in one.range.steps]
    spans = {
        name: span_of(getattr(one, name) for one in steps) for name in OutlookFigures.model_fields
    }
    ends = [
        OutlookFigures(**{name: getattr(span, end) for name, span in spans.items() if span})
        for end in ("low", "high")
    ]
    return OutlookRange.over(ends, outlooks[0].range.first_return_period)


def _answer(context: Context, request: OwnersInput) -> BuildingResult:
    site = site_with_spectrum(context, request)
    models, alternatives = _usable_models(context, request), []
    shared = validated(LookupInput, dict(request))
    for done, model in enumerate(models):
        report_progress(_("Comparing"), done, len(models))
        outlooks = outlook_by_soil(context, shared, model)
        alternatives.append(_alternative(model, outlooks, site.about.site_class))
    alternatives.sort(key=lambda one: -(one.outlook.heavy_damage_probability or 0))

    main = [one.outlook for one in alternatives]
    if (beyond := max(one.extrapolated_share for one in main)) > LARGE_SHARE:
        context.warn(
            coded(
                "extrapolated-hazard",
                _(
                    "The site's data end at a return period of {years:,.0f} years. Up to "
                    "{share:.0f} % of the heavy damage comes from extrapolating beyond that.",
                    years=site.return_period_range[1],
                    share=100 * beyond,
                ),
            )
        )
    if (added := max(one.frequent_events_add for one in main)) > LARGE_SHARE:
        said = _(
            "The site's data start at a return period of {years:.4g} years. More frequent "
            "events are left out, and could add up to {share:,.0f} % to the heavy damage.",
            years=site.return_period_range[0],
            share=100 * added,
        )
        context.warn(coded(FREQUENT_EVENTS, said))
    is_soil_open = bool(site.about.is_site_class_assumed)
    everywhere = [o.heavy_damage_probability for one in alternatives for o in one.by_site_class]
    steps = dict.fromkeys(text for model in models for text in model.why[1:-1])
    covers = attributed([(m.building.choice.revision.id, m.covers[:1]) for m in models])
    return BuildingResult(
        place=site.about,
        years=request.years,
        heavy_damage_probability=span_of(one.heavy_damage_probability for one in main),
        heavy_damage_probability_on_any_soil=span_of(everywhere) if is_soil_open else None,
        annual_loss_ratio=span_of(one.annual_loss_ratio for one in main),
        annual_loss=span_of(one.annual_loss for one in main),
        frequent_events_add=added,
        range=_range(main),
        worth_finding_out=_worth_finding_out(alternatives),
        site_classes=[
            Soil(site_class=one.name, ground=one.ground)
            for one in site.site_classes
            if is_soil_open
        ],
        alternatives=alternatives,
        code_level_why=list(dict.fromkeys(why for m in models for why in m.building.level_why)),
        notes=[*steps, *covers],
    )


QUERY = Query(
    "A building's risk at a place, from its material, storeys, use and year",
    OwnersInput,
    BuildingResult,
    _answer,
    example={
        "place": EXAMPLE_PLACE,
        "material": "concrete",
        "storeys": 4,
        "year_built": 1995,
        "occupancy": "RES3",
    },
)
