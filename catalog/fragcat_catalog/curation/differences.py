"""The fields in which two records differ."""

from collections.abc import Iterator
from typing import Any

from pydantic import JsonValue

from fragcat_catalog.fields import Frozen
from fragcat_catalog.records import Record


class FieldChange(Frozen):
    field: str
    """A path such as `limit_states.slight.curve.median`."""
    before: JsonValue = None
    after: JsonValue = None


def field_changes(before: Record, after: Record) -> list[FieldChange]:
    old, new = (record.model_dump(mode="json", exclude_defaults=True) for record in (before, after))
    return list(_changes("", old, new))


def _changes(path: str, old: Any, new: Any) -> Iterator[FieldChange]:
    if old == new:
        return
    old_parts, new_parts = _parts(old), _parts(new)
    if old_parts is None or new_parts is None:
        yield FieldChange(field=path, before=old, after=new)
        return
    if isinstance(old, list) and isinstance(new, list):
        old_order = [key for key in old_parts if key in new_parts]
        new_order = [key for key in new_parts if key in old_parts]
        if old_order != new_order:
            yield FieldChange(field=f"{path}.order", before=[*old_order], after=[*new_order])
    for key in old_parts | new_parts:
        yield from _changes(f"{path}.{key}".lstrip("."), old_parts.get(key), new_parts.get(key))


def _parts(value: Any) -> dict[str, Any] | None:
    """What a value is made of, or None for a plain one.

    List items go by name where they have one, so that adding a state does not shift the others.
    """
    if value is None or isinstance(value, dict):
        return value or {}
    if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
        return None
    names = [str(item.get("name") or item.get("record") or "") for item in value]
    if "" in names or len(set(names)) < len(names):
        names = [str(position) for position in range(1, len(value) + 1)]
    return dict(zip(names, value, strict=True))
