"""The losses that a run can give, and the column of the inventory that each is a share of."""

from typing import NamedTuple

from fragcat_catalog.vocabulary import STRUCTURE

LOSS, NONSTRUCTURAL_LOSS, CONTENTS_LOSS = "loss", "nonstructural_loss", "contents_loss"
DEATHS, CASUALTIES = "deaths", "casualties_"


class Output(NamedTuple):
    name: str
    """In the results."""
    role: str
    """Of the column that it is a share of."""


OUTPUTS = {
    STRUCTURE: Output(LOSS, "value"),
    "non-structural": Output(NONSTRUCTURAL_LOSS, "nonstructural_value"),
    "contents": Output(CONTENTS_LOSS, "contents_value"),
    "business interruption": Output("business_interruption_loss", "business_interruption_value"),
    "inventory": Output("inventory_loss", "inventory_value"),
    "occupants": Output(DEATHS, "occupants"),
    "injured": Output("injured", "occupants"),
    "residents": Output("homeless", "residents"),
    "area": Output("area_lost", "area"),
    "number": Output("buildings_lost", "number"),
}
ROLE_OF = dict(OUTPUTS.values())
VALUES = tuple(role for role in ROLE_OF.values() if role.endswith("value"))
AMOUNTS = tuple(dict.fromkeys(ROLE_OF.values()))


def role_of(output: str) -> str:
    return "occupants" if output.startswith(CASUALTIES) else ROLE_OF[output]
