"""Building a model from a user's data, with pydantic's findings in our own words."""

from collections.abc import Sequence
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from fragcat_catalog.errors import InputError, listed, quoted, with_suggestions
from fragcat_catalog.text import _, coded, joined

Model = TypeVar("Model", bound=BaseModel)


def validated(model: type[Model], data: Any) -> Model:
    """Build a model, turning pydantic's report into an `InputError`."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise input_error(error) from None


def input_error(error: ValidationError) -> InputError:
    """Every fault in a pydantic report as one message, with the first fault's field."""
    # pydantic also reports a list as too short when its only items were refused.
    details = [d for d in error.errors() if d["type"] != "too_short"] or error.errors()
    faults = [_fault(detail) for detail in details]
    sentences = [joined(": ", [field * named, text]) for field, text, named in faults[:10]]
    found = InputError(joined(" ", sentences), faults[0][0] or None)
    found.faults = [(field, text) for field, text, _named in faults]
    return found


def _fault(detail: ErrorDetails) -> tuple[str, str, bool]:
    """The field, what is wrong, and whether the text needs the field's name before it."""
    path = [str(part) for part in detail["loc"]]
    cause = detail.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return ".".join([*path, cause.field] if cause.field else path), str(cause), bool(path)
    if detail["type"].startswith("recursion"):
        return ".".join(path[:3]), coded("too-deep", _("It is nested too deeply.")), True
    field = ".".join(path)
    if detail["type"] == "extra_forbidden":
        return field, unknown_field(field), False
    return field, coded(detail["type"].replace("_", "-"), _broken_rule(detail)), True


def unknown_field(name: str, near: Sequence[str] = ()) -> str:
    unknown = coded("unknown-field", _("{name} is not a known field.", name=quoted(name)))
    return with_suggestions(unknown, near)


def _broken_rule(detail: ErrorDetails) -> str:
    """Pydantic's finding in our own words, which a page can translate."""
    rule, given = detail.get("ctx", {}), quoted(detail["input"])
    limit = next((rule[key] for key in ("gt", "ge", "lt", "le") if key in rule), None)
    if isinstance(limit, float) and limit.is_integer():
        limit = int(limit)
    match detail["type"].split("_"):
        case ["missing"]:
            return _("A value is required.")
        case ["union", "tag", "not", "found"]:
            return _("Its {key} is required.", key=rule["discriminator"].strip("'"))
        case ["union", "tag", "invalid"]:
            return _(
                "Its {key} is one of {choices}, not {given}.",
                key=rule["discriminator"].strip("'"),
                choices=rule["expected_tags"],
                given=quoted(rule["tag"]),
            )
        case ["literal" | "enum", *_rest]:
            wanted = listed(rule["expected"].replace(" or ", ", ").split(", "), "or")
        case ["greater", "than"]:
            wanted = _("greater than {limit}", limit=limit)
        case ["greater", *_rest]:
            wanted = _("greater than or equal to {limit}", limit=limit)
        case ["less", "than"]:
            wanted = _("less than {limit}", limit=limit)
        case ["less", *_rest]:
            wanted = _("less than or equal to {limit}", limit=limit)
        case ["string", "too", "long"]:
            wanted = _("text of at most {count:,} characters", count=rule["max_length"])
        case ["string", "too", "short"]:
            wanted = _("text of at least {count:,} characters", count=rule["min_length"])
        case ["string", "pattern", "mismatch"]:
            wanted = _("text that fits the pattern {pattern}", pattern=rule["pattern"])
        case ["too", "long"]:
            wanted = _("a list of at most {count:,} items", count=rule["max_length"])
        case ["too", "short"]:
            wanted = _("a list of at least {count:,} items", count=rule["min_length"])
        case [kind, *_rest] if kind in _WANTED:
            wanted = _WANTED[kind]
        case _other:
            return _("{given} is not valid: {reason}.", given=given, reason=detail["msg"])
    return _("It should be {wanted}, not {given}.", wanted=wanted, given=given)


_WANTED = {
    "float": _("a valid number"),
    "int": _("a valid integer"),
    "finite": _("a finite number"),
    "string": _("text"),
    "bool": _("true or false"),
    **dict.fromkeys(("list", "tuple"), _("a list")),
    **dict.fromkeys(("dict", "model"), _("an object with named fields")),
    **dict.fromkeys(("date", "datetime"), _("a date, such as 2020-12-31")),
}
