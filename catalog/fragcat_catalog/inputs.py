"""What an input's declaration tells the doors: the command line, the forms and Python."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cache
from typing import Any, get_origin

from pydantic import BaseModel, model_validator
from pydantic.fields import FieldInfo

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import Frozen
from fragcat_catalog.suggestions import near_matches
from fragcat_catalog.text import _
from fragcat_catalog.validating import unknown_field


@dataclass(frozen=True, eq=False)
class Asked:
    """How an input is asked for. It goes into the input's `Annotated` type."""

    label: str = ""
    """On a form, with the unit of a bare number."""
    hint: str = ""
    """On a form. A default is added to it, and so is never written here."""
    _: KW_ONLY
    blank: str | None = None
    """In a list, what it means to choose nothing."""
    kinds: tuple[str, ...] = ()
    """The kinds of record that it names."""
    choices: Mapping[str, str] = field(default_factory=dict)
    """The label of each value."""
    dimension: str | None = None
    """A form lists this dimension's units beside it. With '', those of any intensity."""
    flag: str | None = None
    """Its name on the command line, where a repeatable input reads better in the singular."""
    alias: str | None = None
    """Another name that every door accepts."""


def asked(declared: FieldInfo) -> Asked:
    return next((one for one in declared.metadata if isinstance(one, Asked)), Asked())


def fields_of(model: type[BaseModel]) -> dict[str, FieldInfo]:
    """The fields by the name that users write."""
    return {one.alias or name: one for name, one in model.model_fields.items()}


def takes_many(declared: FieldInfo) -> bool:
    return get_origin(declared.annotation) in (list, tuple)


@cache
def aliases_of(model: type[BaseModel]) -> dict[str, str]:
    """Each other spelling, and the input that it means. A repeatable one may be plural or not."""
    fields = fields_of(model)
    found: dict[str, str] = {}
    for name, declared in fields.items():
        others = [asked(declared).alias, asked(declared).flag]
        if takes_many(declared) and not name.endswith(("s", "at", "by", "spectra", "spectrum")):
            others.append(f"{name[:-1]}ies" if name.endswith("y") else f"{name}s")
        found |= {other: name for other in others if other and other not in fields}
    return found


def with_usual_names(model: type[BaseModel], given: Mapping[str, Any]) -> dict[str, Any]:
    aliases = aliases_of(model)
    found: dict[str, Any] = {}
    for typed, value in given.items():
        name = aliases.get(typed, typed)
        if value is None and (name in found or typed != name):
            continue
        if found.get(name) is not None:
            raise InputError(_("{name} is given twice, under two of its names.", name=name), name)
        found[name] = value
    return found


class Inputs(Frozen):
    """What a user gives. It knows each input's other names, and suggests one for a wrong name."""

    @model_validator(mode="before")
    @classmethod
    def _by_usual_names(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        given, known = with_usual_names(cls, given), {*cls.model_fields, *fields_of(cls)}
        for name in given:
            if isinstance(name, str) and name not in known:
                near = near_matches(name[:100], [*fields_of(cls), *aliases_of(cls)], limit=2)
                if near:
                    raise InputError(unknown_field(name, near), name)
        return given
