"""Many buildings' responses to one earthquake, solved together."""

from typing import Annotated

from pydantic import Field

from fragcat_catalog.errors import Message
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.records import Capacity
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryInput, QueryResult
from fragcat_compute.queries.earthquakes.methods import MethodInput, responses_by_method
from fragcat_compute.queries.earthquakes.response import Response


class PerformanceTableInput(MethodInput, QueryInput):
    ids: Annotated[tuple[RecordReference, ...], Field(min_length=1, max_length=500)]
    """The ids of the buildings' capacity records."""


class PerformanceTableResult(QueryResult):
    shaking: Message
    responses: list[Response]
    """One per id, in the order given."""


def _answer(context: Context, request: PerformanceTableInput) -> PerformanceTableResult:
    capacities = [context.use(id, Capacity, "ids") for id in request.ids]
    found, shaking = responses_by_method(context, request, capacities)
    return PerformanceTableResult(shaking=shaking, responses=found)


QUERY = Query(
    "The responses of many buildings to one earthquake",
    PerformanceTableInput,
    PerformanceTableResult,
    _answer,
    example={
        "ids": ["hazus.C1L.high.capacity", "hazus.W1.low.capacity"],
        "magnitude": 6.5,
        "distance": 10,
    },
)
