"""The model file of a planar frame, for random vibration and for time histories."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.fields import NOT_BOOLEAN, Frozen, Name, require_distinct, require_rising
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.measures import MeasureName
from fragcat_catalog.text import _, field_name
from fragcat_compute.dynamics.damage_index import Amplitudes
from fragcat_compute.dynamics.sampling import Distribution
from fragcat_compute.dynamics.structure import BoucWenParameters
from fragcat_compute.queries.derivations.quantities import (
    ONE_OR_MANY,
    DampingRatio,
    Decay,
    Length,
    Mass,
    Measured,
    Pga,
    PostYieldRatio,
    Stress,
    default,
    measured,
    ratio,
)
from fragcat_compute.queries.derivations.shaking_model import MAX_CASES, ShakenModel
from fragcat_compute.queries.inputs import Amount, AmountOrZero, DiscountRate, TypedQuantity
from fragcat_compute.queries.retrofits.retrofit_costs import Horizon

MAX_HINGES = 1500

_Side = Annotated[Measured, *measured("length", "50 mm", "20 m")]
_Moment = Annotated[Measured, *measured("moment", "100 N*m", "1e5 MN*m")]
_Rigidity = Annotated[Measured, *measured("flexural rigidity", "1 kN*m2", "1e8 MN*m2")]
_Position = Annotated[int, Field(ge=1, le=200), NOT_BOOLEAN]
_Cov = Annotated[float, ratio(0, 0.5)]
_Drift = Annotated[float, ratio(1e-4, 0.5)]
_PGAS = tuple(
    f"{pga} g" for pga in (0.1, 0.125, 0.16, 0.2, 0.25, 0.32, 0.4, 0.5, 0.63, 0.8, 1, 1.25, 1.6)
)


class Member(Frozen):
    """A rectangular concrete section, or a rigidity and a yield moment at the mean materials."""

    width: _Side | None = None
    depth: _Side | None = None
    """In the plane of the frame."""
    steel_ratio: Annotated[float, ratio(0.0005, 0.06)] | None = None
    """Of the steel in one face."""
    cracked: Annotated[float, ratio(0.05, 1)] = 0.5
    """The share of the section's second moment that is left after cracking."""
    rigidity: _Rigidity | None = None
    """The flexural rigidity, EI."""
    yield_moment: _Moment | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        has_section = self.width and self.depth
        if not (self.rigidity or has_section):
            raise InputError(_("Give a width and a depth, or a rigidity."))
        if not (self.yield_moment or (has_section and self.steel_ratio)):
            raise InputError(_("Give a width, a depth and a steel_ratio, or a yield_moment."))
        if self.yield_moment and self.steel_ratio:
            raise InputError(_("Give a steel_ratio or a yield_moment, not both."))
        if self.rigidity and self.cracked != 0.5:
            raise InputError(_("A rigidity is taken as it is. Leave out cracked."), "cracked")
        return self


_Members = Annotated[tuple[Member, ...], Field(min_length=1, max_length=200), ONE_OR_MANY]


class Storey(Frozen):
    count: _Position = 1
    """How many storeys in a row are like this."""
    height: Length
    mass: Mass
    """Of the floor above, as far as this frame carries it sideways."""
    columns: _Members
    """One for all, or one for each from left to right."""
    beams: _Members


class FrameLayout(Frozen):
    bays: Annotated[tuple[Length, ...], Field(min_length=1, max_length=199)]
    storeys: Annotated[tuple[Storey, ...], Field(min_length=1, max_length=200)]
    """From the ground up."""
    p_delta: bool = True
    """Whether the floors' weight, leaning with the drift, lowers the stiffness."""

    @property
    def each_storey(self) -> list[Storey]:
        return [storey for storey in self.storeys for __ in range(storey.count)]

    @property
    def hinge_count(self) -> int:
        return len(self.each_storey) * (4 * len(self.bays) + 2)

    @model_validator(mode="after")
    def _members_fit_the_bays(self) -> Self:
        if self.hinge_count > MAX_HINGES:
            raise InputError(
                _(
                    "This frame has {hinge_count:,} hinges, and the limit is {most:,}. Model "
                    "fewer bays, with their share of the mass.",
                    hinge_count=self.hinge_count,
                    most=MAX_HINGES,
                )
            )
        for at, storey in enumerate(self.storeys):
            for kind, count in (("columns", len(self.bays) + 1), ("beams", len(self.bays))):
                if (given := len(getattr(storey, kind))) not in (1, count):
                    raise InputError(
                        _(
                            "There are {given} {kind}, but the bays need one for all, or {count}.",
                            given=given,
                            kind=field_name(kind),
                            count=count,
                        ),
                        f"storeys.{at}.{kind}",
                    )
        return self


class Hinges(Frozen):
    post_yield_ratio: PostYieldRatio = 0.05
    sharpness: Annotated[int, Field(ge=1, le=2), NOT_BOOLEAN] = 2
    """The Bouc-Wen exponent: 1 yields gradually, and 2 more sharply."""
    stiffness_decay: Decay = 0
    """The growth of η, which lowers the stiffness, per work of yield moment × yield rotation."""
    strength_decay: Decay = 0
    """The growth of ν, which lowers the strength, per the same unit of work."""

    @property
    def law(self) -> BoucWenParameters:
        return BoucWenParameters(
            self.post_yield_ratio, self.stiffness_decay, self.strength_decay, self.sharpness
        )


class RandomStrength(Frozen):
    mean: Stress
    cov: _Cov = 0
    distribution: Distribution = "lognormal"


class RandomDamping(Frozen):
    mean: DampingRatio
    cov: _Cov = 0
    distribution: Distribution = "uniform"


def _or_fixed(model: type[Frozen]) -> BeforeValidator:
    return BeforeValidator(
        lambda value: value if isinstance(value, dict | model) else {"mean": value},
        json_schema_input_type=model | str | float,
    )


def _table_1(distribution: str, mean: str | float, cov: float) -> Any:
    values = {"distribution": distribution, "mean": mean, "cov": cov}
    return Field(default_factory=values.copy, validate_default=True)


class Materials(Frozen):
    """The defaults are table 1 of Park & Choi (2008)."""

    concrete_strength: Annotated[RandomStrength, _or_fixed(RandomStrength)] = _table_1(
        "normal", "31.4 MPa", 0.14
    )
    steel_strength: Annotated[RandomStrength, _or_fixed(RandomStrength)] = _table_1(
        "lognormal", "390 MPa", 0.11
    )
    damping_ratio: Annotated[RandomDamping, _or_fixed(RandomDamping)] = _table_1(
        "uniform", 0.05, 0.29
    )


class RandomVibration(Frozen):
    pga: Annotated[tuple[Pga, ...], Field(min_length=2, max_length=40)] = default(_PGAS)
    failure_ductility: Annotated[float, Field(ge=1.5, le=100), NOT_BOOLEAN] = 8
    """The hinge rotation, over that at yield, at which one cycle is failure."""
    residual_strength: Annotated[float, ratio(0, 0.95)] = 0.75
    """At failure, as a share of the yield moment."""
    drop_exponent: Annotated[float, Field(ge=0.5, le=5), NOT_BOOLEAN] = 1.5
    amplitudes: Amplitudes = "largest"
    """Whether each cycle past yield is as large as the largest, as in the paper, or its own."""
    capacity_cov: Annotated[float, ratio(0, 1)] = 0.3
    """The coefficient of variation of the capacity, Ω_M in the paper."""
    simulations: Annotated[int, Field(ge=0, le=MAX_CASES), NOT_BOOLEAN] = 0
    """How many time histories to run at each PGA, as a check on the linearisation."""

    @model_validator(mode="after")
    def _levels_rise(self) -> Self:
        if any(high <= low * 1.001 for low, high in zip(self.pga, self.pga[1:], strict=False)):
            raise InputError(_("Each PGA must be above the one before it."), "pga")
        return self


BraceArea = Annotated[Measured, *measured("area", "0 m2", "1 m2")]


class BraceLevels(Frozen):
    areas: Annotated[tuple[BraceArea, ...], Field(min_length=1, max_length=20)]
    """Of one diagonal, at each level of retrofit. 0 is the bare frame."""
    bays: Annotated[tuple[_Position, ...], Field(min_length=1, max_length=199)] = (1,)
    """The bays that get a diagonal, counting from 1."""
    storeys: Annotated[tuple[_Position, ...], Field(max_length=200)] = ()
    """The default is all of them."""
    yield_strength: Stress = default("250 MPa")
    modulus: Annotated[Measured, *measured("pressure", "1 GPa", "1000 GPa")] = default("200 GPa")
    post_yield_ratio: PostYieldRatio = 0.02

    @model_validator(mode="after")
    def _is_a_family(self) -> Self:
        if len({area.unit for area in self.areas}) > 1:
            raise InputError(_("Give every area in the same unit."), "areas")
        require_rising([area.number for area in self.areas], "areas")
        require_distinct([f"{area.number:g}" for area in self.areas], "areas")
        for name in ("bays", "storeys"):
            require_distinct([*map(str, getattr(self, name))], name)
        return self


def _known_measure(text: str) -> str:
    named = MeasureName.parse(text)
    is_spectral = named.name == "SA" and 0.02 <= (named.period or 1) <= 20
    if not is_spectral and named != MeasureName("PGA"):
        raise InputError(
            _("{text} is not PGA, SA, or SA at 0.02 to 20 s, as in SA(1.0).", text=quoted(text))
        )
    return str(named)


class TimeHistory(Frozen):
    measure: Annotated[Name, AfterValidator(_known_measure)] = "SA"
    """PGA, SA(1.0), or SA for each level's own first period."""
    collapse_drift: _Drift = 0.1
    """A run stops here, and its drift counts as this much or more."""
    drift_limits: Annotated[tuple[_Drift, ...], Field(min_length=1, max_length=10)] = (0.01, 0.02)
    """The drifts whose risk is given, when there is a site."""

    @model_validator(mode="after")
    def _limits_rise(self) -> Self:
        require_rising(self.drift_limits, "drift_limits")
        return self


class RetrofitCosts(Frozen):
    """The inputs of the retrofit query that belong to the building."""

    economic_loss: RecordReference
    life_loss: RecordReference | None = None
    floor_area: TypedQuantity | None = None
    value: Amount | None = None
    occupants: AmountOrZero
    unit_cost: AmountOrZero | None = None
    costs: Annotated[tuple[AmountOrZero, ...], Field(max_length=20)] = ()
    horizon: Horizon | None = None
    discount_rate: DiscountRate | None = None
    value_of_life: AmountOrZero | None = None
    demand_cap: TypedQuantity | None = None


class FrameModel(ShakenModel):
    frame: FrameLayout
    hinges: Hinges = Field(default_factory=Hinges)
    materials: Materials = Field(default_factory=Materials)
    random_vibration: RandomVibration = Field(default_factory=RandomVibration)
    time_history: TimeHistory = Field(default_factory=TimeHistory)
    braces: BraceLevels | None = None
    retrofit: RetrofitCosts | None = None

    @model_validator(mode="after")
    def _braces_fit_the_frame(self) -> Self:
        sizes = {"bays": len(self.frame.bays), "storeys": len(self.frame.each_storey)}
        for name, size in sizes.items():
            if (last := max(getattr(self.braces, name, ()), default=0)) > size:
                raise InputError(
                    _(
                        "The frame's {name} end at {size}, not {last}.",
                        name=field_name(name),
                        size=size,
                        last=last,
                    ),
                    f"braces.{name}",
                )
        if self.retrofit and not self.braces:
            raise InputError(_("A retrofit needs [braces], with the areas to compare."), "retrofit")
        return self
