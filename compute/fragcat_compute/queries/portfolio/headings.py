"""The headings that inventories use: ours, and those of OpenQuake, GEM and four public sources."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Literal

from fragcat_catalog.formats.openquake import tables as openquake
from fragcat_catalog.text import _

SITE_COLUMNS = ("site", *openquake.SITE_COLUMNS)
TIMES_OF_DAY = ("night", "day", "transit")
_FIRST_RELEASE = {
    "id": "id asset_id",
    "class": "record class building_class taxonomy",
    **{role: role for role in ("scheme", "code_level", "occupancy", "measure", "number", "area")},
    "value": "value structural",
    "contents_value": "contents_value contents",
    "occupants": "occupants",
    "night": "night",
    "lon": "lon longitude",
    "lat": "lat latitude",
}
# Patterns for a heading in lower case, without its unit and its spaces. The earlier one wins.
_CURRENCY = "([a-z]{3})?"
_USUAL_CURRENCY = "(usd|eur|krw|gbp|jpy)?"
_PATTERNS = {
    "id": "id assetid buildingid",
    "class": "record class buildingclass taxonomy structuretype",
    "scheme": "scheme",
    "code_level": "codelevel designlevel",
    "occupancy": "occupancy occupancyclass",
    "measure": "measure",
    "value": f"value{_USUAL_CURRENCY} structural valuestructural "
    f"(coststructural|structuralcost){_CURRENCY} "
    f"(structur(e|al)|building)value (total)?repl(acement)?(cost|value){_CURRENCY}",
    "nonstructural_value": f"nonstructural(value)? valuenonstructural costnonstructural{_CURRENCY}",
    "contents_value": f"contents?value{_USUAL_CURRENCY} contents valuecontents "
    f"(costcontents|contents?cost){_CURRENCY}",
    "business_interruption_value": "(value)?businessinterruption(value)?",
    "inventory_value": "inventoryvalue",
    "occupants": "occupants",
    **{
        time: f"(occupants|occupantsperasset)?{time} {time}(time)?occupants"
        for time in TIMES_OF_DAY
    },
    "residents": "(value)?residents occupantsperasset",
    "number": "number valuenumber (numberof|noof|num|nr|n|total)?(buildings|bldgs) "
    "(building|bldg)?count",
    "area": "area valuearea (total)?(floor)?area(sqm|m2|sqft|ft2)?",
    "lon": "lon longitude long lng 경도",
    "lat": "lat latitude 위도",
    "structure": "structure material",
    "storeys": "(numberof|num|n)?stor(ey|ie)s floors",
    "year_built": "yearbuilt year",
    "first_floor_height": "firstfloor(height|ht)(m|ft)?",
    **{role: role.replace("_", "") for role in ("place", "region", "ubc_zone", "site_class")},
}
# Several columns of these roles count, and each row takes its first filled cell.
_ANY_OF = ("structure", "occupancy", "year_built")


@dataclass(frozen=True)
class Source:
    """A kind of inventory. Its headings count only in a file that has two of its `signs`."""

    name: str
    signs: str
    headings: Mapping[str, str]
    """For each role. The columns of a time of day are summed."""
    country: Literal["korea", "usa"]
    units: Mapping[str, str] = field(default_factory=dict)
    scheme: str | None = None


_IN_THE_USA = {"area": "ft2", "first_floor_height": "ft", "value": "USD", "contents_value": "USD"}
_SOURCES = (
    Source(
        _("the US National Structure Inventory"),
        "occtype valstruct valcont fdid foundht medyrblt stdamcat",
        {
            "id": "fdid",
            "structure": "bldgtype",
            "occupancy": "occtype",
            "value": "valstruct",
            "contents_value": "valcont",
            "night": "pop2amu65 pop2amo65",
            "day": "pop2pmu65 pop2pmo65",
            "area": "sqft",
            "storeys": "numstory",
            "year_built": "medyrblt",
            "first_floor_height": "foundht",
            "region": "cbfips",
            "lon": "x",
            "lat": "y",
        },
        "usa",
        _IN_THE_USA,
    ),
    Source(
        _("FEMA's flood inventory"),
        "fltyid userdefinedfltyid occ firstfloorht foundationtype",
        {
            "id": "fltyid userdefinedfltyid",
            "occupancy": "occ",
            "value": "cost",
            "inventory_value": "invcost",
        },
        "usa",
        _IN_THE_USA,
    ),
    Source(
        _("SimCenter's R2D"),
        "structuretype numberofstories occupancyclass planarea",
        {
            "class": "structuretype",
            "first_floor_height": "firstfloorelevation",
            "occupants": "population",
        },
        "usa",
        {"first_floor_height": "ft"},
        "hazus",
    ),
    Source(
        _("the Korean building register"),
        "구조코드 구조코드명 주용도코드 주용도코드명 지상층수 사용승인일 관리건축물대장pk "
        "strctcd strctcdnm mainpurpscd mainpurpscdnm grndflrcnt useaprday",
        {
            "id": "관리건축물대장pk mgmbldrgstpk",
            "structure": "구조코드 strctcd 구조코드명 strctcdnm 주구조",
            "occupancy": "주용도코드 mainpurpscd 주용도코드명 mainpurpscdnm 주용도",
            "storeys": "지상층수 grndflrcnt",
            "year_built": "허가일 pmsday 사용승인일 useaprday",
            "area": "연면적 totarea",
            "place": "시군구코드 sigungucd",
        },
        "korea",
        {"area": "m2"},
    ),
)


def squeezed(name: str) -> str:
    return name.replace("_", "")


def source_of(names: Collection[str]) -> Source | None:
    own = set(map(squeezed, names))
    return next((one for one in _SOURCES if len(own.intersection(one.signs.split())) > 1), None)


def roles_of(names: Collection[str], source: Source | None) -> dict[str, list[str]]:
    """For each role, the names that can have it, the best first."""
    found: dict[str, list[str]] = {}
    theirs = source.headings if source else {}
    claimed = {word for words in theirs.values() for word in words.split()}
    for role, patterns in _PATTERNS.items():
        ours = [
            name
            for pattern in patterns.split()
            for name in names
            if re.fullmatch(pattern, squeezed(name)) and squeezed(name) not in claimed
        ]
        own = [n for word in theirs.get(role, "").split() for n in names if squeezed(n) == word]
        if fitting := list(dict.fromkeys([*ours, *own])):
            found[role] = fitting
    return found


def roles_of_first_release(names: Collection[str]) -> dict[str, list[str]]:
    found = {role: [n for n in own.split() if n in names] for role, own in _FIRST_RELEASE.items()}
    return {role: own for role, own in found.items() if own}


def counted(role: str, names: list[str], source: Source | None) -> list[str]:
    """Of the names that can have a role, those that are read."""
    theirs = source.headings.get(role, "").split() if source else []
    is_several = role in (*_ANY_OF, *TIMES_OF_DAY) and squeezed(names[0]) in theirs
    return names if is_several else names[:1]


def unit_in(name: str) -> str | None:
    """GEM ends a heading in its unit, as in COST_STRUCTURAL_EUR and TOTAL_AREA_SQM."""
    match = re.fullmatch(
        r".*(?:cost|value|structural|contents)_([a-z]{3})|.*(?:area|height)_(\w+)", name
    )
    return match and (match[2] or match[1].upper())
