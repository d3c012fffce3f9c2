"""Between a form's flat text and nested content."""

from collections.abc import Mapping
from typing import Any


def value_at(content: Mapping[str, Any], path: str) -> Any:
    value: Any = content
    for key in path.split("."):
        value = value.get(key) if isinstance(value, Mapping) else None
    return value


def nested(values: Mapping[str, Any]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for path, value in values.items():
        *parents, last = path.split(".")
        part = content
        for key in parents:
            part = part.setdefault(key, {})
        part[last] = value
    return content


def as_text(value: Any) -> str:
    """Text that reads back as the very same value."""
    if isinstance(value, str):
        return value
    if isinstance(value, list):
        return "; ".join(map(as_text, value))
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None or value is False else str(value)


def with_unit(typed: str, unit: str) -> str:
    """Add the chosen unit, unless one was typed."""
    typed = typed.strip()
    try:
        float(typed)
    except ValueError:
        return typed
    return f"{typed} {unit}".strip()
