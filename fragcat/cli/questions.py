"""A command for each query, made from its declaration."""

from collections.abc import Callable, Sequence
from typing import Any

import click

from fragcat.cli import printing
from fragcat.cli.common import (
    Decorator,
    Session,
    author_option,
    flags_of,
    given,
    model_parameters,
    with_session,
)
from fragcat_catalog.accounts.users import local_actor
from fragcat_catalog.database.connection import Database
from fragcat_catalog.errors import listed
from fragcat_catalog.inputs import fields_of
from fragcat_catalog.reading import Reader
from fragcat_compute.queries import query_named
from fragcat_compute.queries.changes.saving import save_drafts
from fragcat_compute.queries.declaration import Query, QueryResult, RecordMaker, RecordsMaker
from fragcat_webui.features import report_of


def answer_query(
    session: Session,
    name: str,
    inputs: dict[str, Any],
    save: str | None,
    author: str | None,
    warnings: Sequence[str] = (),
) -> None:
    with session.database() as database:
        with database.reading() as connection:
            result = query_named(name).run(Reader(connection), given(inputs))
        result = result.model_copy(update={"warnings": [*warnings, *result.warnings]})
        saved = [] if save is None else _save(database, author, save, result, f"Made by {name}")

    def show() -> None:
        report = report_of(name, result)
        printing.print_report(report)
        if result.records:
            printing.print_line(f"Records: {', '.join(result.records)}")
        printing.print_line(f"Calculated by fragcat {result.fragcat_version}.")
        if saved:
            drafts = f"the draft {saved[0]}" if len(saved) == 1 else f"the drafts {listed(saved)}"
            printing.print_line(f"Saved as {drafts}. To publish, see fragcat review.")
        printing.print_warnings([*report.urgent(result.warnings), *report.minor(result.warnings)])

    document = result.as_json() | ({"drafts": saved} if saved else {})
    session.answer(document | ({"saved": saved[0]} if len(saved) == 1 else {}), show)


def _save(
    database: Database, author: str | None, reference: str, result: QueryResult, reason: str
) -> list[str]:
    with database.reading() as connection:
        actor = local_actor(connection, author)
    return [saved.pinned for saved in save_drafts(database, actor, reference, result, reason)]


def query_options(name: str, arguments: Sequence[str] = ()) -> Decorator:
    query = query_named(name)

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        if issubclass(query.result, RecordMaker | RecordsMaker):
            save = click.option(
                "--save", metavar="ID", help="Save the resulting record as a draft under this id."
            )
            function = save(author_option(function))
        return model_parameters(query.inputs, arguments)(function)

    return decorate


def _example(query: Query[Any, Any]) -> str:
    words = []
    for name in dict.fromkeys([*query.arguments, *query.example]):
        value = query.example[name]
        for one in value if isinstance(value, list) else [value]:
            flags = [] if name in query.arguments else flags_of(name, fields_of(query.inputs)[name])
            words += [*flags[:1], f'"{one}"' if " " in str(one) else str(one)]
    return " ".join(words)


def command_named(name: str) -> click.Command:
    def run(
        session: Session, save: str | None = None, author: str | None = None, **inputs: Any
    ) -> None:
        answer_query(session, name, inputs, save, author)

    query = query_named(name)
    text = f"{query.summary}.\n\n\b\nExample: fragcat {name} {_example(query)}"
    return click.command(name, help=text, short_help=f"{query.summary}.")(
        query_options(name, query.arguments)(with_session(run))
    )
