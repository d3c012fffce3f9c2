"""What a portfolio run asks for, and its summary."""

from typing import Annotated, Any, Literal

from pydantic import Field

from fragcat_catalog.errors import Message
from fragcat_catalog.fields import Frozen, Keyword, Name
from fragcat_catalog.formats.table_reader import ReadingOptions
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.vocabulary import CodeLevel
from fragcat_compute.queries.declaration import QueryInput, QueryResult
from fragcat_compute.queries.inputs import Years, in_unit


class PortfolioInput(ReadingOptions, QueryInput):
    at: Annotated[tuple[Name, ...], Field(max_length=20)] = ()
    """One intensity for every asset, such as 'PGA=0.3 g'. Give one for each measure."""
    site: RecordReference | None = None
    """The id of one hazard record to use for every asset."""
    mapping: RecordReference | None = None
    """The id of a record that maps the inventory's own classes to curves or catalog classes."""
    collection: Name | None = None
    """The collection of imported curves. Its name goes before each class to make an id."""
    scheme: Keyword | None = None
    """The scheme of the class codes, where the inventory gives none."""
    code_level: CodeLevel | None = None
    """The seismic code level of the classes that need one, where the inventory gives none."""
    occupancy: Name | None = None
    """The occupancy whose repair costs to use, where the inventory gives none."""
    consequence: RecordReference | None = None
    """The record of damage ratios for assets with no occupancy, or a collection of them."""
    measure: Name | None = None
    """What the intensity column measures, or which of several columns to use."""
    unit: Name | None = None
    """The unit of the intensities, if their heading gives none."""
    value_per: Literal["row", "building"] | None = None
    """Whether a value is for the whole row, which is the default, or for one of its buildings."""
    max_distance: Annotated[float, Field(ge=0, le=20_000), in_unit("km")] | None = None
    """Match each asset to the nearest site within this distance, such as '5 km'."""
    years: Years = 50
    """The number of years that the probabilities cover, when hazard curves are used."""
    by: Annotated[tuple[Name, ...], Field(max_length=10)] = ()
    """A column to sum the results by."""
    skip_unmatched: bool = False
    """Leave out assets with no curve or no site, and report them."""


class Sums(Frozen):
    """With hazard curves, the losses and casualties are those expected in a year."""

    assets: int
    buildings: float
    value: float | None = None
    loss: float | None = None
    """Absent unless every asset has one."""
    contents_loss: float | None = None
    casualties: dict[str, float] | None = None
    buildings_by_state: dict[str, float] | None = None
    """The expected number in each state. With hazard curves: the worst state within the years."""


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
    assets: int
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
    by: dict[str, list[GroupSums]]
    """By the class column and by each column asked for, with the largest loss first."""
    largest: list[Contributor]
    loss_by_event: dict[str, float] | None = None
    by_location: list[Cell] | None = None
    left_out: list[LeftOut]
    losses_cover: list[Message]
    files: list[str] = Field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        return super().as_json() | {"total_loss": self.total_loss}
