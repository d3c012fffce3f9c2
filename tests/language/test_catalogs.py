"""The .po files against the source."""

import ast
import re
from pathlib import Path
from string import Formatter
from typing import get_args

import pytest
from pydantic_core import _pydantic_core
from werkzeug.exceptions import NotFound

from fragcat_catalog import vocabulary
from fragcat_catalog.accounts.actors import ROLES
from fragcat_catalog.curation.review import EVENTS
from fragcat_catalog.measures import KNOWN_MEASURES
from fragcat_catalog.records.consequence import QuantityName
from fragcat_catalog.search.request import SearchFilters
from fragcat_catalog.text import field_name
from fragcat_catalog.units import COMMON_UNITS
from fragcat_webui.language.extraction import SOURCES, marked
from fragcat_webui.language.translating import read_catalog

ROOT = Path(__file__).parents[2]


def entries(domain):
    """The context, the English and the Korean. Korean has one form for any number."""

    def first(forms):
        return forms if isinstance(forms, str) else forms[0]

    found = [one for one in read_catalog("ko", domain) if one.id]
    return [(one.context, first(one.id), "" if one.fuzzy else first(one.string)) for one in found]


def placeholders(template):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(template) if name is not None}


@pytest.mark.parametrize("domain", SOURCES)
def test_the_catalog_holds_what_the_source_marks(domain):
    def keys(catalog):
        return {(one.context, one.id) for one in catalog if one.id}

    remedy = "Run: python -m fragcat_webui.language.extraction"
    assert keys(read_catalog("ko", domain)) == keys(marked(domain)), remedy


@pytest.mark.parametrize("domain", [*SOURCES, "terms", "sentences"])
def test_every_entry_is_translated_with_the_same_placeholders(domain):
    def wanted(english):
        found = placeholders(english)
        return {(name, "") for name, _kind in found} if domain == "sentences" else found

    found = entries(domain)
    assert [english for _, english, korean in found if not korean] == []
    assert [
        english for _, english, korean in found if placeholders(korean) != wanted(english)
    ] == []


@pytest.mark.parametrize(
    ("context", "words"),
    [
        ("kind", vocabulary.KINDS),
        ("hazard", vocabulary.HAZARDS),
        ("material", vocabulary.MATERIALS),
        ("system", vocabulary.SYSTEMS),
        ("code_level", vocabulary.CODE_LEVELS),
        ("measure", [measure.description.lower() for measure in KNOWN_MEASURES.values()]),
        ("dimension", COMMON_UNITS),
        ("quantity", get_args(QuantityName)),
        ("role", ROLES),
        ("action", EVENTS),
        ("field", [*map(field_name, SearchFilters.model_fields)]),
    ],
)
def test_the_vocabulary_is_translated(context, words):
    assert set(words) - {word for own, word, _ in entries("terms") if own == context} == set()


def test_every_translated_message_is_still_worded_so_in_the_source():
    """Rewording a message would otherwise turn it English again, with no sign."""
    texts = [
        node.value
        for package in ("catalog", "compute", "webui")
        for file in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(file.read_bytes()))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    ]
    texts += [one["message_template_python"] for one in _pydantic_core.list_all_errors()]
    source = "\n".join([*map(str.strip, texts), NotFound.description])

    def is_built_from_source(words):
        """One string may end, and another go on, in the middle of a message."""
        split = words.split()
        halves = [(" ".join(split[:at]), " ".join(split[at:])) for at in range(len(split))]
        return any(f"\n{tail}" in source and f"{head}\n" in source for head, tail in halves)

    lost = [
        (english, words)
        for _, english, _ in entries("sentences")
        for words in re.split(r"\{.*?\}|[.,:;?()]", english)
        if words.strip() not in source and not is_built_from_source(words)
    ]
    assert lost == [], "Reword these in webui/translations/ko/LC_MESSAGES/sentences.po"
