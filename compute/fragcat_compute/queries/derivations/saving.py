"""Getting ready to save a derivation, so that a long run does not end in a refusal."""

from collections.abc import Mapping
from typing import Any

from fragcat_catalog.errors import ConflictError, blaming
from fragcat_catalog.ids import Reference, checked_id
from fragcat_catalog.reading import Reader
from fragcat_catalog.text import _
from fragcat_catalog.validating import validated
from fragcat_compute.queries import query_named
from fragcat_compute.queries.derivations.time_history import (
    TimeHistoryInput,
    chosen_levels,
    ending_of,
)


def ready_to_save(
    reader: Reader, name: str, inputs: Mapping[str, Any], reference: str
) -> dict[str, Any]:
    """The inputs, where a family takes its name from the id. A taken id is refused."""
    request, endings = validated(query_named(name).inputs, inputs), [""]
    with blaming("save"):
        base = Reference.parse(reference)
    if isinstance(request, TimeHistoryInput):
        levels = chosen_levels(request.model, request.level)
        endings = [ending_of(None if one.area is None else one.area.number) for one in levels]
        inputs = {"family": base.id, **inputs} if request.model.braces else inputs
    for ending in endings:
        with blaming("save"):
            id = checked_id(f"{base.id}.{ending}" if ending else base.id)
            if base.revision is not None:
                reader.get(Reference(id, base.revision))
            elif taken := reader.newest(id):
                raise ConflictError(
                    _(
                        "{id} exists already. Use another id, or {base}@{number} to add a "
                        "revision.",
                        id=taken.id,
                        base=base.id,
                        number=taken.number,
                    )
                )
    return dict(inputs)
