"""English that a page can translate.

Each kind of text is a `str` that holds its English, and remembers how it was put together. Only a
template translates it, as it is written out, so the command line, JSON and files get English. A
plain `str`, such as whatever a user typed, is never translated. Nor is the result of an f-string.

The command line imports this module, so it imports neither Flask nor Babel.
"""

from collections.abc import Iterable, Mapping


class Text(str):
    """The base of every kind."""


class Phrase(Text):
    """Words of the interface, with `{name}` where a value goes."""

    template: str
    values: Mapping[str, object]
    context: str | None = None
    plural: tuple[str, float] | None = None
    """The template for several, and how many there are."""


class Term(Text):
    """A stored value that may be in the catalog's vocabulary, such as a damage state."""

    context: str


class Relayed(Text):
    """A warning, an error or a note, as `catalog` or `compute` worded it."""


class OwnName(Text):
    """A name that its record also gives in other languages."""

    by_language: Mapping[str, str | None]


class Joined(Text):
    separator: str
    parts: tuple[str, ...]


def _phrase(english: str, template: str, values: Mapping[str, object]) -> Phrase:
    phrase = Phrase(english.format_map(values))
    phrase.template, phrase.values = template, values
    return phrase


def _(template: str, /, **values: object) -> str:
    return _phrase(template, template, values)


def pgettext(context: str, template: str, /, **values: object) -> str:
    """For English that has another meaning elsewhere."""
    phrase = _phrase(template, template, values)
    phrase.context = context
    return phrase


def ngettext(singular: str, plural: str, count: float, /, **values: object) -> str:
    """The templates can use `{count}`."""
    phrase = _phrase(singular if count == 1 else plural, singular, {"count": count, **values})
    phrase.plural = plural, count
    return phrase


def term(context: str, word: str | None) -> str:
    found = Term(word or "")
    found.context = context
    return found


def terms(context: str, words: Iterable[str]) -> list[str]:
    return [term(context, word) for word in words]


def own_name(english: str, **by_language: str | None) -> str:
    found = OwnName(english)
    found.by_language = by_language
    return found


def field_name(name: str) -> str:
    """An input or a column, such as `code_level`, in words."""
    return term("field", name.replace("_", " "))


def relayed(message: object) -> str:
    return message if isinstance(message, Text) else Relayed(message or "")


def joined(separator: str, parts: Iterable[str | None]) -> str:
    """As `str.join`, but the parts stay translatable. Empty ones are left out."""
    kept = tuple(filter(None, parts))
    found = Joined(separator.join(kept))
    found.separator, found.parts = separator, kept
    return found


def bracketed(text: str, detail: str | None) -> str:
    """Such as `Median (g)`."""
    return joined("", [text, " (", detail, ")"]) if detail else text
