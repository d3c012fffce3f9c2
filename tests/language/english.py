"""Finding the English that is left on a Korean page."""

import json
import re
from html.parser import HTMLParser
from string import Formatter

from fragcat_catalog.accounts.actors import login_name
from fragcat_catalog.reading import Reader
from fragcat_webui.features.editor.kinds import KIND_FIELDS
from tests.language.test_catalogs import entries

_NAMES_AND_UNITS = """
    fragcat Hazus hazus nema jrc Parquet Pearson Shapiro-Wilk Kanai-Tajimi Rjb Ztor gal mph rad lbf
    ratio exp csv xlsx ada con rae tests memphis-hospital fit-stripes
"""
# Things to type, and what a saved fit says of itself in its history and its citation.
_STORED_OR_TYPED = re.compile(
    r"unreinforced masonry|complete-damage median under|fragcat fit cloud .*"
    r"|Made by fit-stripes|As made by .*|failures, intensity, trials"
)
_ID_OR_SYMBOL = re.compile(r"\S*\w[.@_/]\w\S*|[A-Za-z-]*(?:\d|[a-z][A-Z]|[A-Z]{2})[\w-]*", re.A)
_WORD = re.compile(r"[A-Za-z][A-Za-z-]{2,}")


class _Page(HTMLParser):
    """What a reader sees or hears, without what is marked as English, as code or as an id."""

    def __init__(self, html):
        super().__init__()
        self.texts, self.typed, self._skipping = [], "", None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        given = {name: value or "" for name, value in attributes}
        is_exempt = given.get("lang") == "en" or "id" in given.get("class", "").split()
        if (
            not self._skipping
            and tag != "html"
            and (is_exempt or tag in ("script", "textarea", "code"))
        ):
            self._skipping = tag
        if given.get("type") == "text":
            self.typed += f" {given.get('value', '')} "
        self.texts += [given.get(name, "") for name in ("aria-label", "placeholder", "label")]
        if chart := json.loads(given.get("data-chart", "{}")):
            self.texts += [chart.get(name, "") for name in ("title", "x_label", "y_label")]
            self.texts += [series["name"] for series in chart["series"]]

    def handle_endtag(self, tag):
        if tag == self._skipping:
            self._skipping = None

    def handle_data(self, data):
        if not self._skipping:
            self.texts.append(data)
        elif self._skipping == "textarea" and "[" not in data:  # A table, not a model file.
            self.typed += f" {data} "


def _texts_of_records(database):
    with database.reading() as connection:
        revisions = [one for kind in KIND_FIELDS for one in Reader(connection).all_of_kind(kind)]
    for revision in revisions:
        record, source = revision.content, revision.content.provenance
        yield from (record.name, record.name.removesuffix(": repair costs"), record.description)
        yield from (revision.reason, revision.citation, *record.aliases, *source.caveats)
        yield from (source.source, source.citation, source.table, source.licence)


def _quoted_in_korean():
    """A translation may itself quote something to type."""
    for domain in ("messages", "terms"):
        for _, _, korean in entries(domain):
            for literal, *_ in Formatter().parse(korean):
                if re.search("[가-힣]", literal) and re.search("[a-z]", literal):
                    yield literal


class EnglishFinder:
    def __init__(self, database, data=()):
        """`data` holds more texts that are users' own."""
        known = {*_texts_of_records(database), *_quoted_in_korean()}
        self._whole = known | set(data)
        self._known = sorted(filter(None, known), key=len, reverse=True)

    def left_on(self, html):
        page = _Page(html)
        allowed = {*_NAMES_AND_UNITS.split(), *_WORD.findall(f"{page.typed} {login_name()}")}

        def has_english(text):
            return set(_WORD.findall(_ID_OR_SYMBOL.sub(" ", text))) - allowed

        def without_data(text):
            for one in self._known:
                text = text.replace(one, " ")
            return _STORED_OR_TYPED.sub(" ", text)

        texts = {text.strip() for text in page.texts} - self._whole
        return {text for text in texts if has_english(text) and has_english(without_data(text))}
