"""Several building classes at one site, from the highest risk down."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

from fragcat_catalog.errors import InputError, Message, blaming
from fragcat_catalog.fields import Frozen, Keyword
from fragcat_catalog.inputs import Asked
from fragcat_catalog.progress import report_progress
from fragcat_catalog.text import _, term
from fragcat_catalog.validating import validated
from fragcat_catalog.vocabulary import CodeLevel
from fragcat_compute.queries.classes import lookup
from fragcat_compute.queries.classes.class_choice import ClassInput
from fragcat_compute.queries.classes.code_levels import AgeInput
from fragcat_compute.queries.classes.conversion import ConversionInput
from fragcat_compute.queries.classes.lookup_input import LookupInput
from fragcat_compute.queries.context import Context, attributed
from fragcat_compute.queries.declaration import Query, QueryInput, QueryResult
from fragcat_compute.queries.inputs import Amount, Occupancy, Years, or_text
from fragcat_compute.queries.risks.figures import RiskFigures
from fragcat_compute.queries.risks.hazard_range import Ends, HazardRange, settling_return_period
from fragcat_compute.queries.risks.sites import EXAMPLE_PLACE, SiteDescription, SiteInput


def _class_from_text(value: str) -> dict[str, Any]:
    name, __, level = value.partition("=")
    return {"class": name, "code_level": level.strip() or None}


RankedClass = Annotated[ClassInput, or_text(ClassInput, _class_from_text)]


class RankInput(ConversionInput, AgeInput, SiteInput, QueryInput):
    classes: Annotated[tuple[RankedClass, ...], Field(min_length=1, max_length=128)]
    """The classes to rank. Each is a code or an id, with its own code level if it has one, as in
    'hazus.C1L=low'."""
    scheme: Annotated[Keyword | None, Asked(_("Scheme"), blank=_("any"))] = None
    """The scheme of any class that does not name one, such as hazus or nema."""
    code_level: Annotated[
        CodeLevel | None, Asked(_("Code level of the rest"), blank=_("not stated"))
    ] = None
    """The code level of any class that does not name one."""
    occupancy: Annotated[
        Occupancy | None,
        Asked(_("Occupancy"), _("Adds repair costs and casualties"), blank=_("none")),
    ] = None
    """The buildings' use, such as RES3. With it, the classes are ranked by expected annual loss."""
    value: Annotated[Amount | None, Asked(_("Replacement value"))] = None
    """The replacement value of one building."""
    years: Annotated[Years, Asked(_("Years"))] = 50
    """The span of time that the probabilities are for, in years."""


class RankedFigures(Frozen):
    annual_loss_ratio: float | None = None
    annual_loss: float | None = None
    worst_state_probability: float | None = None
    """Within the years."""


class RankedRange(HazardRange):
    annual_loss_ratio: Ends[float] | None = None
    annual_loss: Ends[float] | None = None
    worst_state_probability: Ends[float] | None = None
    places: list[int] = Field(default_factory=list)
    """The highest and the lowest place that the class takes within the range. 1 is the first."""


class RankedBuilding(RankedFigures):
    building_class: str
    name: Message
    code_level: str | None = None
    worst_state: str | None = None
    range: RankedRange


class RankResult(QueryResult):
    site: str
    place: SiteDescription | None = None
    years: float
    ranked_by: Message
    ranking: list[RankedBuilding]
    notes: list[Message]
    range: HazardRange


def _figures(one: RiskFigures) -> RankedFigures:
    annual = one.annual_losses
    return RankedFigures(
        annual_loss_ratio=annual.loss_ratio if annual else one.annual_damage_ratio,
        annual_loss=annual.loss if annual else None,
        worst_state_probability=one.probability[-1] if one.probability else None,
    )


def _ranked(result: lookup.LookupResult) -> RankedBuilding:
    own, *steps = map(_figures, result.columns)
    return RankedBuilding(
        **dict(own),
        **{key: getattr(result.chosen, key) for key in ("building_class", "name", "code_level")},
        worst_state=result.limit_states[-1] if result.limit_states else None,
        range=RankedRange.over(steps, result.range.first_return_period if result.range else None),
    )


def _with_places(
    context: Context, ranking: list[RankedBuilding], key: str
) -> tuple[list[RankedBuilding], HazardRange]:
    ranges = [one.range for one in ranking]
    figures = np.array([[getattr(step, key) for step in one.steps] for one in ranges])
    # Classes whose figures are equal but for rounding share a place.
    places = 1 + (figures[None] > figures[:, None] * (1 + 1e-6)).sum(axis=1)
    first = ranges[0].first_return_period
    period = settling_return_period(
        context, _("The order of the classes"), places.T.tolist(), first
    )
    whole = HazardRange(first_return_period=first, settling_return_period=period)
    return [
        one.model_copy(update={"range": own.model_copy(update={"places": [min(at), max(at)]})})
        for one, own, at in zip(ranking, ranges, places.tolist(), strict=True)
    ], whole


def _answer(context: Context, request: RankInput) -> RankResult:
    shared = {name: value for name, value in request if name != "classes"}
    ranking, notes, covers, warned = [], [], [], []
    for number, building in enumerate(request.classes, start=1):
        report_progress(_("Ranking"), number - 1, len(request.classes))
        own = context.aside()
        with blaming("classes", _("Class {number}: ", number=number)):
            inputs = shared | building.model_dump(exclude_none=True)
            result = lookup.answer(own, validated(LookupInput, inputs), alone=True)
        ranking.append(_ranked(result))
        notes += [*(result.chosen.code_level_why or []), *result.chosen.why[2:]]
        name = result.chosen.building_class.partition("@")[0]
        covers.append((name, (result.losses_cover or [])[:1]))
        warned.append((name, own.warnings))
    for warning in attributed(warned):
        context.warn(warning)

    key, ranked_by = "annual_loss_ratio", _("expected annual loss")
    if any(one.annual_loss_ratio is None for one in ranking):
        states = {one.worst_state for one in ranking}
        if len(states) > 1:
            raise InputError(
                _(
                    "The classes have different damage states. Set {--occupancy} to rank them by "
                    "loss."
                ),
                "occupancy",
            )
        key = "worst_state_probability"
        ranked_by = _("the chance of {state} damage", state=term("state", states.pop()))
    ranking.sort(key=lambda one: -getattr(one, key))
    ranking, whole = _with_places(context, ranking, key)
    return RankResult(
        range=whole,
        site=result.site or "",
        place=result.place,
        years=request.years,
        ranked_by=ranked_by,
        ranking=ranking,
        notes=[*dict.fromkeys(notes), *attributed(covers)],
    )


QUERY = Query(
    "Rank building classes by their risk at one place or site",
    RankInput,
    RankResult,
    _answer,
    example={
        "classes": ["hazus.URML=pre", "hazus.C1L=low", "hazus.S1L=low", "hazus.W1=low"],
        "place": EXAMPLE_PLACE,
        "occupancy": "RES3",
    },
    arguments=("classes",),
)
