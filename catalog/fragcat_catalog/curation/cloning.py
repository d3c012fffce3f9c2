"""A copy of a record that remembers its origin."""

import math
from typing import Any

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import Frozen, Positive
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import Fragility, Record, Vulnerability, parse_record
from fragcat_catalog.rounding import rounded
from fragcat_catalog.text import _, term

_INTENSITY_FIELDS = ("median", "mean", "std", "scale", "lower", "upper", "no_damage_limit")


class Cloning(Frozen):
    origin: RecordReference
    scale: Positive = 1
    """A factor on the medians of a fragility or vulnerability record. The betas do not change."""


def cloned(reader: Reader, cloning: Cloning) -> Record:
    origin, scale = reader.get(cloning.origin), cloning.scale
    content = origin.content.model_dump(mode="json", exclude_none=True)
    content["name"] = f"{content['name'][:280]} (copy)"
    if "korean_name" in content:
        content["korean_name"] = f"{content['korean_name'][:280]} (사본)"
    content["derivation"] = {
        "method": "clone",
        "inputs": {"scale": scale},
        "records": [origin.pinned],
    }
    if scale != 1:
        if not isinstance(origin.content, Fragility | Vulnerability):
            raise InputError(
                _(
                    "A {kind} record has no medians to scale.",
                    kind=term("kind", origin.content.kind),
                ),
                "scale",
            )
        curves = [part["curve"] for part in content.get("limit_states", [content])]
        for part in [*curves, content.get("valid_range", {}), content]:
            _scale_intensities(part, scale)
        content.pop("observations", None)  # They were made of the original building.
        content.pop("uncertainty", None)  # The data say nothing about the scale.
        content["provenance"]["caveats"].append(
            f"The medians are those of {origin.pinned} times {scale:g}, not the source's."
        )
    return parse_record(content)


def _scale_intensities(part: dict[str, Any], scale: float) -> None:
    def scaled(value: float) -> float:
        return rounded(value * scale, 12)

    part |= {name: scaled(part[name]) for name in _INTENSITY_FIELDS if name in part}
    if "intensities" in part:
        part["intensities"] = [scaled(level) for level in part["intensities"]]
    if "log_mean" in part:
        part["log_mean"] += math.log(scale)
