"""The consequence of a change: risk before and after, and what depends on the record."""

from typing import Annotated

from fragcat_catalog.errors import InputError, blaming
from fragcat_catalog.fields import Frozen
from fragcat_catalog.ids import RecordReference, Reference, id_key
from fragcat_catalog.inputs import Asked
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import Hazard, Record
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _
from fragcat_compute.queries.basics.curves import AnyCurve
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryInput, QueryResult
from fragcat_compute.queries.inputs import Demands
from fragcat_compute.queries.risks.risk import RiskAnswer, risk_at
from fragcat_compute.queries.risks.risk_integral import RiskSettings

_NO_OTHER_HAZARD = {"place": None, "site_class": None, "spectra": (), "points": (), "measure": None}


class ImpactInput(RiskSettings, QueryInput):
    id: RecordReference
    """The id and number of the changed revision, such as ID@3."""
    curve: RecordReference | None = None
    """If the changed record is a hazard, its risk is calculated with the curve of this id."""
    demand: Annotated[
        Demands,
        Asked(
            _("Demand limits"),
            _("Only a demand model needs these. Separate them with semicolons: 1 %; 2 %"),
        ),
    ] = ()
    """For a demand model, the risk is that of exceeding these demands, such as '1 %'."""


class Dependant(Frozen):
    record: str
    kind: str
    name: str
    through: str
    """The record that it links to."""


class ImpactResult(QueryResult):
    before: str | None = None
    """The published revision, or for a published change, the one before it."""
    after: str
    risk_before: RiskAnswer | None = None
    risk_after: RiskAnswer | None = None
    dependants: list[Dependant]


def baseline(reader: Reader, revision: Revision[Record]) -> Revision[Record] | None:
    """The latest published revision that comes before this one."""
    for number in range(min(revision.number - 1, revision.published_number or 0), 0, -1):
        earlier = reader.get(Reference(revision.id, number))
        if earlier.was_published:
            return earlier
    return None


def dependants(reader: Reader, record_id: str) -> list[Dependant]:
    """The classes and derived records that lead to this one, directly or through others."""
    found, seen, waiting = [], {id_key(record_id)}, [record_id]
    for target in waiting:
        for revision in reader.linking_to(target):
            if id_key(revision.id) not in seen:
                seen.add(id_key(revision.id))
                waiting.append(revision.id)
                record = revision.content
                found.append(
                    Dependant(
                        record=revision.pinned, kind=record.kind, name=record.name, through=target
                    )
                )
    return found


def _risk(context: Context, request: ImpactInput, revision: Revision[Record]) -> RiskAnswer | None:
    settings: RiskSettings = request
    if isinstance(revision.content, Hazard):
        if request.curve is None:
            return None
        curve = context.use(request.curve, AnyCurve, "curve")
        settings = request.model_copy(update=_NO_OTHER_HAZARD | {"site": revision.pinned})
    elif request.has_hazard:
        curve = context.use(revision.pinned, AnyCurve, "id")
    else:
        return None
    return risk_at(context, curve, settings, demands=request.demand)


def _answer(context: Context, request: ImpactInput) -> ImpactResult:
    with blaming("id"):
        after = context.peek(request.id)
    before = baseline(context.reader, after)
    risk_after, risk_before = _risk(context, request, after), None
    if before and risk_after:
        try:
            # Its warnings would only repeat the others.
            risk_before = _risk(context.aside(), request, before)
        except InputError as error:
            context.warn(_("There is no risk to compare with: {error}", error=error))
    return ImpactResult(
        before=before and before.pinned,
        after=after.pinned,
        risk_before=risk_before,
        risk_after=risk_after,
        dependants=dependants(context.reader, after.id),
    )


QUERY = Query(
    "The risk before and after a change, and the records that depend on it",
    ImpactInput,
    ImpactResult,
    _answer,
    example={"id": "hazus.C1L.low.pga@1", "site": "korea-harbour.pga"},
)
