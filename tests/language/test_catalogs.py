"""The .po files against the source."""

from string import Formatter
from typing import get_args

import pytest

from fragcat_catalog import vocabulary
from fragcat_catalog.accounts.actors import ROLES
from fragcat_catalog.curation.rules import EVENTS
from fragcat_catalog.measures import KNOWN_MEASURES
from fragcat_catalog.records.consequence import QuantityName
from fragcat_catalog.search.request import SearchFilters
from fragcat_catalog.text import field_name
from fragcat_catalog.units import COMMON_UNITS
from fragcat_webui.language.extraction import SOURCES, marked
from fragcat_webui.language.translating import read_catalog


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


@pytest.mark.parametrize("domain", [*SOURCES, "terms"])
def test_every_entry_is_translated_with_the_same_placeholders(domain):
    found = entries(domain)
    assert [english for _, english, korean in found if not korean] == []
    assert [
        english for _, english, korean in found if placeholders(korean) != placeholders(english)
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


def test_an_input_that_a_message_names_has_a_korean_name():
    """A page uses it when its form has no such field."""
    names = {name for _, english, _ in entries("messages") for name, _ in placeholders(english)}
    inputs = {name[2:].replace("-", " ") for name in names if name.startswith("--")}
    assert "measure" in inputs
    assert inputs - {word for own, word, _ in entries("terms") if own == "field"} == set()
