"""Turning marked text into the language of the request."""

import io
from collections.abc import Mapping
from contextvars import ContextVar
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from babel.messages import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.support import Translations
from flask import g, has_app_context
from markupsafe import Markup, escape

from fragcat_catalog.errors import FragcatError
from fragcat_catalog.problems import for_anyone
from fragcat_catalog.text import (
    InputName,
    Joined,
    OwnName,
    Phrase,
    Private,
    Term,
    Text,
    _,
    field_name,
)

SOURCE_LANGUAGE = "en"
chosen_language = ContextVar("chosen_language", default=SOURCE_LANGUAGE)
"""The request's. A page asks hundreds of times, which is too often for Flask-Babel's lookup."""
FOLDER = Path(__file__).parents[1] / "translations"


def catalog_path(language: str, domain: str) -> Path:
    return FOLDER / language / "LC_MESSAGES" / f"{domain}.po"


def read_catalog(language: str, domain: str) -> Catalog:
    if language == SOURCE_LANGUAGE:
        return Catalog(language)
    with catalog_path(language, domain).open("rb") as file:
        return read_po(file, language)


@cache
def _compiled(language: str, domain: str) -> Translations:
    """In memory, so that there is no build step and no binary to go stale."""
    binary = io.BytesIO()
    write_mo(binary, read_catalog(language, domain))
    binary.seek(0)
    return Translations(binary)


def language() -> str:
    return chosen_language.get()


@cache
def _entries(language: str, domain: str) -> dict[str, str]:
    return {
        str(one.id): str(one.string)
        for one in read_catalog(language, domain)
        if one.id and one.string and not one.fuzzy
    }


def script_phrases() -> Mapping[str, str]:
    return _entries(language(), "scripts")


@lru_cache(maxsize=2048)
def _term(language: str, context: str, word: str) -> str:
    key = word.lower()
    found = str(_compiled(language, "terms").pgettext(context, key))
    return word if found == key else found


def _phrase(language: str, phrase: Phrase) -> str:
    phrases = _compiled(language, "messages")
    if phrase.plural:
        plural, count = phrase.plural
        template = phrases.ngettext(phrase.template, plural, 1 + (count != 1))
    elif phrase.context:
        template = str(phrases.pgettext(phrase.context, phrase.template))
    else:
        template = phrases.gettext(phrase.template)
    if not phrase.values and "{" not in template and "}" not in template:
        return template
    values = {name: _in(language, value) for name, value in phrase.values.items()}
    # With a link among the values, the result is HTML, and everything else in it is escaped.
    has_html = any(isinstance(value, Markup) for value in values.values())
    return (escape(template) if has_html else template).format(**values)


def translated(value: Any) -> Any:
    """Anything but marked text, or an error that holds some, is given back as it is."""
    if type(value) is str or type(value) is Markup:
        return value
    if isinstance(value, FragcatError):
        value = str(value)
    return _in(language(), value) if isinstance(value, Text) else value


def _in(language: str, value: Any) -> Any:
    match value:
        case Phrase():
            return _phrase(language, value)
        case Term():
            return _term(language, value.context, str(value))
        case OwnName():
            return value.by_language.get(language) or str(value)
        case InputName():
            label = g.get("input_labels", {}).get(value.name) if has_app_context() else None
            return _in(language, _("“{label}”", label=label or field_name(value.name)))
        case Private():
            return _in(language, for_anyone(value))
        case Joined():
            parts = [_in(language, part) for part in value.parts]
            has_html = any(isinstance(part, Markup) for part in parts)
            return (escape(value.separator) if has_html else value.separator).join(parts)
    return value
