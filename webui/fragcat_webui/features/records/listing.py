"""Search results as rows of parameters, for the page, the terminal and a spreadsheet."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import compress
from statistics import median_high

from fragcat_catalog.formats.grids import inert
from fragcat_catalog.search.indexing import VULNERABILITY_STATE
from fragcat_catalog.search.outlines import Points
from fragcat_catalog.search.request import SearchItem
from fragcat_catalog.text import _, own_name, term
from fragcat_webui.display.numbers import as_entered, number
from fragcat_webui.display.words import state_name

_MOST_COLUMNS = 5
_MOST_PADDED = 3


@dataclass(frozen=True)
class Line:
    """One curve record's parameters."""

    item: SearchItem
    medians: list[str] | None
    """One for each of the listing's states. None if the record has other states."""
    span: tuple[float, float]
    """The intensities that its picture covers. They are the same for each record on its measure."""

    @property
    def named_medians(self) -> list[tuple[str, str]]:
        states = self.item.limit_states
        return [(median_label(s.state), number(s.median)) for s in states if s.median is not None]

    @cached_property
    def betas(self) -> dict[str, str]:
        """By state. A curve that has none gives its form."""
        states = self.item.limit_states
        each = _written(tuple(state.beta for state in states))
        return {
            s.state: text if s.beta else term("form", s.form)
            for s, text in zip(states, each, strict=True)
        }

    @cached_property
    def shared_beta(self) -> str | None:
        first, *others = self.betas.values()
        return first if set(others) <= {first} else None

    @property
    def curves(self) -> tuple[Points, ...]:
        return tuple(state.points for state in self.item.limit_states if state.points)


@dataclass(frozen=True)
class Entry:
    item: SearchItem
    lines: list[Line]
    """A curve record has one, and a class has one for each of its curves."""

    @property
    def name(self) -> str:
        return own_name(self.item.name, ko=self.item.korean_name)


@dataclass(frozen=True)
class Listing:
    states: tuple[str, ...]
    """The limit states that most of the records have. Each gets a column."""
    entries: list[Entry]

    @property
    def headings(self) -> list[str]:
        return [*map(median_label, self.states)]

    @property
    def has_curves(self) -> bool:
        return any(entry.lines for entry in self.entries)


def median_label(state: str) -> str:
    """Under the heading "mean damage ratio", an intensity would pass for a ratio."""
    return _("50 % damage at") if state == VULNERABILITY_STATE else state_name(state)


def padded(numbers: Sequence[str]) -> list[str]:
    """With zeros added, so that the decimal points of a table line up, as they do in a manual."""
    plain = [text.replace(".", "").isdigit() for text in numbers]
    places = max((len(text.partition(".")[2]) for text in compress(numbers, plain)), default=0)
    return [
        f"{float(text):.{places}f}" if is_plain and places <= _MOST_PADDED else text
        for text, is_plain in zip(numbers, plain, strict=True)
    ]


@lru_cache(maxsize=2048)
def _written(values: tuple[float | None, ...]) -> list[str]:
    return padded([number(value, 3 if abs(value or 0) < 1 else 4) for value in values])


def listing_of(items: Sequence[SearchItem]) -> Listing:
    curves = [item.curves or [item] * bool(item.limit_states) for item in items]
    every = [curve for own in curves for curve in own]
    names = Counter(tuple(state.state for state in curve.limit_states) for curve in every)
    states = next((own for own, __ in names.most_common() if len(own) <= _MOST_COLUMNS), ())
    spans = _spans(every)

    def line(curve: SearchItem) -> Line:
        own = curve.limit_states
        written = _written(tuple(state.median for state in own))
        medians = {state.state: text for state, text in zip(own, written, strict=True)}
        fits = medians.keys() <= set(states)
        in_columns = [medians.get(name, "") for name in states] if fits else None
        return Line(curve, in_columns, spans.get((curve.measure, curve.unit), (0, 1)))

    return Listing(
        states, [Entry(i, [*map(line, own)]) for i, own in zip(items, curves, strict=True)]
    )


def _spans(curves: Sequence[SearchItem]) -> dict[tuple[str | None, ...], tuple[float, float]]:
    """Far enough for a typical record's curves to rise. An outlier would flatten the others."""
    starts, ends = defaultdict(list), defaultdict(list)
    for curve in curves:
        if points := curve.limit_states[-1].points:
            on = curve.measure, curve.unit
            starts[on].append(
                min(points[0][0], 0) if curve.limit_states[-1].form == "tabulated" else 0
            )
            ends[on].append(next((x for x, y in points if y > 0.9), points[-1][0]))
    spans = {on: (min(starts[on]), median_high(ends[on])) for on in ends}
    return {on: (start, end) for on, (start, end) in spans.items() if end > start}


def for_spreadsheet(listing: Listing) -> str:
    """Tab-separated text, with a row for each curve record and every stored digit."""
    rows = {}
    for entry in listing.entries:
        for item in [line.item for line in entry.lines] or [entry.item]:
            rows[item.id] = item
    states = list(dict.fromkeys(s.state for item in rows.values() for s in item.limit_states))
    headings = [f"{state} {parameter}" for state in states for parameter in ("median", "beta")]
    lines = [[*map(_text, ["id", "name", "code level", "measure", "unit", *headings])]]
    for item in rows.values():
        own = {state.state: (state.median, state.beta) for state in item.limit_states}
        values = [value for state in states for value in own.get(state, (None, None))]
        texts = [f"{item.id}@{item.revision}", item.name, item.code_level, item.measure, item.unit]
        lines.append([*map(_text, texts), *("" if v is None else as_entered(v) for v in values)])
    return "\n".join(map("\t".join, lines))


def _text(cell: str | None) -> str:
    text = inert(" ".join((cell or "").split()))
    return '"{}"'.format(text.replace('"', '""')) if '"' in text else text
