"""How a record was made, its uncertainty, and what running it again gave."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from fragcat_catalog.curation.differences import FieldChange
from fragcat_catalog.curation.staleness import Source
from fragcat_catalog.records import Record
from fragcat_catalog.text import _, field_name, joined, ngettext, term
from fragcat_webui.display.numbers import number
from fragcat_webui.display.report import Cell, RecordLink, Report, Table, stated
from fragcat_webui.display.words import state_name
from fragcat_webui.features.changes.differences import diff_report, field_label, short_value

if TYPE_CHECKING:
    from fragcat_compute.queries.changes.lineage import LineageResult
    from fragcat_compute.queries.changes.rerun import RerunResult

_MOST_DIFFERENCES = 40


def kept_data(inputs: dict[str, Any]) -> dict[str, list[Any]]:
    """A fit's table, by column."""
    data = inputs.get("data")
    if isinstance(data, dict) and all(isinstance(column, list) for column in data.values()):
        return data
    return {}


def _sources(sources: Sequence[Source]) -> list[Table]:
    rows: list[list[Cell]] = [
        [
            RecordLink(one.used),
            RecordLink(one.through) if one.through else _("directly"),
            term("source state", one.state),
            RecordLink(one.latest) if one.latest else "",
        ]
        for one in sources
    ]
    return [
        Table(_("Made from"), [_("Record"), _("Through"), _("Now"), _("Later revision")], rows, 4)
    ] * bool(rows)


def lineage_report(result: LineageResult) -> Report:
    data = kept_data(result.inputs)
    rows: list[list[Cell]] = [
        [field_label(name), short_value(value)]
        for name, value in result.inputs.items()
        if not (data and name == "data")
    ]
    size = max(map(len, data.values()), default=0)
    state = (
        _("Out of date: a source has changed") if result.stale else _("Unchanged since it was made")
    )
    return Report(
        _("How {id} was made", id=result.id),
        facts=stated(
            (_("Method"), result.method),
            (
                _("Data"),
                _("{count:,} rows of {columns}", count=size, columns=", ".join(data))
                if data
                else None,
            ),
            (_("Sources"), state if result.sources else None),
        ),
        tables=[
            *_sources(result.sources),
            *[Table(_("Settings"), [_("Input"), _("Value")], rows, 2)] * bool(rows),
        ],
        notes=[]
        if result.can_rerun
        else [_("It was made outside fragcat, and cannot be run again.")],
    )


def _cell(change: FieldChange, value: Any) -> str:
    return _("stated") if change.field == "uncertainty" and value else short_value(value)


def rerun_report(result: RerunResult) -> Report:
    # The uncertainty follows the parameters, and would only repeat their differences.
    changes = [c for c in result.differences if not c.field.startswith("uncertainty.")]
    changes = changes or result.differences
    rows = [[field_label(c.field), _cell(c, c.before), _cell(c, c.after)] for c in changes]
    is_on_new_sources = result.latest and any(one.latest for one in result.sources)
    notes = []
    if not result.reproduced and not is_on_new_sources:
        notes.append(
            _(
                "The inputs are the same, so the record was edited after it was made, or the "
                "method has been corrected since. Its history shows any edit."
            )
        )
    if result.stale and not result.latest:
        notes.append(
            _("A source has changed since. Run it with the latest sources to see the effect.")
        )
    if rows[_MOST_DIFFERENCES:]:
        notes.append(
            ngettext(
                "There is {count} more difference.",
                "There are {count} more differences.",
                len(rows) - _MOST_DIFFERENCES,
            )
        )
    table = Table(
        _("Differences"), [_("Field"), _("Stored"), _("Run again")], rows[:_MOST_DIFFERENCES], 3
    )
    return Report(
        _("The re-run reproduces {id}", id=result.id)
        if result.reproduced
        else _("The re-run does not reproduce {id}", id=result.id),
        facts=stated(
            (_("Method"), result.method),
            (
                _("Sources"),
                (result.sources and (_("the latest") if result.latest else _("as it used them")))
                or None,
            ),
        ),
        tables=[*[table] * bool(rows), *_sources(result.sources)],
        notes=notes,
    )


def standard_errors(record: Record) -> str | None:
    """The uncertainty in a sentence, such as 'Standard errors: median 0.036, β 0.025'."""
    if record.uncertainty is None:
        return None
    parts: list[str] = []
    for curve in record.uncertainty.curves:
        errors = []
        for at, (name, value) in enumerate(curve.in_order):
            error = math.sqrt(curve.covariance[at][at]) * (1 if name == "b" else value)
            label = "β" if name == "beta" else field_name(name)
            errors.append(joined(" ", [label, number(error, 2)]))
        parts.append(joined(", ", errors))
    if len(parts) > 1:
        states = getattr(record, "limit_states", ())
        parts = [
            _("{errors} for {state}", errors=part, state=state_name(state.name))
            for part, state in zip(parts, states, strict=True)
        ]
    return _("Standard errors: {errors}.", errors=joined("; ", parts))


REPORTS = {"diff": diff_report, "lineage": lineage_report, "rerun": rerun_report}
