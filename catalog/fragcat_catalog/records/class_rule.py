"""A rule that gives a building's classes from what an inventory says about it."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.fields import NOT_BOOLEAN, Frozen, Keyword, Name, Positive, StoreyCount
from fragcat_catalog.ids import RecordReference, id_key
from fragcat_catalog.records.base import RecordBase
from fragcat_catalog.text import _
from fragcat_catalog.vocabulary import Material

MAX_ROWS = 2000
HAZUS_OCCUPANCY = re.compile(r"(RES|COM|IND|AGR|REL|GOV|EDU)[0-9][\w-]*", re.IGNORECASE)
# Published shares are whole per cents, and sum to 99 or 101 at times.
_SUM_TOLERANCE_PCT = 1.5
_DIGITS = re.compile(r"0*([0-9?]+?)(?:\.0+)?")

Year = Annotated[int, Field(ge=1, le=3000), NOT_BOOLEAN]


@lru_cache(maxsize=4096)
def code_key(text: str) -> str:
    """The form in which codes are compared. A spreadsheet turns 02000 into 2000 or 2000.0."""
    if digits := _DIGITS.fullmatch(text.strip()):
        return digits[1]
    return "".join(letter for letter in id_key(text) if letter.isalnum() or letter == "?")


class Coded(Frozen):
    name: Name
    """What the rule's rows call it."""
    codes: Annotated[tuple[Name, ...], Field(max_length=200)] = ()
    """The other ways in which an inventory writes it. A ? stands for any one character."""


class Structure(Coded):
    material: Material | None = None
    """A row that names no structure then gives only its classes of this material."""


class Area(Coded):
    within: Name | None = None
    """The larger region that holds it, which a row can name too."""


class ClassRuleRow(Frozen):
    """Classes, and what a building must be to get them. What is left out always holds."""

    classes: Annotated[dict[RecordReference, Positive], Field(min_length=1, max_length=50)]
    """The share of each class or curve, in per cent. The storeys complete a type such as C1."""
    structure: Name | None = None
    """One of the rule's structures."""
    occupancy: Name | None = None
    """The building's use, such as RES1."""
    region: Name | None = None
    """One of the rule's regions, or the larger region that holds it."""
    min_storeys: StoreyCount | None = None
    """The smallest number of storeys."""
    max_storeys: StoreyCount | None = None
    """The largest number of storeys."""
    from_year: Year | None = None
    """The first year in which the row holds."""
    to_year: Year | None = None
    """The last year in which the row holds."""
    min_floor_area_m2: Positive | None = None
    """The smallest area of all the floors together, in square metres."""

    @model_validator(mode="after")
    def _can_fit(self) -> Self:
        if abs((total := sum(self.classes.values())) - 100) > _SUM_TOLERANCE_PCT:
            raise InputError(
                _("The shares must sum to 100 %, but they sum to {sum:g}.", sum=total), "classes"
            )
        for field, low, high in [
            ("max_storeys", self.min_storeys, self.max_storeys),
            ("to_year", self.from_year, self.to_year),
        ]:
            if low and high and high < low:
                raise InputError(
                    _("The range from {low} to {high} runs backwards.", low=low, high=high), field
                )
        return self


class ClassRule(RecordBase):
    kind: Literal["class rule"]
    rows: Annotated[tuple[ClassRuleRow, ...], Field(min_length=1, max_length=MAX_ROWS)]
    """The last row that fits a building gives its classes."""
    scheme: Keyword | None = None
    """The scheme of the class codes in the rows. A row can also give a class by its id."""
    structures: Annotated[tuple[Structure, ...], Field(max_length=MAX_ROWS)] = ()
    """The kinds of structure that the rows tell apart, with the inventory's codes for each."""
    uses: Annotated[tuple[Coded, ...], Field(max_length=MAX_ROWS)] = ()
    """Occupancies such as RES1, with the inventory's codes for each."""
    regions: Annotated[tuple[Area, ...], Field(max_length=MAX_ROWS)] = ()
    """The regions that the rows tell apart, with the inventory's codes for each."""
    code_rule: RecordReference | None = None
    """The rule that gives the code level from the year."""

    @property
    def class_names(self) -> list[str]:
        return list(dict.fromkeys(name for row in self.rows for name in row.classes))

    @model_validator(mode="after")
    def _codes_mean_one_thing(self) -> Self:
        for field in ("structures", "uses", "regions"):
            _require_one_meaning(getattr(self, field), field)
        return self

    @model_validator(mode="after")
    def _rows_name_what_is_listed(self) -> Self:
        """A misspelt condition would never hold, and an earlier row would answer unnoticed."""
        regions = [name for one in self.regions for name in (one.name, one.within) if name]
        listed = {"structure": [one.name for one in self.structures], "region": regions}
        if self.uses:
            hazus = filter(HAZUS_OCCUPANCY.fullmatch, (row.occupancy or "" for row in self.rows))
            listed["occupancy"] = [*(one.name for one in self.uses), *hazus]
        for field, names in listed.items():
            keys = set(map(code_key, names))
            for number, row in enumerate(self.rows, 1):
                if (name := getattr(row, field)) and code_key(name) not in keys:
                    raise InputError(
                        _(
                            "Row {number} names {name}, which is not among the rule's structures, "
                            "uses or regions. Add it there, or correct the row.",
                            number=number,
                            name=quoted(name),
                        ),
                        "rows",
                    )
        return self


def _require_one_meaning(entries: Sequence[Coded], field: str) -> None:
    owners: dict[str, Coded] = {}
    for entry in entries:
        for code in (entry.name, *entry.codes):
            if owners.setdefault(code_key(code), entry) is not entry:
                raise InputError(_("{name} appears twice.", name=quoted(code)), field)
