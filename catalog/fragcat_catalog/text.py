"""English that remembers how it was put together, so that each door can say it in its own way.

Each kind of text is a `str` that holds the English for Python and JSON. A page translates it and
names an input by its label, and the command line names an input by its flag. A plain `str`, such as
whatever a user typed, is never changed. An f-string or `str.join` gives a plain `str`.

The command line imports this module, so it imports neither Flask nor Babel.
"""

from collections.abc import Callable, Iterable, Mapping
from copy import copy
from functools import lru_cache
from string import Formatter
from typing import TypeVar


class Text(str):
    """The base of every kind."""

    code: str | None = None
    """Says which message it is, whatever its words. Programs branch on this."""

    def __add__(self, other: str) -> str:
        return joined("", [self, other]) if _is_plain_or_text(other) else NotImplemented

    def __radd__(self, other: str) -> str:
        return joined("", [other, self]) if _is_plain_or_text(other) else NotImplemented


class Phrase(Text):
    """Words with `{name}` where a value goes, and `{--name}` where an input is named."""

    template: str
    values: Mapping[str, object]
    context: str | None = None
    plural: tuple[str, float] | None = None
    """The template for several, and how many there are."""


class Term(Text):
    """A stored value that may be in the catalog's vocabulary, such as a damage state."""

    context: str


class InputName(Text):
    name: str


class Private(Text):
    """Words for the operator alone, such as a path. A server shows `public`, and logs the rest."""

    public: str


class OwnName(Text):
    """A name that its record also gives in other languages."""

    by_language: Mapping[str, str | None]


class Joined(Text):
    separator: str
    parts: tuple[str, ...]


Kind = TypeVar("Kind", bound=Text)


def marked(kind: type[Kind], english: str, /, **parts: object) -> Kind:
    found = kind(english)
    vars(found).update(parts)
    return found


def _is_plain_or_text(value: object) -> bool:
    return type(value) is str or isinstance(value, Text)


def _phrase(english: str, given: Mapping[str, object], **more: object) -> str:
    # An error or a measure may give marked text as its `str`.
    values = {
        name: message_of(value) if type(value).__format__ is object.__format__ else value
        for name, value in given.items()
    }
    if "{--" in english:
        flags = [name for _, name, *_ in Formatter().parse(english) if name and name[0] == "-"]
        values = {flag: input_name(flag[2:].replace("-", "_")) for flag in flags} | values
    parts = {"template": english, "values": values, **more}
    return marked(Phrase, english.format_map(values), **parts)


def _(template: str, /, **values: object) -> str:
    return _phrase(template, values) if values else _fixed_phrase(template)


@lru_cache(maxsize=4096, typed=True)
def _fixed_phrase(template: str) -> str:
    return _phrase(template, {})


def pgettext(context: str, template: str, /, **values: object) -> str:
    """For English that has another meaning elsewhere."""
    return _phrase(template, values, context=context)


def ngettext(singular: str, plural: str, count: float, /, **values: object) -> str:
    """The templates can use `{count}`."""
    english = singular if count == 1 else plural
    return _phrase(english, {"count": count, **values}, template=singular, plural=(plural, count))


def message_of(said: object) -> str:
    """An error's words. A numerical module cannot import this one, so it hands over the parts."""
    template, values = getattr(said, "template", None), getattr(said, "values", None)
    if isinstance(said, Text) or template is None or values is None:
        return said if isinstance(said, str) else str(said)
    return _phrase(template, values)


def coded(code: str, text: str) -> str:
    """Give a message a code. It is part of the API, so it must outlive any rewording."""
    found = copy(text) if isinstance(text, Text) else Text(text)
    found.code = code
    return found


def code_of(text: str) -> str | None:
    """Its own code, or else that of the first of its parts that has one."""
    if isinstance(text, Joined) and not text.code:
        return next(filter(None, map(code_of, text.parts)), None)
    return text.code if isinstance(text, Text) else None


def input_name(name: str) -> str:
    return marked(InputName, f"`{name}`", name=name)


def private(detail: str, public: str) -> str:
    return marked(Private, detail, public=public)


def term(context: str, word: str | None) -> str:
    return marked(Term, word or "", context=context)


def terms(context: str, words: Iterable[str]) -> list[str]:
    return [term(context, word) for word in words]


def own_name(english: str, **by_language: str | None) -> str:
    return marked(OwnName, english, by_language=by_language)


def field_name(name: str) -> str:
    """An input or a column, such as `code_level`, in words."""
    return term("field", name.replace("_", " "))


def joined(separator: str, parts: Iterable[str | None]) -> str:
    """As `str.join`, but the parts stay translatable. Empty ones are left out."""
    kept = tuple(filter(None, parts))
    return marked(Joined, separator.join(kept), separator=separator, parts=kept)


def bracketed(text: str, detail: str | None) -> str:
    """Such as `Median (g)`."""
    return joined("", [text, " (", detail, ")"]) if detail else text


def lines_of(text: str) -> list[str]:
    """As `str.splitlines`, for lines that `joined` put together."""
    if isinstance(text, Joined) and (text.separator == "\n" or len(text.parts) == 1):
        return [line for part in text.parts for line in lines_of(part)]
    return [text]


def reworded(text: str, kind: type[Kind], instead: Callable[[Kind], str]) -> str:
    """Replace each part of one kind, however deep it lies."""

    def inner(part: str) -> str:
        return reworded(part, kind, instead) if isinstance(part, Text) else part

    if isinstance(text, kind):
        found = instead(text)
    elif isinstance(text, Joined):
        found = joined(text.separator, map(inner, text.parts))
    elif isinstance(text, Phrase):
        values = {k: inner(v) if isinstance(v, str) else v for k, v in text.values.items()}
        english = text.plural[0] if text.plural and text.plural[1] != 1 else text.template
        found = _phrase(english, values, **{k: v for k, v in vars(text).items() if k != "values"})
    else:
        return text
    return coded(text.code, found) if isinstance(text, Text) and text.code else found
