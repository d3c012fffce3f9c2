"""One building's response to one earthquake, by the capacity spectrum method."""

from typing import Annotated

from fragcat_catalog.errors import Message
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.inputs import Asked
from fragcat_catalog.text import _
from fragcat_compute.queries.basics.damage import DamageAnswer, damage_at
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryInput, QueryResult
from fragcat_compute.queries.earthquakes.buildings import (
    capacity_and_fragility,
)
from fragcat_compute.queries.earthquakes.methods import MethodInput, responses_by_method
from fragcat_compute.queries.earthquakes.response import Response


class PerformanceInput(MethodInput, QueryInput):
    id: Annotated[RecordReference, Asked(_("Capacity curve"), kinds=("capacity",))]
    """The id of a capacity record, or of a class's structural fragility on spectral displacement
    (SD)."""
    fragility: Annotated[
        RecordReference | None,
        Asked(_("Fragility"), kinds=("fragility",), blank=_("the class's own")),
    ] = None
    """The fragility record that gives the damage. The default is the one that the capacity record's
    class links to."""


class PerformanceResult(Response, DamageAnswer, QueryResult):
    capacity: str
    shaking: Message
    method: str


def _answer(context: Context, request: PerformanceInput) -> PerformanceResult:
    capacity, fragility = capacity_and_fragility(context, request.id, "id", request.fragility)
    (response,), shaking = responses_by_method(context, request, [capacity])
    damage = {}
    if fragility and response.sd_cm is not None:
        damage = dict(damage_at(context, fragility, f"{response.sd_cm} cm"))
    return PerformanceResult(
        capacity=capacity.pinned, shaking=shaking, method=request.method, **dict(response), **damage
    )


QUERY = Query(
    "A building's response to an earthquake, by the capacity spectrum method",
    PerformanceInput,
    PerformanceResult,
    _answer,
    example={
        "id": "hazus.C1L.high.capacity",
        "behaviour": "A",
        "sa_short": "1 g",
        "sa_1s": "0.4 g",
    },
    arguments=("id",),
)
