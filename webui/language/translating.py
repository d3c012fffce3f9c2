"""Turning marked text into the language of the request."""

import io
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from babel.messages import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.support import Translations
from flask_babel import Domain, get_locale
from markupsafe import Markup, escape

from webui.language.sentences import Sentences
from webui.language.text import Joined, Phrase, Relayed, Term, Text

SOURCE_LANGUAGE = "en"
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
    binary = io.BytesIO()
    write_mo(binary, read_catalog(language, domain))
    binary.seek(0)
    return Translations(binary)


class _PoDomain(Domain):  # type: ignore[misc]
    """Compiles its .po file in memory, so that there is no build step and no binary to go stale."""

    def get_translations(self) -> Translations:
        return _compiled(language(), self.domain[0])


_PHRASES = _PoDomain(domain="messages")
_TERMS = _PoDomain(domain="terms")


def language() -> str:
    locale = get_locale()
    return locale.language if locale else SOURCE_LANGUAGE


@cache
def _entries(language: str, domain: str, context: str | None = None) -> dict[str, str]:
    return {
        str(one.id): str(one.string)
        for one in read_catalog(language, domain)
        if one.id and one.string and one.context == context and not one.fuzzy
    }


@cache
def _sentences(language: str) -> Sentences:
    whole, parts = _entries(language, "sentences"), _entries(language, "sentences", "part")
    return Sentences(whole, parts, _term)


def script_phrases() -> Mapping[str, str]:
    return _entries(language(), "scripts")


def _term(context: str, word: str) -> str:
    key = word.lower()
    found: str = _TERMS.pgettext(context, key)
    return word if found == key else found


def _phrase(phrase: Phrase) -> str:
    template: str
    if phrase.plural:
        plural, count = phrase.plural
        # Flask-Babel's own ngettext would read a % in the template as a placeholder.
        template = _PHRASES.get_translations().ngettext(phrase.template, plural, 1 + (count != 1))
    elif phrase.context:
        template = _PHRASES.pgettext(phrase.context, phrase.template)
    else:
        template = _PHRASES.gettext(phrase.template)
    values = {name: translated(value) for name, value in phrase.values.items()}
    # With a link among the values, the result is HTML, and everything else in it is escaped.
    has_html = any(isinstance(value, Markup) for value in values.values())
    return (escape(template) if has_html else template).format(**values)


def translated(value: Any) -> Any:
    """Anything but marked text is given back as it is."""
    if not isinstance(value, Text):
        return value
    match value:
        case Phrase():
            return _phrase(value)
        case Term():
            return _term(value.context, value)
        case Relayed():
            return _sentences(language()).translated(value)
        case Joined():
            parts = [*map(translated, value.parts)]
            has_html = any(isinstance(part, Markup) for part in parts)
            return (escape(value.separator) if has_html else value.separator).join(parts)
    raise TypeError(f"{type(value).__name__} is not a known kind of text.")
