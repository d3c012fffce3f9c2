"""The one way that each kind of name is written."""

from collections.abc import Iterable

from catalog.measures import KNOWN_MEASURES, Measure
from webui.language.text import _, bracketed, joined, ngettext, term


def measure_name(measure: object) -> str:
    return term("measure", str(measure))


def short_label(measure: Measure) -> str:
    """Such as `SA(0.3) (g)`."""
    return bracketed(measure_name(measure), measure.unit)


def described(name: str) -> str:
    """A measure's name in full."""
    known = KNOWN_MEASURES.get(name)
    return measure_name(known.description if known else name)


def axis_label(measure: Measure) -> str:
    name = described(measure.name)
    if measure.period:
        name = _("{measure} at {period:g} s", measure=name, period=measure.period)
    return bracketed(name, measure.unit)


def intensity_text(intensity: object) -> str:
    """Such as `impact force = 4 MN`."""
    measure, _sign, value = str(intensity).rpartition(" = ")
    return joined(" = ", [measure_name(measure), value])


def state_name(name: str) -> str:
    """A demand model's states are limits, such as `drift > 1 %`."""
    measure, sign, limit = name.partition(" > ")
    return joined(sign, [measure_name(measure), limit]) if sign else term("state", name)


def state_names(names: Iterable[str] | None) -> list[str]:
    return [*map(state_name, names or ())]


def site_name(name: str | None) -> str:
    """An id, or the words that stand in for one."""
    return term("site", name)


def years(count: float | None) -> str:
    return ngettext("{count:g} year", "{count:g} years", count or 0)


def some_of(part: int, whole: int) -> str:
    return _("{part} of {whole}", part=part, whole=whole)
