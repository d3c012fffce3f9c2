"""The values of a model file. Each needs its unit, since a bare 60 could be kg or tonnes."""

import re
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator, WithJsonSchema

from fragcat_catalog.errors import InputError, listed, quoted
from fragcat_catalog.fields import NOT_BOOLEAN
from fragcat_catalog.text import _, term
from fragcat_catalog.units import (
    UNITS,
    normalised,
    parse_quantity,
    without_power_signs,
)
from fragcat_compute.queries.inputs import as_quantity, value_in


class Measured(float):
    """A value in SI units, which is stored and shown as it was written."""

    number: float
    unit: str

    @classmethod
    def read(cls, typed: Any, dimension: str) -> Self:
        units, written = UNITS[dimension], str(as_quantity(typed))
        examples = listed(list(units)[:5], "or")
        split = re.fullmatch(r"([+-]?[\d.,]+(?:[eE][+-]?\d+)?)\s*(.*)", normalised(written))
        if split is None:
            raise InputError(
                _(
                    "{typed} is not a number with a unit, such as {examples}.",
                    typed=quoted(typed),
                    examples=examples,
                )
            )
        number, __ = parse_quantity(split[1])
        unit = re.sub(r"\s*/\s*", "/", without_power_signs(split[2]))
        unit = re.sub(r"[\s*·⋅-]+|(?<=N)(?=m)", "*", unit)
        if unit not in units:
            fault = _("{typed} has no unit.", typed=quoted(typed))
            if unit:
                kind = term("dimension", dimension)
                fault = _("{typed} is not in a unit of {kind}.", typed=quoted(typed), kind=kind)
            raise InputError(fault + " " + _("Use one such as {examples}.", examples=examples))
        found = cls(number * units[unit])
        found.number, found.unit = number, unit
        return found

    @property
    def text(self) -> str:
        return f"{repr(self.number).removesuffix('.0')} {self.unit}"


def measured(dimension: str, lowest: str, highest: str) -> tuple[Any, ...]:
    """The annotations of a value with a unit. The range is there to catch a wrong unit."""
    low, high = (Measured.read(end, dimension) for end in (lowest, highest))

    def read(typed: Any) -> Measured:
        value = typed if isinstance(typed, Measured) else Measured.read(typed, dimension)
        if not low <= value <= high:
            raise InputError(
                _(
                    "{text} is outside the range {lowest} to {highest}.",
                    text=value.text,
                    lowest=lowest,
                    highest=highest,
                )
            )
        return value

    return (
        PlainValidator(read),
        PlainSerializer(lambda value: value.text, str),
        WithJsonSchema({"type": "string", "description": f"From {lowest} to {highest}."}),
    )


def default(text: str | tuple[str, ...]) -> Any:
    return Field(text, validate_default=True)


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


ONE_OR_MANY = BeforeValidator(_as_list)


def ratio(lowest: float, highest: float) -> BeforeValidator:
    def read(typed: Any) -> float:
        value = value_in(typed, "ratio")
        if not lowest <= value <= highest:
            raise InputError(
                _(
                    "{typed} is outside the range {lowest:g} % to {highest:g} %. Write 5 % as "
                    "0.05 or as '5 %'.",
                    typed=quoted(typed),
                    lowest=100 * lowest,
                    highest=100 * highest,
                )
            )
        return value

    return BeforeValidator(read, json_schema_input_type=str | float)


Length = Annotated[Measured, *measured("length", "0.5 m", "500 m")]
Stress = Annotated[Measured, *measured("pressure", "1 MPa", "3000 MPa")]
Mass = Annotated[Measured, *measured("mass", "100 kg", "1e7 t")]
Frequency = Annotated[Measured, *measured("frequency", "0.05 Hz", "25 Hz")]
Period = Annotated[Measured, *measured("time", "0.05 s", "10 s")]
Pga = Annotated[Measured, *measured("acceleration", "0.001 g", "5 g")]
DampingRatio = Annotated[float, ratio(0.001, 0.5)]
PostYieldRatio = Annotated[float, ratio(0.005, 0.5)]
Decay = Annotated[float, Field(ge=0, le=1), NOT_BOOLEAN]
Seed = Annotated[int, Field(ge=0, lt=2**53), NOT_BOOLEAN]
