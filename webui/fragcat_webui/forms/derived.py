"""Form fields made from the declarations of a query's inputs."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel

from fragcat_catalog.inputs import asked, fields_of, takes_many
from fragcat_catalog.text import _, bracketed, field_name
from fragcat_webui.forms import options
from fragcat_webui.forms.fields import (
    Either,
    Field,
    Group,
    ListField,
    Options,
    PlaceField,
    Quantity,
    Rows,
    Select,
    Tick,
)

# The inputs whose choices come from the catalog.
_LISTS: dict[str, Options] = {
    "class": options.classes,
    "code_level": options.code_levels,
    "family": options.families,
    "occupancy": options.occupancies,
    "release": options.releases,
    "site_class": options.site_classes,
    "ubc_zone": options.ubc_zones,
    "unit": options.units(),
    **{name: options.class_property(name) for name in ("material", "system", "scheme")},
}


def asking(model: type[BaseModel]) -> Callable[..., list[Field]]:
    """A function from the names of the model's inputs to their fields."""
    return lambda *names: [field_for(model, name) for name in names]


def _types_in(annotation: Any) -> Iterator[Any]:
    yield annotation
    if get_origin(annotation) is not Literal:
        parts = get_args(annotation)
        for part in parts[:1] if get_origin(annotation) is Annotated else parts:
            yield from _types_in(part)


def _model_in(annotation: Any) -> type[BaseModel] | None:
    types = _types_in(annotation)
    return next((t for t in types if isinstance(t, type) and issubclass(t, BaseModel)), None)


def field_for(model: type[BaseModel], name: str) -> Field:
    declared = fields_of(model)[name]
    how = asked(declared)
    label, hint = how.label or field_name(name), how.hint
    if takes_many(declared):
        if (row := _model_in(declared.annotation)) is None:
            return ListField(name, label, hint=hint)
        columns = {key: asked(one).label for key, one in fields_of(row).items() if asked(one).label}
        return Rows(name, label, columns, hint=hint)
    if how.kinds:
        return options.record_picker(name, label, *how.kinds, blank=how.blank, hint=hint)
    if how.choices:
        others = {value: text for value, text in how.choices.items() if value != declared.default}
        blank = how.choices.get(declared.default, how.blank)
        return Select(name, label, options.fixed(**others), blank=blank, hint=hint)
    if name in _LISTS:
        searchable = name == "class"
        return Select(name, label, _LISTS[name], blank=how.blank, hint=hint, searchable=searchable)
    if how.dimension is not None:
        return Quantity(name, label, options.units(*filter(None, [how.dimension])), hint=hint)
    kind = Tick if declared.annotation is bool else PlaceField if name == "place" else Field
    return kind(name, label, hint=hint)


def every_field(form: Field) -> Iterator[Field]:
    """Those of every branch, chosen or not."""
    parts = form.groups if isinstance(form, Either) else getattr(form, "fields", None)
    if parts is None:
        yield form
    for part in parts or ():
        yield from every_field(part)


def with_defaults(form: Group, model: type[BaseModel], under: str = "") -> Group:
    """With each number's default in its hint. `under` goes before each field's path."""

    def hinted(one: Field) -> Field:
        if isinstance(one, Either):
            return replace(one, groups=[with_defaults(g, model, under) for g in one.groups])
        if isinstance(one, Group):
            return with_defaults(one, model, under)
        default = _default_at(model, under + one.path) if one.macro == "text" else None
        if isinstance(default, float | int):
            default = (
                f"{100 * default:g} %" if getattr(one, "unit", "") == "%" else f"{default:.12g}"
            )
        elif not (isinstance(default, str) and default[:1].isdigit()):
            return one
        said = _("Default: {value}", value=default)
        return replace(one, hint=bracketed(one.hint, said) if one.hint else said)

    return replace(form, fields=[*map(hinted, form.fields)])


def _default_at(model: type[BaseModel] | None, path: str) -> Any:
    name, _dot, rest = path.replace(".0.", ".").partition(".")
    if model is None or (declared := fields_of(model).get(name)) is None:
        return None
    usual = declared.get_default(call_default_factory=True)
    if isinstance(usual, dict):  # A random variable, whose mean may be typed alone.
        return usual.get(rest or "mean")
    return _default_at(_model_in(declared.annotation), rest) if rest else usual
