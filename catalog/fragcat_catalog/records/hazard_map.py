"""A hazard map: a country's earthquake spectra by place, with the rules for its soils."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fragcat_catalog.errors import InputError, blaming, listed, quoted
from fragcat_catalog.fields import (
    Frozen,
    Name,
    NonNegative,
    Number,
    Positive,
    Text,
    require_distinct,
    require_one_each,
    require_rising,
)
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.records.base import RecordBase
from fragcat_catalog.records.hazard import HazardTable
from fragcat_catalog.records.place import Latitude, Longitude, Place, Region
from fragcat_catalog.text import _

MAX_PLACES = 50_000
SOIL_FACTORS = ("Fa", "Fv", "FPGA")

Series = Annotated[
    tuple[Annotated[Positive, Field(le=1e6)], ...], Field(min_length=2, max_length=50)
]
# As separate numbers, Italy's 300,000 values take five times as long to store and to read.
_ABOVE_ZERO = r"(0\.0*[1-9][0-9]*|[1-9](\.[0-9]+)?)"
_NodeLine = Annotated[
    str, Field(pattern=rf"^(-?[0-9]{{1,3}}(\.[0-9]+)? ){{2}}{_ABOVE_ZERO}( {_ABOVE_ZERO})+$")
]


class SiteClass(Frozen):
    name: Name
    """The standard's name for it, such as S4 or D."""
    ground: Name
    """The ground in words, such as 'deep stiff soil'."""
    needs_study: bool = False
    """The standard gives no spectrum for it."""


class SoilFactor(Frozen):
    site_class: Name
    """The soil that the factor is for."""
    factor: Literal["Fa", "Fv", "FPGA"]
    """Fa scales short periods, Fv long periods, and FPGA the peak ground acceleration."""
    rock_g: Positive
    """The motion on rock at which the factor has this value."""
    value: Positive
    """What the motion on rock is multiplied by."""


class _WithSoilFactors(Frozen):
    soil_factors: Annotated[tuple[SoilFactor, ...], Field(max_length=200)]
    """The factors that turn the motion on rock into that on each soil."""

    def soil_table(self, site_class: str, factor: str) -> list[tuple[float, float]]:
        wanted = (site_class, factor)
        return [
            (f.rock_g, f.value) for f in self.soil_factors if (f.site_class, f.factor) == wanted
        ]

    def require_soil(self, site_class: str) -> None:
        for factor in SOIL_FACTORS:
            if not (table := self.soil_table(site_class, factor)):
                raise InputError(
                    _(
                        "The site class {site_class} has no {factor}.",
                        site_class=site_class,
                        factor=factor,
                    )
                )
            motions = _("rock motions of {soil}'s {factor}", soil=site_class, factor=factor)
            require_rising([rock for rock, __ in table], motions)


class Zone(Frozen):
    name: Name
    """What the map's places call the zone."""
    pga_g: Series
    """The peak ground acceleration on rock in g, at each of the map's return periods."""


class ZoneModel(_WithSoilFactors):
    """One PGA on rock for each zone and return period, as in Korea's KDS 17 10 00."""

    form: Literal["zones"]
    return_periods: Series
    """In years, in rising order."""
    zones: Annotated[tuple[Zone, ...], Field(min_length=1, max_length=100)]
    """The seismic zones."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        require_rising(self.return_periods, "return_periods")
        require_distinct([zone.name for zone in self.zones], "zones")
        for zone in self.zones:
            with blaming("zones", _("Zone {name}", name=zone.name) + ": "):
                require_one_each(zone.pga_g, "values", len(self.return_periods), "return periods")
                require_rising(zone.pga_g, "accelerations")
        return self


@dataclass(frozen=True)
class Node:
    name: str
    latitude: float
    longitude: float
    ag_g: list[float]
    f0: list[float]
    tc_star_s: list[float]


class GridSoil(Frozen):
    """Sₛ = intercept − slope F0 ag, within its limits, and Cc = cc_factor Tc*^cc_exponent."""

    site_class: Name
    """The soil that the coefficients are for."""
    intercept: Positive
    """The constant term of Sₛ."""
    slope: NonNegative
    """How fast Sₛ falls with F0 ag, with ag in g."""
    lowest: Positive
    """The lower limit of Sₛ."""
    highest: Positive
    """The upper limit of Sₛ."""
    cc_factor: Positive
    """The factor in Cc."""
    cc_exponent: Number
    """The exponent in Cc."""


class GridModel(Frozen):
    """Three parameters for each node and return period, as in Italy's NTC."""

    form: Literal["grid"]
    return_periods: Series
    """In years, in rising order."""
    nodes: Annotated[
        dict[Annotated[str, Field(pattern=r"^[0-9A-Za-z_-]{1,30}$")], _NodeLine],
        Field(min_length=1, max_length=MAX_PLACES),
    ]
    """Decimals with spaces between them: the latitude, the longitude, and then ag in g at each
    return period, F0 at each, and Tc* in seconds at each."""
    soils: Annotated[tuple[GridSoil, ...], Field(max_length=20)]
    """The coefficients of each soil."""

    def node(self, name: str) -> Node:
        latitude, longitude, *values = map(float, self.nodes[name].split())
        count = len(self.return_periods)
        ag, f0, tc_star = values[:count], values[count:-count], values[-count:]
        return Node(name, latitude, longitude, ag, f0, tc_star)

    def positions(self) -> list[tuple[float, float]]:
        """Each node's latitude and longitude."""
        starts = (line.split(" ", 2) for line in self.nodes.values())
        return [(float(latitude), float(longitude)) for latitude, longitude, __ in starts]

    def require_soil(self, site_class: str) -> None:
        own = [soil for soil in self.soils if soil.site_class == site_class]
        if len(own) != 1 or own[0].lowest > own[0].highest:
            raise InputError(
                _(
                    "The site class {site_class} needs one row, whose lowest factor is not above "
                    "its highest.",
                    site_class=site_class,
                )
            )

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        require_rising(self.return_periods, "return_periods")
        count = len(self.return_periods)
        for name, line in self.nodes.items():
            if line.count(" ") != 1 + 3 * count:
                raise InputError(
                    _(
                        "Node {name} needs {count} values of each parameter.",
                        name=name,
                        count=count,
                    ),
                    "nodes",
                )
            latitude, longitude, *ag = map(float, line.split(" ", 2 + count)[:-1])
            if abs(latitude) > 90 or abs(longitude) > 180:
                raise InputError(
                    _("Node {name} needs its latitude, and then its longitude.", name=name), "nodes"
                )
            if sorted(set(ag)) != ag:
                raise InputError(
                    _("At node {name}, ag must rise with the return period.", name=name), "nodes"
                )
        return self


class CurveSite(Frozen):
    """Hazard curves in g, on the ground for which every soil factor is 1."""

    name: Name
    """The site's name."""
    latitude: Latitude
    """Degrees north."""
    longitude: Longitude
    """Degrees east."""
    pga: HazardTable
    """The curve of peak ground acceleration."""
    sa_short: HazardTable
    """The curve of spectral acceleration at a short period, Ss."""
    sa_1s: HazardTable
    """The curve of spectral acceleration at 1 s, S1."""


class CurveModel(_WithSoilFactors):
    """Three hazard curves at each of a few sites, as from the USGS, with ASCE 7's soil factors."""

    form: Literal["curves"]
    sites: Annotated[tuple[CurveSite, ...], Field(min_length=1, max_length=1000)]
    """The sites that have curves."""


class HazardMap(RecordBase):
    kind: Literal["hazard map"]
    country: Region
    """The country that the map covers."""
    notice: Text | None = None
    """What every answer from this map must say."""
    model: Annotated[ZoneModel | GridModel | CurveModel, Field(discriminator="form")]
    """The hazard: by zones, on a grid, or as curves at sites."""
    reach_km: Annotated[Positive, Field(le=100)]
    """How far a place may be from the nearest boundary, node or site."""
    site_classes: Annotated[tuple[SiteClass, ...], Field(min_length=1, max_length=20)]
    """The soils that the standard knows."""
    default_site_class: Name
    """The soil that is used when none is given."""
    code_rule: RecordReference | None = None
    """The rule that gives a building's code level from its year."""
    regions: Annotated[tuple[Region, ...], Field(max_length=1000)] = ()
    """The provinces and cities that hold the places."""
    places: Annotated[tuple[Place, ...], Field(max_length=MAX_PLACES)] = ()
    """The places that can be found by name."""

    @property
    def usable_site_classes(self) -> list[str]:
        return [one.name for one in self.site_classes if not one.needs_study]

    @model_validator(mode="after")
    def _has_its_soils(self) -> Self:
        require_distinct([one.name.casefold() for one in self.site_classes], "site_classes")
        if self.default_site_class not in self.usable_site_classes:
            raise InputError(
                _(
                    "The default site class must be {classes}.",
                    classes=listed(self.usable_site_classes, "or"),
                ),
                "default_site_class",
            )
        with blaming("model"):
            for name in self.usable_site_classes:
                self.model.require_soil(name)
        return self

    @model_validator(mode="after")
    def _places_lead_somewhere(self) -> Self:
        regions = [region.name for region in self.regions]
        require_distinct(regions, "regions")
        require_distinct([", ".join([one.name, *one.within]) for one in self.places], "places")
        zones = [zone.name for zone in self.model.zones] if self.model.form == "zones" else [None]
        for place in self.places:
            if unknown := [name for name in place.within if name not in regions]:
                raise InputError(
                    _(
                        "{name} is within {unknown}, which is no region of the map.",
                        name=place.name,
                        unknown=quoted(unknown[0]),
                    ),
                    "places",
                )
            if place.zone not in zones:
                raise InputError(
                    _(
                        "The map has no zone {zone} for {name}.",
                        zone=quoted(place.zone),
                        name=place.name,
                    ),
                    "places",
                )
        return self
