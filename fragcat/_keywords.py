"""The types of the methods' inputs, and the refusal of a keyword that a method does not have."""

import functools
import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, ParamSpec, TypeAlias, TypeVar

from fragcat_catalog.errors import InputError
from fragcat_catalog.suggestions import near_matches
from fragcat_catalog.validating import unknown_field

if TYPE_CHECKING:
    from pandas import DataFrame

_T = TypeVar("_T")
_P = ParamSpec("_P")

Many: TypeAlias = _T | Iterable[_T]
FilePath: TypeAlias = str | os.PathLike[str]
Rows: TypeAlias = "Many[str | Mapping[str, Any]] | DataFrame"
Json: TypeAlias = dict[str, Any]


def suggesting(*other_spellings: str) -> Callable[[Callable[_P, _T]], Callable[_P, _T]]:
    """Only the method knows all of its keywords: it shares them out among several models."""

    def decorate(method: Callable[_P, _T]) -> Callable[_P, _T]:
        code = method.__code__
        known = {*code.co_varnames[1 : code.co_argcount + code.co_kwonlyargcount], *other_spellings}
        takes_more = code.co_flags & inspect.CO_VARKEYWORDS

        @functools.wraps(method)
        def checked(*arguments: _P.args, **keywords: _P.kwargs) -> _T:
            for name, value in keywords.items():
                if name not in known and not (takes_more and value is None):
                    near = near_matches(name[:100], list(known), limit=2)
                    raise InputError(unknown_field(name, near), name)
            return method(*arguments, **keywords)

        return checked

    return decorate
