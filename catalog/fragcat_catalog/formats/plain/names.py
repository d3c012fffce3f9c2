"""What a plain table's headings mean, however people word them."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from fragcat_catalog.formats.plain.layout import ALL_COLUMNS, FREQUENCIES, SYNONYMS
from fragcat_catalog.measures import KNOWN_MEASURES

KNOWN = (*ALL_COLUMNS, "revision")
_BY_STATE = re.compile(r"(median|beta)(?!s\b|s_)_?(.+)|(.+?)_?(median|beta)")
_SEVERITIES = ("slight", "minor", "moderate", "extensive", "severe", "complete", "collapse")
_WITH_UNIT = re.compile(r"(.+)_(g|gal|m|cm|mm|ft|in|mph|pct|percent|%)")
_DEPTHS = ("depth", "waterdepth", "inundationdepth", "수심", "침수심")
_RATIOS = ("damage", "damagefraction", "damagefactor", "meandamage", "mdr", "손상비", "피해율")
_IN_PERCENT = ("percentdamage", "pctdamage", "damagepercent", "damagepct")
# The ids of Hazus's depth-damage functions.
_HAZUS_IDS = {"bldgdmgfnid": "structure", "contdmgfnid": "contents", "invdmgfnid": "inventory"}


@dataclass(frozen=True)
class Meaning:
    name: str
    unit: str | None = None
    implies: dict[str, str] = field(default_factory=dict)
    """What the heading says besides, as columns with one value: `PGA (g)` names the measure."""


def _squeezed(name: str) -> str:
    return name.replace("_", "").replace(" ", "").lower()


_USUAL = {_squeezed(name): Meaning(name) for name in KNOWN}
_USUAL |= {key: Meaning("id", implies={"loss_type": loss}) for key, loss in _HAZUS_IDS.items()}
_USUAL |= {_squeezed(word): Meaning(name) for name, words in SYNONYMS.items() for word in words}
_OF_POINTS = {
    _squeezed(word): Meaning(
        "intensity", implies={"measure": measure.name} if measure.name != "SA" else {}
    )
    for measure in KNOWN_MEASURES.values()
    for word in (measure.name, measure.description)
    if word != "SD"  # It may be a standard deviation.
} | dict.fromkeys(_DEPTHS, Meaning("intensity", implies={"usual_measure": "flood depth"}))
_OF_RATIOS = dict.fromkeys(_RATIOS, Meaning("mean_damage_ratio"))
_OF_RATIOS |= dict.fromkeys(_IN_PERCENT, Meaning("mean_damage_ratio", "%"))


def state_and_parameter(name: str) -> tuple[str, str] | None:
    """Of `slight_median`, `beta_ds1` or `moderatemedian`."""
    match = _BY_STATE.fullmatch(re.sub(r"β|dispersion", "beta", name))
    return match and ((match[2], match[1]) if match[1] else (match[3], match[4]))


def in_order_of_severity(states: Collection[str]) -> list[str] | None:
    """None if the names do not tell the order."""
    if set(states) <= set(_SEVERITIES):
        return sorted(states, key=_SEVERITIES.index)
    if all(re.fullmatch(r"[ld]s_?\d{1,2}", state) for state in states):
        return sorted(states, key=lambda state: int(state[2:].lstrip("_")))
    return None


def meanings(names: Collection[str]) -> dict[str, Meaning]:
    """Of the other wordings. One counts only when the table lacks the usual one."""
    found = _matched(names, _USUAL, {})
    for name in {*names} - found.keys() - {*KNOWN}:
        if (match := _WITH_UNIT.fullmatch(name)) and state_and_parameter(match[1]):
            found[name] = Meaning(match[1], _unit(match[2]))
    usual = {*names, *(meaning.name for meaning in found.values())}
    if any("median" in name for name in usual) or not usual.isdisjoint(["kind", "form"]):
        return found
    measures = {n: Meaning("intensity", implies={"measure": n}) for n in names if n[:3] == "sa("}
    words = _OF_POINTS | measures
    if usual.isdisjoint(["state", *FREQUENCIES]):
        words |= _OF_RATIOS
    return _matched(names, words, found)


def _matched(
    names: Collection[str], words: dict[str, Meaning], found: dict[str, Meaning]
) -> dict[str, Meaning]:
    """Of two headings for one thing the word listed first wins, but of two measures neither."""
    order, candidates = list(words), []
    for name in {*names} - found.keys() - {*KNOWN}:
        match = _WITH_UNIT.fullmatch(name)
        for stem, unit in [(name, None), *([(match[1], _unit(match[2]))] if match else [])]:
            if (meaning := words.get(_squeezed(stem))) and not (unit and _is_a_state(name, names)):
                own = Meaning(meaning.name, unit or meaning.unit, meaning.implies)
                candidates.append((order.index(_squeezed(stem)), name, own))
                break
    taken = {*names, *(meaning.name for meaning in found.values())}
    if sum(own.name == "intensity" for _rank, _name, own in candidates) > 1 and words is not _USUAL:
        taken.add("intensity")
    for _rank, name, own in sorted(candidates, key=lambda candidate: candidate[:2]):
        if own.name not in taken:
            found = found | {name: own}
            taken.add(own.name)
    return found


def _is_a_state(name: str, names: Collection[str]) -> bool:
    """Beside `median_s`, `median_m` is the moderate state and not a median in metres."""
    return bool(state_and_parameter(name)) and sum("median" in other for other in names) > 1


def _unit(ending: str) -> str:
    return "%" if ending in ("pct", "percent") else ending
