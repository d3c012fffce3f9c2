"""A curve's rules, range by range of the demand, as one of our forms."""

import ast
import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import pairwise

from fragcat_catalog.formats.incore import expressions
from fragcat_catalog.formats.incore.expressions import Names, NotReducibleError, Shape, Value
from fragcat_catalog.formats.source import Fields, without_noise
from fragcat_catalog.text import _

MAX_RULES = 500
MAX_COMPARISONS = 20
"""In the conditions of one rule."""
_JUMP = 1e-7

Rule = tuple[list[ast.expr], ast.expr]
"""Conditions that must all hold, and the expression."""
Piece = tuple[float, Value]
"""Where it starts, and what it is."""


@dataclass(frozen=True)
class Reduced:
    curve: Fields
    zero_up_to: float | None = None
    """Only when the curve jumps from zero there."""
    held: tuple[float | None, float | None] = (None, None)
    """It is level below the first and above the second."""
    starts: float = -math.inf
    """It is zero below this."""
    is_straight: bool = False
    has_underflowed: bool = False
    """Its formula gives exactly zero where it starts, so that may be a limit or a held range."""


def reduce_rules(rules: Sequence[Rule], names: Names, *, signed: bool) -> Reduced:
    if len(rules) > MAX_RULES:
        raise NotReducibleError(_("It has more than {most} rules.", most=MAX_RULES))
    if any(sum(map(expressions.comparisons_in, one)) > MAX_COMPARISONS for one, __ in rules):
        raise NotReducibleError(_("A rule has more than {most} comparisons.", most=MAX_COMPARISONS))
    pieces = _pieces(rules, names, -math.inf if signed else 0.0)
    if pieces[0][1] == 0:
        pieces = pieces[1:]
    shapes = [value for __, value in pieces if isinstance(value, Shape)]
    if not pieces:
        raise NotReducibleError(_("It is zero at every demand."))
    if any(shape.kind in ("log", "power", "decay") for shape in shapes):
        raise NotReducibleError(_("It is a regression on the demand, and not a distribution."))
    is_straight = all(shape.kind == "line" for shape in shapes)
    for (__, before), (edge, after) in pairwise(pieces):
        rise = _at(after, edge) - _at(before, edge)
        if abs(rise) > _JUMP and not (is_straight and rise > 0):  # A table can step up.
            raise NotReducibleError(
                _("It changes its formula at a demand of {edge:g}, with a jump.", edge=edge)
            )
    if is_straight:
        return _table(pieces)
    if any(shape.b <= 0 or (shape.kind == "weibull" and shape.a <= 0) for shape in shapes):
        raise NotReducibleError(_("It falls as the demand rises."))
    start = pieces[0][0]
    is_cut = start > 0 or (start > -math.inf and signed and shapes[0].kind == "normal")
    lower = None if isinstance(pieces[0][1], Shape) else pieces[1][0]
    upper = None if isinstance(pieces[-1][1], Shape) else pieces[-1][0]
    inner = pieces[lower is not None : len(pieces) - (upper is not None)]
    curve = _formula(shapes[0]) if len(inner) == 1 else _probit_table(inner)
    is_zero = is_cut and _at(pieces[0][1], start) == 0
    return Reduced(curve, start if is_cut else None, (lower, upper), start, False, is_zero)


def _pieces(rules: Sequence[Rule], names: Names, lowest: float) -> list[Piece]:
    limits = [
        {edge for condition in conditions for edge in expressions.thresholds(condition, names)}
        for conditions, __ in rules
    ]
    edges = [lowest, *sorted(edge for edge in set().union(*limits) if edge > lowest)]
    # A rule's conditions change only at its own limits, so each is worked out once per range.
    own_edges = [sorted(own) for own in limits]
    known: dict[tuple[int, int], bool] = {}
    reduced = cache(partial(expressions.reduce, names=names))
    pieces: list[Piece] = []
    for start, end in pairwise([*edges, math.inf]):
        x, chosen = _between(start, end), None
        for at, (conditions, expression) in enumerate(rules):
            key = at, bisect_right(own_edges[at], x)
            if key not in known:
                known[key] = all(expressions.holds(one, names, x) for one in conditions)
            # As in IN-CORE: a rule with no condition gives way to any later rule.
            chosen = expression if known[key] else None
            if conditions and known[key]:
                break
        value = 0.0 if chosen is None else reduced(chosen)
        if not pieces or pieces[-1][1] != value:
            pieces.append((start, value))
    return pieces


def _between(start: float, end: float) -> float:
    if math.isinf(start):
        return 1.0 if math.isinf(end) else end - abs(end) - 1
    return start + abs(start) + 1 if math.isinf(end) else (start + end) / 2


def _at(value: Value, x: float) -> float:
    if not isinstance(value, Shape):
        return value
    return 0.0 if x <= 0 and value.kind in ("lognormal", "weibull") else value.at(x)


def _formula(shape: Shape) -> Fields:
    a, b = shape.a, shape.b
    if shape.kind == "lognormal":
        return {
            "form": "lognormal",
            "median": without_noise(math.exp(-a / b)),
            "beta": without_noise(1 / b),
        }
    if shape.kind == "normal":
        return {"form": "normal", "mean": without_noise(-a / b), "std": without_noise(1 / b)}
    return {
        "form": "weibull",
        "scale": without_noise(math.pow(a, -1 / b)),
        "shape": without_noise(b),
    }


def _table(pieces: Sequence[Piece]) -> Reduced:
    if isinstance(pieces[-1][1], Shape) or math.isinf(pieces[0][0]):
        raise NotReducibleError(_("It is a straight line with no end, and not a probability."))
    pieces = pieces if pieces[1:] else [*pieces, (pieces[0][0] + 1, pieces[0][1])]
    points = [(pieces[0][0], _at(pieces[0][1], pieces[0][0]))]
    for (__, before), (edge, after) in pairwise(pieces):
        low, high = _at(before, edge), _at(after, edge)
        points += [(edge, low), (edge, high)] if high - low > _JUMP else [(edge, high)]
    intensities, values = [x for x, __ in points], [round(y, 11) + 0.0 for __, y in points]
    table = {"form": "tabulated", "intensities": intensities, "values": values}
    jumps = values[0] > 0 and intensities[0] > 0
    return Reduced(
        table, intensities[0] if jumps else None, starts=intensities[0], is_straight=True
    )


def _probit_table(pieces: Sequence[Piece]) -> Fields:
    shapes = [v for __, v in pieces if isinstance(v, Shape) and v.kind == "lognormal"]
    if len(shapes) < len(pieces):
        raise NotReducibleError(_("It joins several formulas, each for its own range of demand."))
    edges = [start for start, __ in pieces[1:]]
    # A step of 0.1 in the normal score is enough to fix the slope of each end.
    intensities = [edges[0] / math.exp(0.1 / shapes[0].b), *edges]
    intensities.append(edges[-1] * math.exp(0.1 / shapes[-1].b))
    values = [shape.at(x) for shape, x in zip([*shapes, shapes[-1]], intensities, strict=True)]
    return {
        "form": "tabulated",
        "interpolation": "probit-log",
        "intensities": intensities,
        "values": values,
    }


def shared_limits(states: Sequence[Reduced]) -> Fields:
    """A record has one no-damage limit and one valid range, for all its states."""
    first = min(state.starts for state in states)
    states = [
        replace(one, zero_up_to=None, held=(one.starts, one.held[1]))
        if one.has_underflowed and one.starts > first
        else one
        for one in states
    ]
    limits = {state.zero_up_to for state in states} - {None}
    limit = limits.pop() if limits else None
    if limits or (limit is not None and any(state.starts < limit for state in states)):
        raise NotReducibleError(_("Its states start at different demands, each with a jump."))
    ranges = {state.held for state in states if not state.is_straight}
    if len(ranges) > 1:
        raise NotReducibleError(_("Its states level off at different demands."))
    lower, upper = ranges.pop() if ranges else (None, None)
    for table in (state.curve for state in states if state.is_straight):
        points = list(zip(table["intensities"], table["values"], strict=True))
        slopes = [(x0, x1) for (x0, y0), (x1, y1) in pairwise(points) if y0 != y1]
        if any(x0 < (lower or -math.inf) or x1 > (upper or math.inf) for x0, x1 in slopes):
            raise NotReducibleError(_("Its states level off at different demands."))
    held = {"lower": lower, "upper": upper, "clamp": True}
    return {"no_damage_limit": limit, "valid_range": None if lower is upper is None else held}
