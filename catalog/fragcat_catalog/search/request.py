"""What a search asks for, and what it returns."""

import re
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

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
    collection: Name | None = None
    """Keep only the records of this collection, which is the part of an id before its first dot."""
    variants_of: Name | None = None
    """Keep only the record that has this id, and its near-identical variants."""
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

    @property
    def range_phrases(self) -> list[str]:
        """The bounds as phrases, so that a corrected text can keep them."""
        bounds = {
            "median over": self.median_above,
            "median under": self.median_below,
            "beta over": self.beta_above,
            "beta under": self.beta_below,
        }
        phrases = [f"{words} {value}" for words, value in bounds.items() if value]
        with_state = [f"{self.state} {phrase}" for phrase in phrases]
        return with_state if all(map(_RANGE_PHRASE.fullmatch, with_state)) else phrases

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
    sort: Keyword | None = None
    """Sort by a parameter instead of by fit: median or beta, of the most severe limit state. Name
    another state as in 'slight median'. The medians of each measure are listed together."""
    descending: bool = False
    """Sort from the largest value down."""
    grouped: bool = False
    """List only one of each group of near-identical variants, with the number of the others. A
    sorted list is never grouped."""

    @field_validator("sort")
    @classmethod
    def _is_a_parameter(cls, text: str | None) -> str | None:
        if text is None:
            return None
        *state, parameter = text.replace("β", "beta").split()
        if parameter not in ("median", "beta"):
            raise InputError(
                _(
                    "A search cannot sort by {text}. Use median or beta, or name a limit state "
                    "first, as in 'slight median'.",
                    text=quoted(text),
                )
            )
        return " ".join([*state, parameter])


class ListedState(Frozen):
    state: str
    form: str
    median: float | None = None
    """In the record's unit."""
    beta: float | None = None
    """Only a lognormal curve has one."""
    points: tuple[tuple[float, float], ...] | None = None
    """A few intensities, each with the curve's value: enough for a small picture."""


class SearchItem(Frozen):
    id: str
    revision: int
    kind: str
    name: str
    korean_name: str | None = None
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
    limit_states: list[ListedState]
    """Of a fragility or vulnerability record. The list is empty for the other kinds."""
    curves: list["SearchItem"] | None = None
    """A building class's structural curves on one measure, which is PGA if it has them."""
    variants: int | None = None
    """In a grouped search, how many more matches this one stands for."""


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
    listed: int
    """How many items all the pages hold. Only grouping makes it smaller than `total`."""
    read_as: dict[str, list[str]] | None = None
    """For each everyday word, the searches that it stood for."""
    suggestion: str | None = None
    """A text that finds something, if this one seems to be misspelt."""
