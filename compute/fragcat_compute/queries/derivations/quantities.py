"""The values of a model file. Each needs its unit, since a bare 60 could be kg or tonnes."""

import math
import re
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PlainSerializer, PlainValidator, WithJsonSchema

from fragcat_catalog.errors import InputError, listed, quoted
from fragcat_catalog.fields import NOT_BOOLEAN
from fragcat_catalog.text import _
from fragcat_catalog.units import (
    COMMON_UNITS,
    STANDARD_GRAVITY,
    normalised,
    parse_quantity,
    without_power_signs,
)
from fragcat_compute.queries.inputs import as_quantity, value_in

_POUND, _POUND_FORCE = 0.45359237, 0.45359237 * STANDARD_GRAVITY
_LENGTHS = COMMON_UNITS["length"]
_FORCES = COMMON_UNITS["force"] | {
    "GN": 1e9,
    "kip": 1000 * _POUND_FORCE,
    "lbf": _POUND_FORCE,
    "tf": 1000 * STANDARD_GRAVITY,
}


def _force_by_length(power: int) -> dict[str, float]:
    joint, digit = "*" if power > 0 else "/", abs(power) if abs(power) > 1 else ""
    return {
        f"{force}{joint}{length}{digit}": size * metres**power
        for length, metres in sorted(_LENGTHS.items(), key=lambda unit: unit[0] != "m")
        for force, size in _FORCES.items()
    }


# Sizes in SI units. Pint would take 1 Hz for 1 rad/s, and is slow to load.
UNITS = {
    "length": _LENGTHS,
    "area": COMMON_UNITS["area"] | {"mm2": 1e-6},
    "time": {"s": 1.0},
    "frequency": {"Hz": 2 * math.pi, "rad/s": 1.0},
    "velocity": {"m/s": 1.0, "ft/s": 0.3048},
    "acceleration": COMMON_UNITS["acceleration"],
    "mass": {"t": 1000.0, "kg": 1.0, "lb": _POUND},
    "density": {"kg/m3": 1.0, "t/m3": 1000.0, "g/cm3": 1000.0, "lb/ft3": _POUND / 0.3048**3},
    "stress": COMMON_UNITS["pressure"]
    | {"GPa": 1e9, "ksi": _FORCES["kip"] / 0.0254**2, "psi": _POUND_FORCE / 0.0254**2}
    | _force_by_length(-2),
    "moment": _force_by_length(1),
    "flexural rigidity": _force_by_length(2),
    "stiffness": _force_by_length(-1),
    "rotational stiffness": {f"{unit}/rad": size for unit, size in _force_by_length(1).items()},
}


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
            fault = "has no unit" if not unit else f"is not in a unit of {dimension}"
            raise InputError(
                _(
                    "{typed} {fault}. Use one such as {examples}.",
                    typed=quoted(typed),
                    fault=fault,
                    examples=examples,
                )
            )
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
Stress = Annotated[Measured, *measured("stress", "1 MPa", "3000 MPa")]
Mass = Annotated[Measured, *measured("mass", "100 kg", "1e7 t")]
Frequency = Annotated[Measured, *measured("frequency", "0.05 Hz", "25 Hz")]
Period = Annotated[Measured, *measured("time", "0.05 s", "10 s")]
Pga = Annotated[Measured, *measured("acceleration", "0.001 g", "5 g")]
DampingRatio = Annotated[float, ratio(0.001, 0.5)]
PostYieldRatio = Annotated[float, ratio(0.005, 0.5)]
Decay = Annotated[float, Field(ge=0, le=1), NOT_BOOLEAN]
Seed = Annotated[int, Field(ge=0, lt=2**53), NOT_BOOLEAN]
