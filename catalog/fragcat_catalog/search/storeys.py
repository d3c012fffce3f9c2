"""Heights as people write them: `5 storey`, `four to seven floors`, `low-rise`, `5층 이상`."""

import re
from typing import NamedTuple

NO_TOP = 10_000

_IN_WORDS = "one two three four five six seven eight nine ten eleven twelve".split()  # noqa: SIM905
_COUNTS = {word: count for count, word in enumerate(_IN_WORDS, 1)} | {"single": 1, "twenty": 20}
_COUNT = f"(?:[1-9][0-9]{{0,2}}|{'|'.join(_COUNTS)})"
# The bands of Hazus.
_LOW, _MID, _HIGH = (1, 3), (4, 7), (8, NO_TOP)
_BANDS = {"low": _LOW, "mid": _MID, "medium": _MID, "high": _HIGH}
_BANDS |= {"단": (1, 1), "저": _LOW, "중": _MID, "고": _HIGH}
_PHRASE = re.compile(
    rf"""(?<![a-z0-9.])(?:
        (?:(?P<over>over|above|more\ than)\ |(?P<under>under|below|less\ than)[ ]
          |(?P<up_to>up\ to)\ )?
        (?:지상\ ?)?(?P<first>{_COUNT})
        (?:\ ?(?:[-–~]|to)\ ?(?P<last>{_COUNT})|(?P<plus>\+|\ or\ more))?
        [\ -]?(?:(?:store?ys?|storie[sd]|floors?)(?![a-z])|층(?:짜리)?)
        (?:\ ?(?P<or_more>이상|or\ more)|\ ?(?P<or_less>이하|or\ less|or\ fewer))?
      | (?P<band>low|mid|medium|high)[\ -]?rises?(?![a-z])
      | (?P<korean_band>[단저중고])층
    )""",
    re.IGNORECASE | re.VERBOSE | re.ASCII,
)


class Height(NamedTuple):
    lowest: int
    highest: int

    @classmethod
    def of_facet(cls, value: str) -> "Height":
        lowest, highest = value.split("-")
        return cls(int(lowest), int(highest or NO_TOP))

    @property
    def facet_value(self) -> str:
        return f"{self.lowest}-{'' if self.highest == NO_TOP else self.highest}"

    def overlaps(self, other: "Height") -> bool:
        return self.lowest <= other.highest and other.lowest <= self.highest

    def lies_in(self, other: "Height") -> bool:
        return other.lowest <= self.lowest and self.highest <= other.highest


def heights_in(text: str) -> tuple[dict[str, Height], str]:
    """Each phrase with its height, and the text without them."""
    return {found[0]: _height(found) for found in _PHRASE.finditer(text)}, _PHRASE.sub(" ", text)


def _height(phrase: re.Match[str]) -> Height:
    if band := phrase["band"] or phrase["korean_band"]:
        return Height(*_BANDS[band.lower()])
    first, last = sorted(
        _COUNTS.get(text.lower()) or int(text)
        for text in (phrase["first"], phrase["last"] or phrase["first"])
    )
    if phrase["over"] or phrase["plus"] or phrase["or_more"]:
        return Height(first + bool(phrase["over"]), NO_TOP)
    if phrase["under"] or phrase["up_to"] or phrase["or_less"]:
        return Height(1, last - bool(phrase["under"]))
    return Height(first, last)
