"""Other words for the catalog's facet values, in English and Korean."""

from typing import Annotated

from pydantic import AfterValidator

from fragcat_catalog.fields import Keyword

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
KINDS = {
    "fragility": ("취약도",),
    "vulnerability": ("취약성",),
    "demand model": ("demand",),
    "hazard": ("site", "재해도"),
    "capacity": ("역량",),
    "consequence": ("loss",),
    "building class": ("class",),
    "mapping": ("taxonomy mapping",),
    "hazard map": ("places", "재해도 지도"),
    "code rule": ("code level rule", "내진설계 수준 규칙"),
}


def _usual_word(synonyms: dict[str, tuple[str, ...]]) -> AfterValidator:
    def squeezed(text: str) -> str:
        return "".join(filter(str.isalnum, text))

    usual = {squeezed(word): key for key, others in synonyms.items() for word in (key, *others)}
    return AfterValidator(lambda text: usual.get(squeezed(text), text))


Material = Annotated[Keyword, _usual_word(MATERIALS)]
System = Annotated[Keyword, _usual_word(SYSTEMS)]
CodeLevel = Annotated[Keyword, _usual_word(CODE_LEVELS)]
HazardName = Annotated[Keyword, _usual_word(HAZARDS)]
KindName = Annotated[Keyword, _usual_word(KINDS)]
