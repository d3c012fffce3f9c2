"""Which of a class's curves answer a question."""

from collections.abc import Callable
from dataclasses import dataclass

from fragcat_catalog.errors import AmbiguousError, Candidate, InputError, blaming, listed, quoted
from fragcat_catalog.measures import Intensity, Measure, MeasureName
from fragcat_catalog.records import Fragility, Hazard, Vulnerability
from fragcat_catalog.records.building_class import ServingRecord
from fragcat_catalog.records.names import record_name
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, coded, joined, term, terms
from fragcat_compute.queries.classes.class_choice import ClassChoice
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.risks.equivalent_pga import warn_if_equivalent_pga
from fragcat_compute.queries.risks.sites import SiteInput, serves

ClassCurve = Fragility | Vulnerability
WeightedCurves = list[tuple[Revision[ClassCurve], float]]


@dataclass(frozen=True)
class Need:
    """What the question's intensity or hazard allows a curve's measure to be."""

    fits: Callable[[Measure], bool]
    subject: str
    """Such as 'PGA, the measure of korea-harbour.pga'."""
    field: str
    is_named: bool = True
    is_on_sa: bool = False
    """Whether a conversion could turn it into a displacement."""


def need_of_intensity(at: str | float) -> Need:
    with blaming("at"):
        intensity = Intensity.parse(at)
    return _need(intensity.measure, [intensity], "at")


def need_of_hazard(context: Context, request: SiteInput) -> Need:
    if request.site is None:
        return _need(request.typed_measure(), request.typed_intensities(), "measure")
    with blaming("site"):
        site = context.peek(request.site)
    record = site.content
    if not isinstance(record, Hazard):
        raise InputError(
            _("{id} is a {kind} record, not a hazard.", id=site.id, kind=term("kind", record.kind)),
            "site",
        )
    subject = _("{measure}, the measure of {site}", measure=record.measure, site=site.id)
    is_on_sa = record.measure.name == "SA"
    return Need(lambda measure: serves(record, measure), subject, "site", is_on_sa=is_on_sa)


def need_of_measure(named: MeasureName, field: str) -> Need:
    return Need(lambda m: named.matches(m.named), str(named), field, is_on_sa=named.name == "SA")


def _need(named: MeasureName | None, intensities: list[Intensity], field: str) -> Need:
    if named:
        return need_of_measure(named, field)
    unit = next((intensity.unit for intensity in intensities if intensity.unit), None)
    if unit is None:
        return Need(lambda __: True, _("a measure that fits a bare number"), field, is_named=False)
    subject = _("a measure of {dimension}", dimension=term("dimension", unit.dimension))
    return Need(lambda m: m.scale.dimension == unit.dimension, subject, field, is_named=False)


def class_curves(
    context: Context, choice: ClassChoice
) -> list[tuple[ServingRecord, Revision[ClassCurve]]]:
    """Every curve that serves the class at its code level."""
    links = [
        link
        for link in choice.revision.content.served_by
        if link.code_level in (None, choice.code_level)
    ]
    references = tuple(link.record for link in links)
    with blaming("class"):
        found = context.once(
            ("served by", references), lambda: [*map(context.consider, references)]
        )
    served = zip(links, found, strict=True)
    return [pair for pair in served if isinstance(pair[1].content, ClassCurve)]  # type: ignore[misc]


def choose_curves(
    context: Context, choice: ClassChoice, component: str, need: Need
) -> tuple[WeightedCurves, str]:
    """The curve with its weight, or the curves of a mixture with theirs, and why."""
    class_id, role = choice.revision.id, term("role", component)
    curves = class_curves(context, choice)
    in_role = [(link, curve) for link, curve in curves if link.role == component]
    if not in_role:
        roles = list(dict.fromkeys(link.role for link, __ in curves))
        problem = _("{id} has no curve for {component}.", id=class_id, component=quoted(component))
        remedy = _("It has {roles}.", roles=listed(terms("role", roles))) if roles else ""
        raise InputError(
            joined(" ", [problem, remedy]),
            "component",
        )

    fitting = [(link, curve) for link, curve in in_role if need.fits(curve.content.measure)]
    if not fitting:
        measures = list(dict.fromkeys(str(curve.content.measure) for __, curve in in_role))
        problem = _(
            "{id} has no {role} curve on {subject}. Its curves are on {measures}, and measures do "
            "not convert.",
            id=class_id,
            role=role,
            subject=need.subject,
            measures=listed(measures),
        )
        remedy = ""
        if "SD" in measures and need.is_on_sa:
            remedy = _("Set {--conversion} to capacity-spectrum or equal-displacement.")
        elif "SD" in measures and choice.revision.content.counterparts:
            remedy = _("Give a place or a spectrum instead, for the Hazus method.")
        raise InputError(
            coded("measure-mismatch", joined(" ", [problem, remedy])),
            need.field,
        )
    weights = [link.weight for link, __ in fitting]
    is_mixture = None not in weights
    measures = list(dict.fromkeys(str(curve.content.measure) for __, curve in fitting))
    if len(measures) > 1 or (len(fitting) > 1 and not is_mixture):
        raise _ambiguous(class_id, [curve for __, curve in fitting], measures, need)
    if is_mixture and abs(sum(filter(None, weights)) - 1) > 1e-6:
        raise InputError(
            _(
                "Only part of the mixture {class_id} is on {subject}.",
                class_id=class_id,
                subject=need.subject,
            ),
            need.field,
        )
    if not need.is_named:
        context.warn(
            _(
                "No measure was named, so {measure} was used: no other curve fits.",
                measure=measures[0],
            )
        )

    chosen = [
        (context.use(link.record, ClassCurve, "class"), link.weight or 1.0) for link, __ in fitting
    ]
    for curve, __ in chosen:
        warn_if_equivalent_pga(context, curve)
    level = term("code_level", choice.code_level)
    if len(chosen) > 1:
        shares = [_("{weight:g} of {id}", weight=weight, id=curve.id) for curve, weight in chosen]
        values = {"subject": need.subject, "shares": listed(shares)}
        return chosen, (
            _(
                "On {subject}, the class at the code level {level} is a mixture: {shares}.",
                level=level,
                **values,
            )
            if level
            else _("On {subject}, the class is a mixture: {shares}.", **values)
        )
    values = {"id": chosen[0][0].id, "role": role, "subject": need.subject}
    return chosen, (
        _("{id} is its {role} curve at the code level {level} on {subject}.", level=level, **values)
        if level
        else _("{id} is its {role} curve on {subject}.", **values)
    )


def _ambiguous(
    class_id: str, curves: list[Revision[ClassCurve]], measures: list[str], need: Need
) -> AmbiguousError:
    remedy = (
        _("Name the measure and the unit: {measures}.", measures=listed(measures, "or"))
        if len(measures) > 1
        else _("Ask for the damage or the risk of one of them by its id.")
    )
    candidates = [
        Candidate(id=curve.id, name=record_name(curve.content), inputs={}) for curve in curves
    ]
    return AmbiguousError(
        _("Several curves of {class_id} fit. {remedy}", class_id=class_id, remedy=remedy),
        need.field,
        candidates,
    )
