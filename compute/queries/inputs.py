"""Input types that several queries share."""

from typing import Annotated, Any

from pydantic import Field, PlainValidator, WithJsonSchema

from catalog.errors import InputError, quoted
from catalog.fields import NOT_BOOLEAN, clean_text


def as_quantity(value: Any) -> str | float:
    if isinstance(value, str) and len(value) <= 300:
        return clean_text(value)
    if isinstance(value, float) or (type(value) is int and abs(value) < 1e300):
        return float(value)
    raise InputError(f"{quoted(value)} is not a quantity. Write one such as '0.3 g'.")


TypedQuantity = Annotated[
    str | float,
    PlainValidator(as_quantity),
    WithJsonSchema({"type": ["string", "number"], "examples": ["0.3 g"]}),
]
"""A number with a unit, or a bare number. It is read once the record's unit is known."""

Demands = Annotated[tuple[TypedQuantity, ...], Field(max_length=100)]
Years = Annotated[float, Field(ge=1e-6, le=1e6), NOT_BOOLEAN]
