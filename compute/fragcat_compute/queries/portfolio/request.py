"""What a portfolio run asks for, and its summary."""

from typing import Annotated, Any, Literal

from pydantic import Field

from fragcat_catalog.errors import Message
from fragcat_catalog.fields import NOT_BOOLEAN, Frozen, Name
from fragcat_catalog.formats.table_reader import ReadingOptions
from fragcat_catalog.ids import RecordReference
from fragcat_compute.queries.class_rules.request import ClassRuleInput
from fragcat_compute.queries.declaration import QueryInput, QueryResult
from fragcat_compute.queries.earlier_rules import EarlierRules
from fragcat_compute.queries.inputs import Amount, Years, in_unit


class PortfolioInput(EarlierRules, ClassRuleInput, ReadingOptions, QueryInput):
    layer: Name | None = None
    """The layer to read, if a GeoPackage or a zip file has several."""
    crs: Name | None = None
    """The coordinate system of a GIS inventory that states none or a wrong one, such as
    EPSG:5186."""
    at: Annotated[tuple[Name, ...], Field(max_length=20)] = ()
    """One intensity for every asset, such as 'PGA=0.3 g'. Give one for each measure."""
    site: RecordReference | None = None
    """The id of one hazard record, or the name of one place, to use for every asset."""
    by_place: bool = False
    """Use the catalog's hazard maps, at each asset's coordinates or in its place."""
    site_class: Name | None = None
    """The class of the soil at a place, where the inventory gives none. It is S1 to S5 in Korea
    and A to E elsewhere."""
    band: Name | None = None
    """The band of the raster to read, by its number or its name."""
    events: Annotated[int, Field(ge=1, le=10_000_000), NOT_BOOLEAN] | None = None
    """How many events the ground-motion fields stand for, with those that have no row."""
    mapping: RecordReference | None = None
    """The id of a record that maps the inventory's own classes to curves or catalog classes."""
    collection: Name | None = None
    """The collection of imported curves. Its name goes before each class to make an id."""
    consequence: RecordReference | None = None
    """The record of damage ratios for assets with no occupancy, or a collection of them."""
    measure: Name | None = None
    """What the intensity column or the raster measures, or which of several columns to use."""
    unit: Name | None = None
    """The unit of the intensities, if their heading gives none."""
    value_per: Literal["row", "building"] | None = None
    """Whether a value is for the whole row, which is the default, or for one of its buildings."""
    value_per_m2: Amount | None = None
    """The replacement value of 1 m2 of floor, for an inventory that has floor areas but no
    values."""
    time_of_day: Literal["night", "day", "transit", "average"] | None = None
    """Which occupants to count, if the inventory has them by the time of day. The default is
    night. The average is that of the times that the inventory has."""
    max_distance: Annotated[float, Field(ge=0, le=20_000), in_unit("km")] | None = None
    """Match each asset to the nearest site within this distance, such as '5 km'."""
    years: Years = 50
    """The number of years that the probabilities cover, when hazard curves are used."""
    rule: Literal["exact", "openquake"] = "exact"
    """How to integrate over hazard curves. Use openquake only to compare results with
    OpenQuake's."""
    steps_per_interval: Annotated[int, Field(ge=1, le=100), NOT_BOOLEAN] = 1
    """With OpenQuake's rule, the number of steps between two levels of a tabulated curve."""
    by: Annotated[tuple[Name, ...], Field(max_length=10)] = ()
    """A column to sum the results by."""
    skip_unmatched: bool = False
    """Leave out assets with no curve, no site or no data, and report them."""
    no_data_as_zero: bool = False
    """Take an asset with no intensity as undamaged, as where a flood map leaves dry land empty."""


class Bounds(Frozen):
    """`low` leaves out the events that are weaker than the hazard's first data point. `high`
    continues the hazard's first slope to a rate of once a year."""

    low: float
    high: float


class Sums(Frozen):
    """With hazard curves, the losses and casualties are those expected in a year."""

    assets: int
    buildings: float
    value: float | None = None
    loss: float | None = None
    """Absent unless every asset has one."""
    nonstructural_loss: float | None = None
    """When the inventory values those parts apart. `loss` is then the structure's."""
    contents_loss: float | None = None
    deaths: float | None = None
    other_losses: dict[str, float] | None = None
    """Those of any further loss types, such as `business_interruption_loss`."""
    casualties: dict[str, float] | None = None
    buildings_by_state: dict[str, float] | None = None
    """The expected number in each state. With hazard curves: the worst state within the years."""
    range: dict[str, Bounds] | None = None
    """With hazard curves: that of each loss, and of `loss_ratio`."""


class GroupSums(Sums):
    group: str


class Contributor(Frozen):
    id: str
    building_class: str
    value: float
    loss: float


class LeftOut(Frozen):
    what: Message
    reason: Message
    assets: int
    value: float | None = None


class Cell(Frozen):
    """The assets in one cell of a grid over the inventory, placed at their mean position."""

    lon: float
    lat: float
    bounds: tuple[float, float, float, float]
    """The cell's west, south, east and north."""
    assets: int
    buildings: float
    value: float | None = None
    loss: float | None = None
    damaged: float
    """The expected number of buildings with any damage."""


class PortfolioResult(QueryResult):
    kind: Literal["scenario", "annual"]
    years: float | None = None
    assets: int
    total_loss: float | None
    """In the scenario, or expected in a year. Null unless every asset has a loss."""
    totals: Sums
    range: dict[str, Bounds] | None = None
    """That of the totals."""
    units: dict[str, str] = Field(default_factory=dict)
    """The currency of each value and loss, where the inventory states it."""
    columns: dict[str, str | None] = Field(default_factory=dict)
    """Each heading of the inventory, and what it was read as. It is null if it was left out."""
    by: dict[str, list[GroupSums]]
    """By the class column and by each column asked for, with the largest loss first."""
    largest: list[Contributor]
    loss_by_event: dict[str, float] | None = None
    loss_quantiles: dict[str, float] | None = None
    """Of the total loss over the events, by probability."""
    by_location: list[Cell] | None = None
    left_out: list[LeftOut]
    losses_cover: list[Message]
    notes: list[Message] = Field(default_factory=list)
    """What the run assumed, and how it joined its files."""
    files: list[str] = Field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        return super().as_json() | {"total_loss": self.total_loss, "columns": self.columns}
