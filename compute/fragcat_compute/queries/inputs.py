"""Input types that several queries share."""

from collections.abc import Callable
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    Field,
    PlainValidator,
    WithJsonSchema,
)

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.fields import NOT_BOOLEAN, Name, clean_text
from fragcat_catalog.text import _
from fragcat_catalog.units import parse_quantity, parse_unit
from fragcat_compute.queries.class_rules.attributes import occupancy_of


def as_quantity(value: Any) -> str | float:
    if isinstance(value, str) and len(value) <= 300:
        return clean_text(value)
    if isinstance(value, float) or (type(value) is int and abs(value) < 1e300):
        return float(value)
    raise InputError(
        _("{value} is not a quantity. Write one such as '0.3 g'.", value=quoted(value))
    )


TypedQuantity = Annotated[
    str | float,
    PlainValidator(as_quantity),
    WithJsonSchema({"type": ["string", "number"], "examples": ["0.3 g"]}),
]
"""A number with a unit, or a bare number. It is read once the record's unit is known."""

Demands = Annotated[tuple[TypedQuantity, ...], Field(max_length=100)]
Years = Annotated[float, Field(ge=1e-6, le=1e6), NOT_BOOLEAN]

Amount = Annotated[float, Field(gt=0, le=1e18), NOT_BOOLEAN]
AmountOrZero = Annotated[float, Field(ge=0, le=1e18), NOT_BOOLEAN]


def value_in(typed: Any, symbol: str) -> float:
    """Read a quantity in any unit that converts. A bare number is in `symbol`."""
    value, unit = parse_quantity(as_quantity(typed))
    return value * unit.factor_to(parse_unit(symbol)) if unit else value


def in_unit(symbol: str) -> BeforeValidator:
    return BeforeValidator(
        lambda typed: value_in(typed, symbol), json_schema_input_type=str | float
    )


def or_text(model: type[BaseModel], read: Callable[[str], Any]) -> BeforeValidator:
    """Let a model also be written as one line of text, as on the command line."""
    return BeforeValidator(
        lambda value: read(value) if isinstance(value, str) else value,
        json_schema_input_type=model | str,
    )


def _rate(typed: Any) -> float:
    rate = value_in(typed, "ratio")
    if not 0 <= rate < 1:
        raise InputError(
            _("{typed} is not a rate below 100 %. Write it as 0.05 or as 5 %.", typed=quoted(typed))
        )
    return rate


DiscountRate = Annotated[float, BeforeValidator(_rate, json_schema_input_type=str | float)]
_Size = Annotated[float, Field(ge=1e-6, le=1e7)]
Metres = Annotated[_Size, in_unit("m")]
SquareMetres = Annotated[_Size, in_unit("m2")]
InG = Annotated[float, Field(ge=0, le=20), in_unit("g")]
Seconds = Annotated[float, Field(ge=0.01, le=20), in_unit("s")]
Occupancy = Annotated[Name, AfterValidator(occupancy_of)]
