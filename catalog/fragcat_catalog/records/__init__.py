"""The record kinds. Each is a frozen model, and that model is the only place that validates it."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from fragcat_catalog.errors import InputError, listed, quoted
from fragcat_catalog.records.building_class import BuildingClass
from fragcat_catalog.records.capacity import Capacity
from fragcat_catalog.records.class_rule import ClassRule
from fragcat_catalog.records.code_rule import CodeRule
from fragcat_catalog.records.consequence import Consequence
from fragcat_catalog.records.demand import DemandModel
from fragcat_catalog.records.fragility import Fragility
from fragcat_catalog.records.hazard import Hazard
from fragcat_catalog.records.hazard_map import HazardMap
from fragcat_catalog.records.mapping import ClassMapping
from fragcat_catalog.records.vulnerability import Vulnerability
from fragcat_catalog.text import _
from fragcat_catalog.validating import validated

__all__ = [
    "MODELS",
    "BuildingClass",
    "Capacity",
    "ClassMapping",
    "ClassRule",
    "CodeRule",
    "Consequence",
    "DemandModel",
    "Fragility",
    "Hazard",
    "HazardMap",
    "Record",
    "Vulnerability",
    "canonical_json",
    "content_hash",
    "parse_record",
    "record_from_json",
]

Record = (
    BuildingClass
    | Fragility
    | Vulnerability
    | DemandModel
    | Hazard
    | Capacity
    | Consequence
    | ClassMapping
    | HazardMap
    | CodeRule
    | ClassRule
)

# In the order in which search lists them.
MODELS: dict[str, type[Record]] = {
    "building class": BuildingClass,
    "fragility": Fragility,
    "vulnerability": Vulnerability,
    "demand model": DemandModel,
    "hazard": Hazard,
    "capacity": Capacity,
    "consequence": Consequence,
    "mapping": ClassMapping,
    "hazard map": HazardMap,
    "code rule": CodeRule,
    "class rule": ClassRule,
}


def parse_record(data: Mapping[str, Any]) -> Record:
    kind = data.get("kind") if isinstance(data, Mapping) else None
    if not isinstance(kind, str) or kind not in MODELS:
        raise InputError(
            _(
                "A record's kind is {kinds}, not {kind}.",
                kinds=listed(list(MODELS), "or"),
                kind=quoted(kind),
            ),
            "kind",
        )
    return validated(MODELS[kind], dict(data))


def record_from_json(text: str) -> Record:
    return parse_record(json.loads(text))


def canonical_json(record: Record) -> str:
    """The text that is stored and hashed.

    Fields at their default are left out, so that a new optional field changes no hash. For the
    same reason, a released default never changes.
    """
    content = record.model_dump(mode="json", exclude_defaults=True)
    return json.dumps(
        content, ensure_ascii=False, sort_keys=True, separators=(",", ":"), check_circular=False
    )


def content_hash(canonical_text: str) -> str:
    try:
        return hashlib.sha256(canonical_text.encode()).hexdigest()
    except UnicodeEncodeError as error:  # A derivation's inputs may be any JSON.
        around = canonical_text[max(error.start - 20, 0) : error.end]
        raise InputError(
            _("{around} ends in half a character. Remove it.", around=quoted(around))
        ) from None
