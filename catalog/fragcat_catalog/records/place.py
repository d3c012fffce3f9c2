"""The named places of a hazard map."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import Frozen, Name, Number
from fragcat_catalog.text import _

Latitude = Annotated[Number, Field(ge=-90, le=90)]
Longitude = Annotated[Number, Field(ge=-180, le=180)]

_CORNER = r"-?\d{1,3}(?:\.\d+)? -?\d{1,2}(?:\.\d+)?"
_RING = rf"\({_CORNER}(?:, ?{_CORNER}){{3,}}+\)"
_POLYGON = rf"\({_RING}(?:, ?{_RING})*+\)"
_MULTIPOLYGON = re.compile(rf"MULTIPOLYGON ?\({_POLYGON}(?:, ?{_POLYGON})*+\)", re.ASCII)


def _well_known_text(text: str) -> str:
    if not _MULTIPOLYGON.fullmatch(text):
        raise InputError(
            _(
                "A boundary is well-known text, with longitude before latitude: "
                "MULTIPOLYGON(((127 37,128 37,128 38,127 37)))."
            )
        )
    return text


class Region(Frozen):
    """A country, a province or a city."""

    name: Name
    """The name in the Latin alphabet."""
    korean_name: Name | None = None
    """The name in Korean."""
    aliases: Annotated[tuple[Name, ...], Field(max_length=50)] = ()
    """Other names that it is found by."""


class Place(Region):
    within: Annotated[tuple[Name, ...], Field(max_length=4)] = ()
    """The names of the map's regions that hold it, from the smallest up."""
    latitude: Latitude
    """Degrees north."""
    longitude: Longitude
    """Degrees east."""
    zone: Name | None = None
    """Its zone, on a map of zones. Other maps use the coordinates."""
    boundary: Annotated[str, AfterValidator(_well_known_text)] | None = None
    """A MULTIPOLYGON in well-known text. Coordinates inside it lead to this place."""
