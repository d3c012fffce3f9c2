"""The fields of each record kind's form."""

from collections.abc import Sequence

from fragcat_webui.features.editor.kinds.class_rules import CLASS_RULE
from fragcat_webui.features.editor.kinds.classes import BUILDING_CLASS, MAPPING
from fragcat_webui.features.editor.kinds.consequences import CONSEQUENCE
from fragcat_webui.features.editor.kinds.curves import (
    CAPACITY,
    DEMAND_MODEL,
    FRAGILITY,
    HAZARD,
    VULNERABILITY,
)
from fragcat_webui.features.editor.kinds.places import CODE_RULE, HAZARD_MAP
from fragcat_webui.forms.fields import Field

KIND_FIELDS: dict[str, Sequence[Field]] = {
    "fragility": FRAGILITY,
    "vulnerability": VULNERABILITY,
    "hazard": HAZARD,
    "building class": BUILDING_CLASS,
    "demand model": DEMAND_MODEL,
    "capacity": CAPACITY,
    "consequence": CONSEQUENCE,
    "mapping": MAPPING,
    "code rule": CODE_RULE,
    "class rule": CLASS_RULE,
    "hazard map": HAZARD_MAP,
}
NEW_KINDS = [kind for kind in KIND_FIELDS if kind != "hazard map"]
"""A hazard map comes from a file, or is cloned."""
