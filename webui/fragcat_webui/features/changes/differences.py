"""Differences between revisions, and their consequences."""

import json
from collections.abc import Sequence
from typing import Any

from fragcat_catalog.curation.differences import FieldChange
from fragcat_catalog.text import _, field_name, joined, term
from fragcat_compute.queries.changes.diff import DiffResult
from fragcat_compute.queries.changes.impact import ImpactResult
from fragcat_webui.display.numbers import MISSING, as_entered, number, percent
from fragcat_webui.display.ranges import range_note, ranged
from fragcat_webui.display.report import Cell, RecordLink, Report, Table, stated
from fragcat_webui.display.words import state_name, state_names, years

_LONGEST_VALUE = 160


def field_label(path: str) -> str:
    parts = [part for part in path.split(".") if part != "curve"] or ["curve"]
    # A limit state's name stands where a list has its position.
    return joined(
        " › ",
        [
            term("state", part) if at == 1 and parts[0] == "limit_states" else field_name(part)
            for at, part in enumerate(parts)
        ],
    )


def field_value(value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(map(field_value, value))
    if isinstance(value, float):
        return as_entered(value)
    return MISSING if value is None else value if isinstance(value, str) else json.dumps(value)


def short_value(value: Any) -> str:
    """For what may hold a fit's whole data."""
    text = field_value(value)
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…"


def changes_table(changes: Sequence[FieldChange]) -> Table:
    """An uncertainty follows its parameters, so one row stands for all of its fields."""
    rows = []
    for change in changes:
        written = short_value if change.field.startswith("derivation.") else field_value
        if not change.field.startswith("uncertainty."):
            rows.append([field_label(change.field), written(change.before), written(change.after)])
    if parts := [change for change in changes if change.field.startswith("uncertainty.")]:
        had, has = any(c.before for c in parts), any(c.after for c in parts)
        after = (_("another") if had else _("stated")) if has else MISSING
        rows.append([field_name("uncertainty"), _("stated") if had else MISSING, after])
    return Table(_("Changed fields"), [_("Field"), _("Before"), _("After")], rows, 3)


def diff_report(result: DiffResult) -> Report:
    largest, summary = result.largest_change, None
    if largest and abs(largest.change) > 1e-9:
        summary = _(
            "{change:+.3g} points for {state} at {intensity}, from {before} to {after}",
            change=100 * largest.change,
            state=state_name(largest.state),
            intensity=f"{number(largest.intensity, 3)} {largest.unit}",
            before=percent(largest.before),
            after=percent(largest.after),
        )
    elif largest:
        summary = _("none, in the states that both have")
    return Report(
        _("From {before} to {after}", before=result.before, after=result.after),
        notes=[] if result.changes else [_("The two have the same content.")],
        facts=stated((_("Largest change"), summary)),
        tables=[changes_table(result.changes)] if result.changes else [],
    )


def conflict_table(theirs: Sequence[FieldChange], mine: Sequence[FieldChange]) -> Table:
    """Two people's changes to one starting point."""
    started = {change.field: change.before for change in [*theirs, *mine]}
    versions = [started, *(started | {c.field: c.after for c in side} for side in (theirs, mine))]
    rows = [[field_label(path), *(field_value(v[path]) for v in versions)] for path in started]
    return Table(
        _("What each of you changed"),
        [_("Field"), _("At the start"), _("Theirs"), _("Yours")],
        rows,
        4,
    )


def impact_tables(result: ImpactResult) -> list[Table]:
    after, before = result.risk_after, result.risk_before
    if after is None:
        return []

    def by_state(risk: Any, states: list[str] | None) -> dict[str, float]:
        if states:
            return dict(zip(state_names(states), risk.probability, strict=True))
        return {_("expected damage a year"): risk.annual_damage_ratio}

    def cell(risk: Any, state: str) -> Cell:
        states = risk and risk.limit_states
        return (
            ranged(risk, lambda one: by_state(one, states).get(state), percent) if risk else MISSING
        )

    old, new = (by_state(one, one.limit_states) if one else {} for one in (before, after))
    rows = [
        [
            state,
            cell(before, state),
            cell(after, state),
            f"× {number(new[state] / old[state], 3)}"
            if old.get(state) and state in new
            else MISSING,
        ]
        for state in old | new
    ]
    caption = _("Chance in {span}", span=years(after.years)) if after.limit_states else _("Risk")
    return [
        Table(
            caption,
            [_("Limit state"), _("Before"), _("After"), _("Ratio")],
            rows,
            1,
            range_note(after.range),
        )
    ]


def dependants_table(result: ImpactResult) -> Table:
    rows: list[list[Cell]] = [
        [RecordLink(d.record), term("kind", d.kind), d.through] for d in result.dependants
    ]
    return Table(_("Records that depend on it"), [_("Record"), _("Kind"), _("Through")], rows, 3)
