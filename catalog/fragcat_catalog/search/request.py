"""What a search asks for, and what it returns."""

import re
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from fragcat_catalog.errors import InputError, Message, listed, quoted
from fragcat_catalog.fields import NOT_BOOLEAN, Frozen, Keyword, Name, Positive, StoreyCount, Text
from fragcat_catalog.inputs import Asked, Inputs
from fragcat_catalog.records import MODELS
from fragcat_catalog.text import _, terms
from fragcat_catalog.vocabulary import CodeLevel, HazardName, KindName, Material, System

MAX_PAGE_SIZE = 1_000_000

_RANGE_PHRASE = re.compile(
    r"(?:\b(?P<state>slight|moderate|extensive|complete|collapse|serviceability|[ld]s\d+)"
    r"(?:[ -]damage)?\s+)?\b(?P<parameter>(?P<has_unit>median)|beta)\s*"
    r"(?:(?P<below>under|below|<)|over|above|>)\s*"
    r"(?P<number>[+-]?[\d.][\d.,]*(?:e[+-]?\d+)?)(?(has_unit)\s*(?P<unit>\S*))",
    re.IGNORECASE,
)


class SearchFilters(Inputs):
    text: Annotated[Text, Field(max_length=300), Asked(flag="search")] = ""
    """Words to find in English or Korean, or a phrase like 'complete-damage median under 0.5 g'."""
    kind: KindName | None = None
    """Keep only the records of this kind, such as fragility or hazard."""
    hazard: HazardName | None = None
    """Keep only the records for this hazard, such as earthquake or debris flow."""
    scheme: Keyword | None = None
    """Keep only the records in this scheme of building classes, such as hazus or nema."""
    material: Material | None = None
    """Keep only the records for this material, such as concrete, masonry, steel or wood."""
    system: System | None = None
    """Keep only the records for this structural system, such as moment frame or shear wall."""
    storeys: StoreyCount | None = None
    """Keep only the records whose range of storeys includes this number."""
    code_level: CodeLevel | None = None
    """Keep only this seismic design level: high, moderate, low or pre (before seismic codes)."""
    measure: Name | None = None
    """Keep only the records on this intensity measure, such as PGA, SD, SA or SA(0.3)."""
    source: Name | None = None
    """Keep only the records from the source that has this short name."""
    state: Keyword | None = None
    """The limit state that the median and beta bounds apply to. Without it, any one may fit."""
    median_above: Name | None = None
    """Keep only the curves with a median above this. Include the unit, as in '0.2 g'."""
    median_below: Name | None = None
    """Keep only the curves with a median below this. Include the unit, as in '0.5 g'."""
    beta_above: Positive | None = None
    """Keep only the curves whose beta (the logarithmic standard deviation) is above this."""
    beta_below: Positive | None = None
    """Keep only the curves whose beta (the logarithmic standard deviation) is below this."""
    release: Name | None = None
    """Search the catalog as it was in this release."""
    retired: bool = False
    """Search the retired records instead of the published ones."""

    @model_validator(mode="before")
    @classmethod
    def _read_range_phrases(cls, data: Any) -> Any:
        text = data.get("text") if isinstance(data, dict) else None
        if not isinstance(text, str) or len(text) > 300:
            return data
        bounds: dict[str, str] = {}

        def take(phrase: re.Match[str]) -> str:
            parameter = phrase["parameter"].lower()
            field = f"{parameter}_{'below' if phrase['below'] else 'above'}"
            value = f"{phrase['number']} {phrase['unit'] or ''}".strip()
            for name, new in {field: value, "state": (phrase["state"] or "").lower()}.items():
                if new and (old := bounds.setdefault(name, new)) != new:
                    raise InputError(
                        _(
                            "A search takes one state, and each bound once, but this has both "
                            "{old} and {new}.",
                            old=quoted(old),
                            new=quoted(new),
                        ),
                        "text",
                    )
            return " "

        rest = _RANGE_PHRASE.sub(take, text)
        return {**data, **bounds, "text": rest}

    @model_validator(mode="after")
    def _kind_exists(self) -> Self:
        if self.kind is not None and self.kind not in MODELS:
            raise InputError(
                _(
                    "{kind} is not a kind. Use {kinds}.",
                    kind=quoted(self.kind),
                    kinds=listed(terms("kind", MODELS), "or"),
                ),
                "kind",
            )
        return self


class SearchRequest(SearchFilters):
    limit: Annotated[int, Field(ge=1, le=MAX_PAGE_SIZE), NOT_BOOLEAN] = 25
    """The largest number of records to return."""
    offset: Annotated[int, Field(ge=0, le=1_000_000_000), NOT_BOOLEAN] = 0
    """The number of matching records to skip, in order to get a later page."""


class SearchItem(Frozen):
    id: str
    revision: int
    kind: str
    name: str
    hazard: str | None = None
    scheme: str | None = None
    code: str | None = None
    material: str | None = None
    system: str | None = None
    storeys: str | None = None
    code_level: str | None = None
    measure: str | None = None
    unit: str | None = None
    source: str


class FacetCount(Frozen):
    value: str
    count: int


class SearchResult(Frozen):
    total: int
    offset: int
    limit: int
    items: list[SearchItem]
    facets: dict[str, list[FacetCount]]
    """For each facet, how many records each value would give with the other filters kept."""
    warnings: list[Message]
