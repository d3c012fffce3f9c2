"""Field types shared by record models and query inputs."""

import operator
import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.text import _, field_name

MAX_POINTS = 10_000
MAX_NAME_LENGTH = 300
MAX_TEXT_LENGTH = 10_000

# Control codes would act on terminals, and PostgreSQL cannot store NUL.
_CONTROL_CODES = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff]")


class Frozen(BaseModel):
    """Immutable, and strict about unknown fields, so that a misspelt one is never ignored."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    def as_json(self) -> dict[str, Any]:
        """The form that every door returns. Fields that do not apply are left out."""
        return self.model_dump(mode="json", by_alias=True, exclude_none=True)


def clean_text(text: str) -> str:
    if text.isascii() and text.isprintable():
        return text.strip()
    if _CONTROL_CODES.search(text):
        raise InputError(_("{text} holds a control character. Remove it.", text=quoted(text)))
    return unicodedata.normalize("NFC", text).strip()


def _filled(text: str) -> str:
    if not (cleaned := clean_text(text)):
        raise InputError(_("This must not be empty."))
    return cleaned


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise InputError(_("A number is needed, not {value}.", value=value))
    return value


def _none_boolean(values: Any) -> Any:
    if isinstance(values, list | tuple) and bool in map(type, values):
        _not_boolean(next(value for value in values if type(value) is bool))
    return values


NOT_BOOLEAN = BeforeValidator(_not_boolean)

Text = Annotated[str, Field(max_length=MAX_TEXT_LENGTH), AfterValidator(clean_text)]
Name = Annotated[str, Field(max_length=MAX_NAME_LENGTH), AfterValidator(_filled)]
Sentence = Annotated[Text, AfterValidator(lambda text: " ".join(text.split()))]
Reason = Annotated[str, Field(max_length=MAX_TEXT_LENGTH), AfterValidator(_filled)]
Keyword = Annotated[Name, AfterValidator(str.lower)]
Number = Annotated[float, NOT_BOOLEAN]
Positive = Annotated[float, Field(gt=0), NOT_BOOLEAN]
NonNegative = Annotated[float, Field(ge=0), NOT_BOOLEAN]
Fraction = Annotated[float, Field(ge=0, le=1), NOT_BOOLEAN]
# One check of a whole list is several times as quick as a check of each item.
Levels = Annotated[
    tuple[float, ...], Field(min_length=2, max_length=MAX_POINTS), BeforeValidator(_none_boolean)
]
Fractions = Annotated[
    tuple[Annotated[float, Field(ge=0, le=1)], ...], BeforeValidator(_none_boolean)
]
StoreyCount = Annotated[int, Field(ge=1, le=1000), NOT_BOOLEAN]


def _in_words(name: str) -> str:
    """A field's name, unless the caller has worded it already."""
    return field_name(name) if type(name) is str else name


def require_rising(values: Sequence[float], field: str, *, strictly: bool = True) -> None:
    if all(map(operator.lt if strictly else operator.le, values, values[1:])):
        return
    for earlier, later in pairwise(values):
        if later < earlier or (strictly and later == earlier):
            said = {"field": _in_words(field), "later": later, "earlier": earlier}
            raise InputError(
                _("The {field} must rise, but {later:g} follows {earlier:g}.", **said)
                if strictly
                else _("The {field} must not fall, but {later:g} follows {earlier:g}.", **said),
                field,
            )


def require_one_each(values: Sequence[object], field: str, count: int, per: str) -> None:
    if len(values) != count:
        raise InputError(
            _(
                "There are {given} {field} for {needed} {per}.",
                given=len(values),
                field=_in_words(field),
                needed=count,
                per=_in_words(per),
            ),
            field,
        )


def require_distinct(names: Sequence[str], field: str) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise InputError(_("{name} appears twice.", name=quoted(name)), field)
        seen.add(name)


def require_sum_of_one(weights: Sequence[float], field: str) -> None:
    if abs(sum(weights) - 1) > 1e-6:
        raise InputError(
            _("The weights must sum to 1, but they sum to {sum:.7g}.", sum=sum(weights)), field
        )
