"""Other words for the catalog's facet values, in English and Korean."""

from typing import Annotated

from pydantic import AfterValidator

from fragcat_catalog.errors import InputError, listed, quoted
from fragcat_catalog.fields import Keyword
from fragcat_catalog.text import _

MATERIALS = {
    "concrete": ("rc", "reinforced concrete", "콘크리트", "철근콘크리트"),
    "masonry": ("brick", "조적", "조적조"),
    "steel": ("철골", "철골조", "강구조"),
    "wood": ("timber", "목조", "목구조"),
}
SYSTEMS = {
    "moment frame": ("모멘트골조",),
    "braced frame": ("가새골조",),
    "shear wall": ("shear walls", "전단벽"),
    "infilled frame": ("infill frame", "채움벽", "채움벽골조"),
    "light frame": ("경량골조",),
}
# In order, from the best designed buildings down.
CODE_LEVELS = {
    "high": ("high code",),
    "moderate": ("moderate code",),
    "low": ("low code",),
    "pre": ("pre code",),
}
HAZARDS = {"earthquake": ("seismic", "지진"), "debris flow": ("토석류",)}
STRUCTURE = "structure"
LOSS_TYPES = {
    STRUCTURE: (
        "structural",
        "building",
        "buildings",
        "economic",
        "economic loss",
        "구조",
        "구조체",
    ),
    "non-structural": ("nonstructural drift", "nonstructural acceleration", "비구조", "비구조재"),
    "contents": ("content", "내용물", "수용물"),
    "occupants": ("fatalities", "fatality", "deaths", "casualties", "재실자", "인명"),
    "business interruption": (),
    "inventory": (),
    # OpenQuake also models the people displaced or hurt, and the floor area or buildings lost.
    "residents": (),
    "injured": (),
    "area": (),
    "number": (),
}
# Stored hazards keep their spelling, so these count as the same only when perils are compared.
_PERILS = {
    "earthquake": ("ground shaking", "shaking"),
    "wind": ("hurricane", "windstorm", "typhoon", "cyclone", "태풍", "강풍"),
    "flood": ("flooding", "홍수", "침수"),
    "ashfall": ("ash",),
    "pyroclastic flow": ("pyro",),
}
KINDS = {
    "fragility": ("취약도",),
    "vulnerability": ("취약성",),
    "demand model": ("demand",),
    "hazard": ("site", "재해도"),
    "capacity": ("역량",),
    "consequence": ("loss",),
    "building class": ("class",),
    "mapping": ("taxonomy mapping",),
    "class rule": ("class rules", "분류 규칙"),
    "hazard map": ("places", "재해도 지도"),
    "code rule": ("code level rule", "내진설계 수준 규칙"),
}


def _squeezed(text: str) -> str:
    return "".join(filter(str.isalnum, text))


def _by_spelling(synonyms: dict[str, tuple[str, ...]]) -> dict[str, str]:
    return {_squeezed(word): key for key, others in synonyms.items() for word in (key, *others)}


def _usual_word(synonyms: dict[str, tuple[str, ...]]) -> AfterValidator:
    usual = _by_spelling(synonyms)
    return AfterValidator(lambda text: usual.get(_squeezed(text), text))


_LOSS_TYPE_SPELLINGS = _by_spelling(LOSS_TYPES)
_PERIL_SPELLINGS = _by_spelling(HAZARDS) | _by_spelling(_PERILS)


def loss_type_named(text: str) -> str | None:
    """Our word for another program's, such as `structural`. None if it is no loss type."""
    return _LOSS_TYPE_SPELLINGS.get(_squeezed(text.lower()))


def peril_named(text: str) -> str:
    return _PERIL_SPELLINGS.get(_squeezed(text.lower()), text.lower())


def _known_loss_type(text: str) -> str:
    if found := loss_type_named(text):
        return found
    known = listed(list(LOSS_TYPES), "or")
    raise InputError(_("{text} is not a loss type. Use {known}.", text=quoted(text), known=known))


LossType = Annotated[Keyword, AfterValidator(_known_loss_type)]
Material = Annotated[Keyword, _usual_word(MATERIALS)]
System = Annotated[Keyword, _usual_word(SYSTEMS)]
CodeLevel = Annotated[Keyword, _usual_word(CODE_LEVELS)]
HazardName = Annotated[Keyword, _usual_word(HAZARDS)]
KindName = Annotated[Keyword, _usual_word(KINDS)]
