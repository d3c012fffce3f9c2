"""What a column measures and its unit, from its heading and from what the user says."""

from contextlib import suppress
from dataclasses import dataclass, replace

from fragcat_catalog.errors import InputError, blaming, quoted
from fragcat_catalog.formats.headings import Heading
from fragcat_catalog.measures import KNOWN_MEASURES, Intensity, Measure, MeasureName
from fragcat_catalog.rounding import rounded
from fragcat_catalog.text import _, input_name
from fragcat_catalog.units import parse_unit
from fragcat_catalog.validating import validated
from fragcat_compute.queries.context import Context

# Others, such as h, s and in, end too many headings that mean something else.
_UNIT_SUFFIXES = ("g", "gal", "cm", "mm", "m", "percent")


@dataclass(frozen=True)
class Scale:
    named: MeasureName | None
    unit: str | None
    factor: float = 1.0
    """From the column's own unit to `unit`."""
    prefix: str = ""
    """Of the inputs that give it: `demand_` for `demand_measure` and `demand_unit`."""

    @property
    def label(self) -> str | None:
        return str(self.named) if self.named else None

    @property
    def missing(self) -> list[str]:
        """The inputs that a record would still need."""
        has_name = self.named and (self.named.name != "SA" or self.named.period)
        stated = {"measure": has_name, "unit": self.unit}
        return [self.prefix + name for name, value in stated.items() if not value]

    @property
    def measure(self) -> Measure:
        with blaming(f"{self.prefix}unit"):
            return validated(Measure, {**vars(self.named), "unit": self.unit})

    @property
    def settings(self) -> dict[str, str | None]:
        return {f"{self.prefix}measure": self.label, f"{self.prefix}unit": self.unit}

    def at_period(self, period: float) -> "Scale":
        return replace(self, named=self.named and replace(self.named, period=period))

    def written(self, value: float) -> str:
        return f"{value:.4g} {self.unit or ''}".strip()

    def limit(self, context: Context, typed: str | float, field: str) -> float:
        """A typed quantity in this unit."""
        with blaming(field):
            given = Intensity.parse(typed)
            if given.value <= 0:
                raise InputError(_("{typed} must be above zero.", typed=quoted(typed)))
            if given.measure and self.named and not given.measure.matches(self.named):
                raise InputError(
                    _(
                        "{typed} is not on {measure}, which is the measure of the data.",
                        typed=quoted(typed),
                        measure=self.named,
                    )
                )
            if given.unit is None:
                if self.unit:
                    context.warn(
                        _(
                            "A number with no unit was read in the unit of the data, {unit}.",
                            unit=self.unit,
                        )
                    )
                return given.value
            if self.unit is None:
                raise InputError(
                    _(
                        "{typed} has a unit, but the data have none. Set {unit_input}, or write a "
                        "bare number in the unit of the data.",
                        typed=quoted(typed),
                        unit_input=input_name(f"{self.prefix}unit"),
                    )
                )
            return rounded(given.value * given.unit.factor_to(parse_unit(self.unit)), 14)


def _split(heading: Heading) -> tuple[str, str | None]:
    """`pga_g` is PGA in g, as `PGA (g)` is."""
    name, __, suffix = heading.name.rpartition("_")
    if heading.unit or not name or suffix not in _UNIT_SUFFIXES:
        return heading.name, heading.unit or None
    return name, suffix


def measure_in(heading: Heading) -> MeasureName | None:
    """The measure that a heading names, if it is a known one."""
    name = _split(heading)[0]
    with suppress(InputError):
        if (named := MeasureName.parse(name)).name in KNOWN_MEASURES:
            return named
    return None


def scale_of(
    context: Context, heading: Heading, measure: str | None, unit: str | None, prefix: str = ""
) -> Scale:
    """`unit` is the record's. Values whose heading has another unit are converted to it."""
    named, in_heading = None, measure_in(heading)
    if measure:
        with blaming(f"{prefix}measure"):
            named = MeasureName.parse(measure)
    if named and in_heading:
        if named.name == in_heading.name and None in (named.period, in_heading.period):
            named = named if named.period else in_heading
        elif not named.matches(in_heading):
            raise InputError(
                _(
                    "The column {column} is {in_heading}, not {named}. Measures do not convert.",
                    column=quoted(heading.written),
                    in_heading=in_heading,
                    named=named,
                ),
                f"{prefix}measure",
            )
    own, factor = None, 1.0
    if symbol := _split(heading)[1]:
        try:
            own = parse_unit("ratio" if symbol == "-" else symbol)
        except InputError:
            context.warn(
                _(
                    "{symbol} in the heading {heading} is not a known unit.",
                    symbol=quoted(symbol),
                    heading=quoted(heading.written),
                )
            )
    if own and unit:
        about = _("The column {column} does not convert: ", column=quoted(heading.written))
        with blaming(f"{prefix}unit", about):
            factor = own.factor_to(parse_unit(unit))
    scale = Scale(named or in_heading, unit or (own.symbol if own else None), factor, prefix)
    if not scale.missing:
        __ = scale.measure  # A unit that does not fit the measure is refused before any work.
    return scale
