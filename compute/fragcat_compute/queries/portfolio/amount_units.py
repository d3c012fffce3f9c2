"""The unit in the heading of an amount, such as `thousand USD/m2`."""

import re
from dataclasses import dataclass

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.text import _
from fragcat_catalog.units import UNITS, without_power_signs

_AREAS = {
    **dict.fromkeys(("m2", "sqm", "squaremeter", "squaremetre", "제곱미터"), 1.0),
    **dict.fromkeys(("ft2", "sqft", "sf", "squarefeet", "squarefoot"), UNITS["area"]["ft2"]),
    **{"평": 400 / 121, "ha": 1e4, "km2": 1e6},
}
_BUILDING = ("building", "bldg", "asset", "each", "동")
_MONEY = r"(?=[$€£¥₩]|(?:USD|EUR|KRW|GBP|JPY|CHF|CAD|AUD|NZD|CNY|INR)\b)"
_MULTIPLES = {
    rf"(?i:billions?|\bbn\b)|십억|\bB{_MONEY}|(?<=\$)B\b": 1e9,
    "억": 1e8,
    "천만": 1e7,
    rf"(?i:millions?|\b(?:mn|mio|mln)\b)|백만|\b[Mm]{_MONEY}|\b[Mm]\b": 1e6,
    "십만": 1e5,
    "만": 1e4,
    rf"(?i:thousands?)|천|(?<!\d)['’]?000s?\b|\b[kK]{_MONEY}|\b[kK]\b": 1e3,
}
_POWER_OF_TEN = r"[x×*]?\s*(?<![\d.,])(?:1((?:[, ]?0)+)s?(?![\d^])|(?:10\^|1[eE]\+?)(\d\d?))"


@dataclass(frozen=True)
class AmountUnit:
    scale: float = 1.0
    """To single units, and for an area to m²."""
    name: str | None = None
    """What is left, such as a currency."""
    is_per_building: bool = False
    per_area_m2: float | None = None
    """The size of the area that it is for."""


def _plain(text: str) -> str:
    word = re.sub(r"[\s._]", "", without_power_signs(text)).casefold()
    return word if word in _AREAS else word.removesuffix("s")


def amount_unit(text: str | None, *, is_area: bool = False) -> AmountUnit:
    top, *below = re.split(r"/|\bper\b", text or "")
    if "%" in top:
        raise InputError(_("It must hold amounts, not percentages."))
    words = [_plain(word) for word in below]
    areas = [_AREAS[word] for word in words if word in _AREAS]
    if any(word not in (*_AREAS, *_BUILDING, "row") for word in words) or areas[not is_area :]:
        raise InputError(
            _(
                "{unit} is not a unit of an amount. One can be per building, per m2 or per ft2.",
                unit=quoted(text),
            )
        )
    scale = 1.0
    if match := re.search(_POWER_OF_TEN, top):
        scale = 10.0 ** (match[1].count("0") if match[1] else int(match[2]))
        top = top.replace(match[0], " ")
    for pattern, size in _MULTIPLES.items():
        top, count = re.subn(pattern, " ", top)
        scale *= size**count
    name = " ".join(re.sub(r"\b(in|of)\b", "", top).split()).strip(", ") or None
    if is_area and name:
        if _plain(name) not in _AREAS:
            raise InputError(_("{unit} is not a unit of area. Use m2 or ft2.", unit=quoted(text)))
        scale, name = scale * _AREAS[_plain(name)], "m2"
    return AmountUnit(scale, name, any(w in _BUILDING for w in words), next(iter(areas), None))
