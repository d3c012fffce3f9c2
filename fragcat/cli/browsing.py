"""`search` and `show`."""

from typing import Any

import click

from fragcat.cli import printing
from fragcat.cli.common import Session, given, model_parameters, with_session
from fragcat.cli.listing import print_listing
from fragcat_catalog.bibtex import bibtex
from fragcat_catalog.records import Record
from fragcat_catalog.revision import Revision
from fragcat_catalog.search import results
from fragcat_catalog.search.request import SearchRequest, SearchResult
from fragcat_catalog.validating import validated
from fragcat_webui.display.report import Report
from fragcat_webui.features.records.listing import listing_of
from fragcat_webui.features.records.tables import parameter_tables, record_facts, source_facts


@click.command()
@model_parameters(SearchRequest, arguments=["text"])
@click.argument("more_words", nargs=-1, metavar="")
@with_session
def search(session: Session, text: str | None, more_words: tuple[str, ...], **filters: Any) -> None:
    """Find records by text, facet and parameter range.

    TEXT is words in English or Korean, a height such as "5 storeys", or a phrase such as
    "complete-damage median under 0.5 g". Without --json, near-identical variants are grouped.
    """
    words = " ".join([text or "", *more_words])
    inputs = {"grouped": not session.as_json} | given(filters) | {"text": words}
    with session.reader() as reader:
        result = results.search(reader, validated(SearchRequest, inputs), drawn=True)
    session.answer(result.as_json(), lambda: _print_matches(result))


def _print_matches(result: SearchResult) -> None:
    printing.print_line(f"{result.total:,} record{'' if result.total == 1 else 's'}", "bold")
    for word, searches in (result.read_as or {}).items():
        printing.print_line(f"{word} also finds: {', '.join(searches)}")
    if result.items:
        print_listing(listing_of(result.items))
    if (shown := result.offset + len(result.items)) < result.listed:
        printing.print_line(f"\nFor more, add --offset {shown} or raise --limit.")
    if any(item.variants for item in result.items):
        printing.print_line("To list a record's variants, add --variants-of ID or --no-grouped.")
    printing.print_warnings(result.warnings)


@click.command()
@click.argument("id")
@click.option(
    "--release", metavar="TAG", help="Show the record as it was in the release that has this tag."
)
@click.option("--bibtex", "as_bibtex", is_flag=True, help="Print only its citation, as BibTeX.")
@with_session
def show(session: Session, id: str, release: str | None, as_bibtex: bool) -> None:
    """Print a record's parameters, source and caveats.

    ID means the latest published revision, and ID@3 means that one.
    """
    with session.reader() as reader:
        revision = reader.as_of(release).get(id)
    if as_bibtex:
        entry = bibtex([revision])
        session.answer({"bibtex": entry}, lambda: click.echo(entry, nl=False))
    else:
        session.answer(revision.document().as_json(), lambda: _print_record(revision))


def _print_record(revision: Revision[Record]) -> None:
    record = revision.content
    facts = [("Record", f"{revision.pinned} ({revision.status})"), *record_facts(record)]
    title = "\n".join(filter(None, [record.name, record.description]))
    printing.print_report(Report(title, facts=facts, tables=parameter_tables(record)))
    caveats = [("Caveat", caveat) for caveat in record.provenance.caveats]
    printing.print_facts([*source_facts(record), *caveats, ("Cite as", revision.citation)])
