"""Running a fit or a derivation again, from what its record keeps."""

import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import BaseModel

from fragcat_catalog.curation.cloning import Cloning, cloned
from fragcat_catalog.curation.differences import FieldChange, field_changes
from fragcat_catalog.curation.staleness import WORDING, Source, sources_of
from fragcat_catalog.errors import InputError, listed, quoted
from fragcat_catalog.ids import Reference, id_key
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import Record
from fragcat_catalog.records.base import Derivation
from fragcat_catalog.text import _, term
from fragcat_catalog.validating import validated
from fragcat_compute.queries import query_named
from fragcat_compute.queries.changes.lineage import CLONE, LineageInput, can_rerun, derived_revision
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.declaration import Query, RecordMaker

# Records keep about seven digits, and the last may differ between machines.
TOLERANCE = 2e-6
DESCRIPTIVE = WORDING | {"hazard", "asset"}


class RerunInput(LineageInput):
    latest: bool = False
    """Use the latest published revisions of its sources, not those that it was made from."""


class RerunResult(RecordMaker):
    id: str
    method: str
    latest: bool
    reproduced: bool
    """Whether the figures are those of the stored record."""
    differences: list[FieldChange]
    """The fields that differ between the stored record and the new one."""
    stale: bool
    sources: list[Source]


def _with_latest(value: Any, latest: Mapping[str, str]) -> Any:
    """The inputs, where they name a source by its revision."""
    if isinstance(value, dict):
        return {key: _with_latest(item, latest) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_latest(item, latest) for item in value]
    return latest.get(id_key(value), value) if isinstance(value, str) else value


def _records_in(value: Any) -> Iterator[Record]:
    if isinstance(value, Record):
        yield value
    elif isinstance(value, BaseModel | dict):
        yield from _records_in(list(dict(value).values()))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _records_in(item)


def _run(
    context: Context, derivation: Derivation, latest: Mapping[str, str] | None
) -> list[Record]:
    reader, inputs = Reader(context.reader.connection), dict(derivation.inputs)
    pins = _with_latest(list(derivation.records), latest or {})
    if derivation.method == CLONE:
        context.use(pins[0], Record, "id")
        return [cloned(reader, validated(Cloning, inputs | {"origin": pins[0]}))]
    # The pins say all that a release did, and this catalog may not have that release.
    inputs.pop("release", None)
    if latest:
        inputs = _with_latest(inputs, latest)
    result = query_named(derivation.method).run(reader, inputs | {"pin": pins})
    context.used += result.records
    for warning in result.warnings:
        context.warn(warning)
    return list(_records_in(result))


def _numbers(value: Any) -> list[float]:
    if isinstance(value, list):
        return [number for item in value for number in _numbers(item)]
    return [value] if isinstance(value, float) else [math.nan]


def _is_rounding(change: FieldChange) -> bool:
    before, after = _numbers(change.before), _numbers(change.after)
    noise = 1e-9 * max(map(abs, before), default=0)
    return len(before) == len(after) and all(
        math.isclose(old, new, rel_tol=TOLERANCE, abs_tol=0 if math.isnan(noise) else noise)
        for old, new in zip(before, after, strict=True)
    )


def _differences(stored: Record, new: Record) -> list[FieldChange]:
    bare = (record.model_copy(update={"derivation": None}) for record in (stored, new))
    changes = [
        change
        for change in field_changes(*bare)
        if change.field.partition(".")[0] not in DESCRIPTIVE and not _is_rounding(change)
    ]
    if bool(stored.uncertainty) == bool(new.uncertainty):
        return changes
    before, after = ("stated" if one.uncertainty else None for one in (stored, new))
    others = [change for change in changes if not change.field.startswith("uncertainty")]
    return [*others, FieldChange(field="uncertainty", before=before, after=after)]


def _described_as(stored: Record, new: Record) -> Record:
    """The new figures under the stored record's name and source, with the caveats of both."""

    def wording(caveat: str) -> str:
        return re.sub(r"[\d.,]+", "", caveat)

    caveats = new.provenance.caveats
    fresh = set(map(wording, caveats))
    caveats += tuple(one for one in stored.provenance.caveats if wording(one) not in fresh)
    kept = {name: getattr(stored, name) for name in DESCRIPTIVE - {"derivation"}}
    kept["provenance"] = stored.provenance.model_copy(update={"caveats": caveats})
    return new.model_copy(update=kept)


def _answer(context: Context, request: RerunInput) -> RerunResult:
    revision, derivation = derived_revision(context, request.id)
    if not can_rerun(derivation):
        raise InputError(
            _(
                "{id} was made by {method}, which fragcat cannot run.",
                id=revision.id,
                method=quoted(derivation.method),
            ),
            "id",
        )
    stored, sources = revision.content, sources_of(context.reader, revision)
    latest = {id_key(one.used): one.latest for one in sources if one.latest and not one.through}
    try:
        made = _run(context, derivation, latest if request.latest else None)
    except InputError as error:
        raise InputError(
            _("{pinned} cannot be run again. {error}", pinned=revision.pinned, error=error), "id"
        ) from None
    made = [record for record in made if record.kind == stored.kind]
    if not made:
        raise InputError(
            _(
                "{method} no longer makes a {kind} record.",
                method=derivation.method,
                kind=term("kind", stored.kind),
            ),
            "id",
        )
    retrofit = getattr(stored, "retrofit", None)
    made = [record for record in made if getattr(record, "retrofit", None) == retrofit] or made
    new = min(made, key=lambda one: (len(_differences(stored, one)), one.name != stored.name))
    differences = _differences(stored, new)
    if behind := {
        Reference.parse(one.through).id for one in sources if one.is_stale and one.through
    }:
        context.warn(
            _("{ids} may be out of date too. Run that again first.", ids=listed(sorted(behind)))
        )
    return RerunResult(
        id=revision.pinned,
        method=derivation.method,
        latest=request.latest,
        reproduced=not differences,
        differences=differences,
        stale=any(source.is_stale for source in sources),
        sources=sources,
        record=_described_as(stored, new),
    )


QUERY = Query(
    "Run a fit or a derivation again from its record, and compare the two",
    RerunInput,
    RerunResult,
    _answer,
    example={"id": "my-study.school"},
    arguments=("id",),
)
