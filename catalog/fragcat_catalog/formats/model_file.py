"""A structural model's TOML file, as plain data. The query that takes it checks its contents."""

import json
import re
import tomllib
from collections.abc import Mapping
from typing import Any

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.decoding import decode
from fragcat_catalog.formats.documents import MAX_DEPTH
from fragcat_catalog.text import _

MAX_MODEL_BYTES = 200_000
# tomllib's time and memory grow with the square of the number of parts in a dotted key.
_KEY_PART = r"""[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'"""
_DEEP_KEY = re.compile(rf"(?:\.[ \t]*+(?:{_KEY_PART})[ \t]*+){{{MAX_DEPTH}}}")


def read_model(data: bytes) -> tuple[dict[str, Any], list[str]]:
    """The model, and any warnings."""
    if len(data) > MAX_MODEL_BYTES:
        raise _too_large()
    try:
        text, warning = decode(data)
    except InputError:
        raise InputError(
            _("The model file is not UTF-8. Save it in that encoding."), "model"
        ) from None
    warning = warning and _("The model file is not UTF-8. If names look wrong, save it as UTF-8.")
    return parse_model(text), [warning] if warning else []


def parse_model(text: str) -> dict[str, Any]:
    if len(text) > MAX_MODEL_BYTES:
        raise _too_large()
    lines = text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")
    lines = lines.replace("\xa0", " ")
    too_deep = InputError(_("The model is nested too deeply."), "model")
    if _DEEP_KEY.search(lines):
        raise too_deep
    try:
        model = tomllib.loads(lines)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise InputError(
            _(
                "The model is not valid TOML: {error}. A value with a unit needs straight quotes, "
                'as in height = "3.5 m".',
                error=str(error)[:200],
            ),
            "model",
        ) from None
    if not model:
        raise InputError(_("The model is empty."), "model")
    return model


def _too_large() -> InputError:
    return InputError(
        _("A model file can be at most {most} kB.", most=MAX_MODEL_BYTES // 1000), "model"
    )


def _inline(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{key} = {_inline(item)}' for key, item in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return json.dumps(value, ensure_ascii=False)


def model_text(model: Mapping[str, Any], path: str = "") -> str:
    """A checked model as TOML. Its keys are plain words, and its values are JSON's."""
    lines, tables = [], []
    for key, value in model.items():
        if isinstance(value, Mapping) and not path:
            tables.append(f"\n[{key}]\n{model_text(value, f'{key}.')}")
        elif isinstance(value, list) and value and isinstance(value[0], Mapping):
            name = f"{path}{key}"
            for row in value:
                cells = "".join(f"{k} = {_inline(item)}\n" for k, item in row.items() if item != [])
                tables.append(f"\n[[{name}]]\n{cells}")
        elif value != []:
            lines.append(f"{key} = {_inline(value)}\n")
    return "".join(lines + tables)
