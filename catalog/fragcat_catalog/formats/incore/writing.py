"""Fragility records as IN-CORE sets. Its expressions hold every one of our forms exactly."""

import json
import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from statistics import NormalDist

from fragcat_catalog.formats.incore.demands import write_demand
from fragcat_catalog.formats.incore.pieces import MAX_RULES
from fragcat_catalog.formats.output import NotHeldError, Output, names_for_other_programs
from fragcat_catalog.formats.source import Fields
from fragcat_catalog.records import Fragility, Record
from fragcat_catalog.records.curves import Curve, Lognormal, Normal, Tabulated, Weibull
from fragcat_catalog.records.purpose import loss_type_of
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _, term
from fragcat_catalog.vocabulary import STRUCTURE

_MAX_STATES = 4
_HAZARDS = {"wind": "hurricane"}

Pieces = list[tuple[float, str]]
"""Where each formula starts. In it, {x} stands for the demand."""


def write_incore(revisions: Iterable[Revision[Record]], output: Output) -> None:
    chosen = list(revisions)
    names, sets = names_for_other_programs(chosen), []
    output.each(chosen, lambda one: sets.append(_set(one, names[one.pinned], output)))
    if len(sets) > 1:
        output.note(_("The file is a list of sets. Give each to FragilityCurveSet on its own."))
    document = sets[0] if len(sets) == 1 else sets
    output.add_file("", ".json", json.dumps(document, indent=2, ensure_ascii=False).encode())


def _set(revision: Revision[Record], name: str, output: Output) -> Fields:
    record = revision.content
    if not isinstance(record, Fragility):
        raise NotHeldError(
            _(
                "An IN-CORE fragility set cannot hold a {kind} record.",
                kind=term("kind", record.kind),
            )
        )
    if record.incomplete:
        raise NotHeldError(_("It is incomplete."))
    if len(record.limit_states) > _MAX_STATES:
        raise NotHeldError(_("IN-CORE takes at most {most} limit states.", most=_MAX_STATES))
    demand_type, x = write_demand(record.measure)
    curves = [
        {
            "description": state.description or state.name,
            "rules": list(_rules(record, _pieces(state.curve, record), x)),
            "returnType": {"type": "Limit State", "unit": "", "description": state.name},
        }
        for state in record.limit_states
    ]
    inventory = record.extras.get("inventoryType", "building")
    if inventory == "building" and len(curves) == _MAX_STATES:
        output.note(
            _(
                "IN-CORE's buildings have three limit states, and this has four. Evaluate it with "
                "the inventory type bridge, or drop a state."
            ),
            revision.id,
        )
    if any(state.weights for state in record.limit_states):
        output.note(_("IN-CORE cannot split a state, so its weights are lost."), revision.id)
    if record.valid_range and not record.valid_range.clamp:
        output.note(_("IN-CORE has no valid range, so that is lost."), revision.id)
    if loss_type_of(record) not in (None, STRUCTURE):
        output.note(_("IN-CORE has no place for its loss type."), revision.id)
    unit = record.measure.unit
    return {
        "id": name,
        "description": record.name,
        "authors": [record.provenance.source],
        "paperReference": {"name": revision.citation},
        "resultType": "Limit State",
        "hazardType": _HAZARDS.get(record.hazard or "", record.hazard),
        "inventoryType": inventory,
        "demandTypes": [demand_type],
        "demandUnits": [unit],
        "fragilityCurves": curves,
        "curveParameters": [
            {
                "name": x,
                "fullName": demand_type,
                "unit": unit,
                "description": record.measure.axis_label,
            }
        ],
    }


def _pieces(curve: Curve, record: Fragility) -> Pieces:
    if isinstance(curve, Lognormal):
        score = f"(math.log({{x}}) - math.log({curve.median!r})) / {curve.beta!r}"
        return [(0.0, f"scipy.stats.norm.cdf({score})")]
    if isinstance(curve, Normal):
        return [(-math.inf, f"scipy.stats.norm.cdf(({{x}} - ({curve.mean!r})) / {curve.std!r})")]
    if isinstance(curve, Weibull):
        return [(0.0, f"1 - math.exp(-math.pow({{x}} / {curve.scale!r}, {curve.shape!r}))")]
    if not isinstance(curve, Tabulated):
        raise NotHeldError(
            _(
                "fragcat has no IN-CORE expression for the form {form}.",
                form=term("form", curve.form),
            )
        )
    if len(curve.values) > MAX_RULES - 4:
        raise NotHeldError(_("It would need more than {most} rules for one curve.", most=MAX_RULES))
    points = list(zip(curve.intensities, curve.values, strict=True))
    if curve.interpolation == "probit-log":
        scores = [(math.log(x), NormalDist().inv_cdf(y)) for x, y in points]
        lines = [_line("math.log({x})", *pair) for pair in pairwise(scores)]
        starts = [0.0, *curve.intensities[1:-1]]
        return [(s, f"scipy.stats.norm.cdf({line})") for s, line in zip(starts, lines, strict=True)]
    if (start := record.no_damage_limit or 0.0) < points[0][0]:
        points.insert(0, (start, 0.0))
    pieces = [
        (left[0], _line("{x}", left, right))
        for left, right in pairwise(points)
        if left[0] < right[0]
    ]
    return [*pieces, (points[-1][0], repr(points[-1][1]))]


def _line(x: str, left: tuple[float, float], right: tuple[float, float]) -> str:
    return f"{left[1]!r} + ({x} - ({left[0]!r})) * {(right[1] - left[1]) / (right[0] - left[0])!r}"


def _rules(record: Fragility, pieces: Pieces, x: str) -> Iterator[Fields]:
    """IN-CORE takes the first rule that holds, and gives 0 when none does."""

    def rule(condition: str, formula: str, at: str = x) -> Fields:
        return {"condition": [condition], "expression": formula.format(x=at)}

    def level(at: float) -> str:
        started = [f for start, f in pieces if start < at or (start == at and "math." not in f)]
        return started[-1].format(x=f"({at!r})") if started else "0"

    if (limit := record.no_damage_limit) is not None:
        curves = [state.curve for state in record.limit_states]
        are_tables = all(getattr(curve, "interpolation", "") == "linear" for curve in curves)
        yield rule(f"{x} {'<' if are_tables else '<='} {limit!r}", "0")
    if held := record.held_range:
        if held.lower is not None:
            yield rule(f"{x} < {held.lower!r}", level(held.lower))
        if held.upper is not None:
            yield rule(f"{x} > {held.upper!r}", level(held.upper))
    for start, formula in reversed(pieces):
        comparison = ">" if start == 0 and "math." in formula else ">="
        yield rule(f"{x} {comparison} {max(start, -1e300)!r}", formula)
