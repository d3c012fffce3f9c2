"""The fields of each record kind's form."""

from collections.abc import Sequence

from webui.editor.kinds.classes import BUILDING_CLASS, MAPPING
from webui.editor.kinds.consequences import CONSEQUENCE
from webui.editor.kinds.curves import CAPACITY, DEMAND_MODEL, FRAGILITY, HAZARD, VULNERABILITY
from webui.forms.fields import Field

KIND_FIELDS: dict[str, Sequence[Field]] = {
    "fragility": FRAGILITY,
    "vulnerability": VULNERABILITY,
    "hazard": HAZARD,
    "building class": BUILDING_CLASS,
    "demand model": DEMAND_MODEL,
    "capacity": CAPACITY,
    "consequence": CONSEQUENCE,
    "mapping": MAPPING,
}
