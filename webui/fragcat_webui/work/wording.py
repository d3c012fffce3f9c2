"""Keeping a job's messages translatable, since JSON holds only their English."""

from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Any

from pydantic import BaseModel

from fragcat_catalog.text import Text, marked

_KINDS: dict[str, type[Text]] = {kind.__name__: kind for kind in Text.__subclasses__()} | {
    "Text": Text
}
_KIND = "kind of text"


def wording_of(value: object) -> dict[str, Any]:
    """How each marked text in a value was put together, by its English."""
    return {str(text): _packed(text) for text in _texts_in(value)}


def with_wording(data: Any, wording: Mapping[str, Any]) -> Any:
    """JSON data, with each English text that `wording_of` described marked again."""
    if isinstance(data, dict):
        return {key: with_wording(value, wording) for key, value in data.items()}
    if isinstance(data, list):
        return [with_wording(value, wording) for value in data]
    return _unpacked(wording[data]) if isinstance(data, str) and data in wording else data


def _texts_in(value: object) -> Iterator[Text]:
    if isinstance(value, BaseModel):
        value = vars(value)
    if isinstance(value, Text):
        yield value
    elif isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            if not isinstance(item, float):
                yield from _texts_in(item)


def _packed(value: Any) -> Any:
    if isinstance(value, Text):
        return {_KIND: type(value).__name__, "english": str(value), **_packed(vars(value))}
    if isinstance(value, dict):
        return {key: _packed(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_packed(item) for item in value]
    if isinstance(value, Real):
        return int(value) if hasattr(value, "__index__") else float(value)
    return None if value is None else str(value)


def _unpacked(value: Any) -> Any:
    if isinstance(value, list):
        return [_unpacked(item) for item in value]
    if not isinstance(value, dict):
        return value
    parts = {key: _unpacked(item) for key, item in value.items()}
    kind = parts.pop(_KIND, None)
    return marked(_KINDS[kind], parts.pop("english"), **parts) if kind else parts
