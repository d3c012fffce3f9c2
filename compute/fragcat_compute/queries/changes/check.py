"""What is allowed in a record, but worth a second look. These never block saving."""

from collections.abc import Collection
from typing import Any

import numpy as np

from fragcat_catalog.curation.pinned_links import pinned_links
from fragcat_catalog.errors import NotFoundError, listed
from fragcat_catalog.fields import Name
from fragcat_catalog.measures import Measure
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import Capacity, Fragility, Hazard, Record, Vulnerability, parse_record
from fragcat_catalog.records.hazard import HazardTable
from fragcat_catalog.search.indexing import limit_state_rows, linked_references
from fragcat_catalog.search.neighbours import near_duplicates
from fragcat_catalog.text import _, joined, term
from fragcat_catalog.units import COMMON_UNITS, parse_unit
from fragcat_compute.damage.states import without_crossings
from fragcat_compute.queries.basics.curves import curves_of
from fragcat_compute.queries.basics.evaluation import CROSSING_TOLERANCE
from fragcat_compute.queries.basics.sampling import intensity_grid
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, QueryInput, QueryResult

# Wide enough for every shipped record. They catch slips of about a hundredfold, not finer ones.
USUAL_RANGES = {
    "PGA": (0.02, 10, "g"),
    "SA": (0.01, 15, "g"),
    "PFA": (0.02, 20, "g"),
    "SD": (0.1, 300, "cm"),
    "PGV": (1, 600, "cm/s"),
    "MMI": (3, 14, "MMI"),
    "drift": (0.02, 25, "%"),
    "impact force": (0.005, 100, "MN"),
    "flood depth": (0.02, 30, "m"),
    "wind speed": (8, 150, "m/s"),
}
USUAL_BETAS = (0.05, 2.0)
_MOST_LINKS = 200


class CheckInput(QueryInput):
    content: dict[str, Any]
    """The fields of the record to check, as they appear under `content` in a stored record."""
    id: Name = "this record"
    """The record's id. Give it so that the record is not reported as a duplicate of itself."""


def warnings_about(
    reader: Reader | None, record_id: str, record: Record, coming: Collection[str] = ()
) -> list[str]:
    """Without a reader, only the record itself is checked. It may link to the `coming` ids."""
    found = [*crossings(record), *_magnitudes(record)]
    if reader is None:
        return found
    found += _missing_links(reader, record, coming)
    if twins := near_duplicates(reader, record_id, record):
        found.append(_("The curves are nearly the same as those of {twins}.", twins=listed(twins)))
    return found


def crossings(record: Record) -> list[str]:
    if not isinstance(record, Fragility) or record.incomplete:
        return []
    model = curves_of("", record)
    intensities = intensity_grid([model], model.measure.scale)
    separate = model.curves.separate_values(intensities)
    overlap = without_crossings(separate) - separate
    if overlap.max() <= CROSSING_TOLERANCE:
        return []
    state, at = np.unravel_index(overlap.argmax(), overlap.shape)
    return [
        _(
            "The curves cross: near {intensity:.3g} {unit}, a severer state is likelier than "
            "{state} by {overlap:.2g}. The milder one is raised.",
            intensity=intensities[at],
            unit=model.measure.unit,
            state=term("state", model.names[state]),
            overlap=overlap.max(),
        )
    ]


def _magnitudes(record: Record) -> list[str]:
    if isinstance(record, Fragility | Vulnerability):
        states = limit_state_rows(record)
        medians = [state["median"] for state in states if state["median"] is not None]
        low, high = USUAL_BETAS
        odd = [f"{s['beta']:g}" for s in states if s["beta"] and not low <= s["beta"] <= high]
        notes = [
            _(
                "A β of {odd} is unusual. It is the standard deviation of ln(intensity).",
                odd=listed(odd),
            )
        ]
        return _unit_slip(_("The medians"), medians, record.measure) + (notes if odd else [])
    if isinstance(record, Hazard) and isinstance(record.curve, HazardTable):
        return _unit_slip(
            _("The highest level"), [record.curve.points[-1].intensity], record.measure
        )
    if isinstance(record, Capacity):
        peak = record.ultimate_point
        displacement = Measure(name="SD", unit=record.displacement_unit)
        acceleration = Measure(name="SA", unit=record.acceleration_unit)
        return [
            *_unit_slip(_("The ultimate displacement"), [peak.displacement], displacement),
            *_unit_slip(_("The ultimate acceleration"), [peak.acceleration], acceleration),
        ]
    return []


def _unit_slip(subject: str, values: list[float], measure: Measure) -> list[str]:
    values = [value for value in values if value > 0]
    if measure.name not in USUAL_RANGES or not values:
        return []
    low, high, usual_unit = USUAL_RANGES[measure.name]

    def fits(unit: str) -> bool:
        factor = parse_unit(unit).factor_to(parse_unit(usual_unit))
        return low <= min(values) * factor and max(values) * factor <= high

    if fits(measure.unit):
        return []
    likelier = [unit for unit in COMMON_UNITS[measure.scale.dimension] if fits(unit)]
    question = (
        _("Is the unit {likelier}?", likelier=listed(likelier, "or"))
        if likelier
        else _("Check the unit.")
    )
    finding = _(
        "{subject} ({values} {unit}) would be unusual for {measure}, which is mostly {low:g} to "
        "{high:g} {usual_unit}.",
        subject=subject,
        values=listed([f"{value:g}" for value in values]),
        unit=measure.unit,
        measure=term("measure", measure.name),
        low=low,
        high=high,
        usual_unit=usual_unit,
    )
    return [joined(" ", [finding, question])]


def _missing_links(reader: Reader, record: Record, coming: Collection[str]) -> list[str]:
    found, pinned = [], pinned_links(record)
    for reference in dict.fromkeys([*linked_references(record), *pinned[:_MOST_LINKS]]):
        if reference in coming:
            continue
        try:
            target = reader.get(reference)
        except NotFoundError as error:
            found.append(_("A link leads nowhere: {error}", error=error))
            continue
        if reference in pinned and not target.was_published:
            found.append(
                _(
                    "It links to {link}, which is not published. In a team, that must be "
                    "published first.",
                    link=target.pinned,
                )
            )
    return found


def _answer(context: Context, request: CheckInput) -> QueryResult:
    for warning in warnings_about(context.reader, request.id, parse_record(request.content)):
        context.warn(warning)
    return QueryResult()


QUERY = Query(
    "Check a record without saving it",
    CheckInput,
    QueryResult,
    _answer,
    example={
        "content": {
            "kind": "fragility",
            "name": "A median typed in gal",
            "provenance": {"source": "Example"},
            "measure": {"name": "PGA", "unit": "g"},
            "limit_states": [
                {"name": "slight", "curve": {"form": "lognormal", "median": 294, "beta": 0.6}}
            ],
        }
    },
)
