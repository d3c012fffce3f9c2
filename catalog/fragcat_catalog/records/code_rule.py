"""A rule that gives a building's code level from what its owner knows."""

from typing import Annotated, Literal

from pydantic import Field

from fragcat_catalog.fields import NOT_BOOLEAN, Frozen, Name, Positive, StoreyCount
from fragcat_catalog.records.base import RecordBase
from fragcat_catalog.vocabulary import CodeLevel, Material


class CodeRuleRow(Frozen):
    """A level, and what a building must be to get it. What is left out always holds."""

    code_level: CodeLevel
    """The level of seismic design that a fitting building gets."""
    from_year: Annotated[int, Field(ge=1, le=3000), NOT_BOOLEAN] | None = None
    """The first year in which the row holds."""
    zone: Name | None = None
    """A seismic zone of the Uniform Building Code (UBC)."""
    material: Material | None = None
    """The building's structural material."""
    min_storeys: StoreyCount | None = None
    """The smallest number of storeys."""
    min_floor_area_m2: Positive | None = None
    """The smallest area of all the floors together, in square metres."""
    occupancy: Name | None = None
    """The building's use, such as RES1."""


class CodeRule(RecordBase):
    kind: Literal["code rule"]
    rows: Annotated[tuple[CodeRuleRow, ...], Field(min_length=1, max_length=100)]
    """The last row that fits a building gives its level."""

    @property
    def zones(self) -> list[str]:
        return sorted({row.zone for row in self.rows if row.zone})
