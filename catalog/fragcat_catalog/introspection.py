"""Reading a model's fields, for the doors that are generated from it."""

from typing import get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo


def fields_of(model: type[BaseModel]) -> dict[str, FieldInfo]:
    """The fields by the name that users write."""
    return {field.alias or name: field for name, field in model.model_fields.items()}


def takes_many(field: FieldInfo) -> bool:
    return get_origin(field.annotation) in (list, tuple)
