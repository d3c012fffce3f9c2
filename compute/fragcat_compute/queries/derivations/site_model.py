"""The model file of a soil profile and of the structure that stands on it."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import NOT_BOOLEAN, Frozen, Name, require_distinct, require_rising
from fragcat_catalog.records.fragility import NO_DAMAGE
from fragcat_catalog.text import _
from fragcat_compute.dynamics import soil_column
from fragcat_compute.queries.derivations.quantities import (
    DampingRatio,
    Frequency,
    Length,
    Mass,
    Measured,
    default,
    measured,
    ratio,
)
from fragcat_compute.queries.derivations.shaking_model import ShakenModel

MAX_SLICES = 300

_Velocity = Annotated[Measured, *measured("velocity", "30 m/s", "5000 m/s")]
_Density = Annotated[Measured, *measured("density", "1050 kg/m3", "3500 kg/m3")]
_SoilDamping = Annotated[float, ratio(1e-4, 0.45)]
_Sway = Annotated[Measured, *measured("force per length", "1 kN/m", "1e6 GN/m")]
_Rocking = Annotated[Measured, *measured("rotational stiffness", "1 kN*m/rad", "1e9 GN*m/rad")]


class SoilPoint(Frozen):
    strain: Annotated[float, ratio(1e-8, 0.2)]
    modulus_ratio: Annotated[float, ratio(0.001, 1)]
    damping_ratio: _SoilDamping


class SoilLayer(Frozen):
    """Darendeli's curves by default. A damping ratio makes it linear, and points are its own."""

    thickness: Annotated[Measured, *measured("length", "0.1 m", "1000 m")]
    velocity: _Velocity
    """The median shear-wave velocity at small strain."""
    density: _Density
    plasticity_index: Annotated[float, Field(ge=0, le=200), NOT_BOOLEAN] | None = None
    overconsolidation: Annotated[float, Field(ge=1, le=30), NOT_BOOLEAN] | None = None
    damping_ratio: _SoilDamping | None = None
    points: Annotated[tuple[SoilPoint, ...], Field(max_length=100)] = ()

    @model_validator(mode="after")
    def _has_one_kind_of_curves(self) -> Self:
        is_darendeli = self.plasticity_index is not None or self.overconsolidation is not None
        if is_darendeli + bool(self.damping_ratio) + bool(self.points) > 1:
            raise InputError(_("Give only one of plasticity_index, damping_ratio and points."))
        if len(self.points) == 1:
            raise InputError(_("A soil's curves need two or more points."), "points")
        require_rising([point.strain for point in self.points], "points")
        for one, other in pairwise(self.points):
            if other.modulus_ratio > one.modulus_ratio:
                raise InputError(_("The modulus must not rise with strain."), "points")
        return self

    def sampled(self, factor: float) -> soil_column.Layer:
        curves: soil_column.Darendeli | soil_column.SoilTable | float
        if self.points:
            curves = soil_column.SoilTable(
                *zip(*(dict(point).values() for point in self.points), strict=True)
            )
        else:
            curves = self.damping_ratio or soil_column.Darendeli(
                self.plasticity_index or 0, self.overconsolidation or 1
            )
        return soil_column.Layer(
            float(self.thickness),
            factor * self.velocity,
            float(self.density),
            curves,
            soil_column.slices_for(self.thickness, self.velocity),
        )


class Rock(Frozen):
    velocity: _Velocity
    density: _Density = default("2300 kg/m3")
    damping_ratio: _SoilDamping = 0.01


class Soil(Frozen):
    layers: Annotated[tuple[SoilLayer, ...], Field(min_length=1, max_length=100)]
    """From the surface down."""
    rock: Rock
    water_table: Annotated[Measured, *measured("length", "0 m", "1e5 m")] = default("0 m")
    """Its depth."""
    velocity_beta: Annotated[float, Field(ge=0, le=0.6), NOT_BOOLEAN] = 0.2
    """The standard deviation of ln(velocity) in each layer."""
    layer_correlation: Annotated[float, ratio(0, 1)] = 0.7
    """Of ln(velocity) between neighbouring layers."""
    strain_ratio: Annotated[float, ratio(0.2, 1)] = 0.65
    """The effective strain over the peak strain."""
    max_iterations: Annotated[int, Field(ge=1, le=200), NOT_BOOLEAN] = 50

    @property
    def slices(self) -> int:
        return sum(layer.sampled(1).slices for layer in self.layers)

    @model_validator(mode="after")
    def _is_not_too_deep(self) -> Self:
        if self.slices > MAX_SLICES:
            raise InputError(
                _(
                    "This profile needs {slices:,} slices, and the limit is {most}. Put the rock "
                    "higher.",
                    slices=self.slices,
                    most=MAX_SLICES,
                ),
                "layers",
            )
        return self

    def sampled(self, factors: list[float]) -> soil_column.Column:
        """The profile with each layer's velocity multiplied by its factor."""
        rock = self.rock
        return soil_column.Column(
            [layer.sampled(factor) for layer, factor in zip(self.layers, factors, strict=True)],
            soil_column.Layer(0, float(rock.velocity), float(rock.density), rock.damping_ratio),
            float(self.water_table),
            self.strain_ratio,
            self.max_iterations,
        )


class SoilStructure(Frozen):
    """A rigid block on springs, or one mode of a known frequency."""

    damping_ratio: DampingRatio
    """Of each mode, with radiation into the soil."""
    frequency: Frequency | None = None
    width: Length | None = None
    """Along the shaking."""
    length: Length | None = None
    height: Length | None = None
    mass: Mass | None = None
    springs: Literal["strain-compatible", "small-strain"] = "strain-compatible"
    """Which of each case's soil moduli give the springs, unless their stiffnesses are given."""
    poisson_ratio: Annotated[float, ratio(0, 0.5)] = 0.35
    sway_stiffness: _Sway | None = None
    rocking_stiffness: _Rocking | None = None

    @model_validator(mode="after")
    def _is_a_block_or_a_mode(self) -> Self:
        sizes = ("width", "length", "height", "mass")
        block = [getattr(self, name) for name in sizes]
        springs = [self.sway_stiffness, self.rocking_stiffness]
        if any(block + springs) if self.frequency else not all(block):
            missing = next((name for name in sizes if not getattr(self, name)), None)
            raise InputError(
                _("Give a width, a length, a height and a mass, or only a frequency."),
                missing if any(block) and not self.frequency else "frequency",
            )
        if any(springs) and not all(springs):
            raise InputError(_("Give both stiffnesses, or neither."), "sway_stiffness")
        return self


class Limit(Frozen):
    name: Name
    displacement: Annotated[Measured, *measured("length", "0.1 mm", "10 m")]
    """Of the structure's top, from the ground's surface."""


class SiteModel(ShakenModel):
    soil: Soil
    structure: SoilStructure
    limits: Annotated[tuple[Limit, ...], Field(min_length=1, max_length=10)]
    """From the mildest to the most severe."""

    @model_validator(mode="after")
    def _limits_are_ordered(self) -> Self:
        require_distinct([NO_DAMAGE, *(limit.name.casefold() for limit in self.limits)], "limits")
        require_rising([limit.displacement for limit in self.limits], "limits")
        return self
