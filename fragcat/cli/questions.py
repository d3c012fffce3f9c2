"""A command for each query, made from its declaration."""

from collections.abc import Callable, Sequence
from typing import Any

import click

from catalog.accounts.users import local_actor
from catalog.curation import editing
from catalog.reading import Reader
from compute.queries import query_named
from compute.queries.declaration import RecordMaker
from fragcat.cli import printing
from fragcat.cli.common import (
    Decorator,
    Session,
    author_option,
    given,
    model_parameters,
    with_session,
)
from webui.display.reports import REPORTS

# A repeatable flag reads better in the singular.
_FLAGS = {
    "points": "--point",
    "return_periods": "--return-period",
    "service_lives": "--service-life",
    "events": "--event",
    "observations": "--observation",
    "costs": "--cost",
}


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
        saved = {}
        if save is not None:
            draft = editing.Saving(reason=f"Made by {name}", status="draft")
            with database.writing() as connection:
                saved["saved"] = editing.save(
                    connection, local_actor(connection, author), save, result.record, draft
                ).pinned

    def show() -> None:
        printing.print_report(REPORTS[name](result))
        if result.records:
            printing.print_line(f"Records: {', '.join(result.records)}")
        if saved:
            printing.print_line(
                f"Saved as the draft {saved['saved']}. To publish it, see fragcat review."
            )
        printing.print_warnings(result.warnings)

    session.answer(result.as_json() | saved, show)


def query_options(name: str, arguments: Sequence[str] = ()) -> Decorator:
    query = query_named(name)

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        if issubclass(query.result, RecordMaker):
            save = click.option(
                "--save", metavar="ID", help="Save the resulting record as a draft."
            )
            function = save(author_option(function))
        return model_parameters(query.inputs, arguments, _FLAGS)(function)

    return decorate


def query_command(name: str, arguments: Sequence[str], example: str) -> click.Command:
    def run(
        session: Session, save: str | None = None, author: str | None = None, **inputs: Any
    ) -> None:
        answer_query(session, name, inputs, save, author)

    summary = f"{query_named(name).summary}."
    text = f"{summary}\n\n\b\nExample: fragcat {name} {example}"
    return click.command(name, help=text, short_help=summary)(
        query_options(name, arguments)(with_session(run))
    )


# Each command's arguments, and an example.
QUERY_COMMANDS = {
    "damage": (["id"], 'hazus.C1L.high.sd --at "1.91 cm"'),
    "intensity": (["id"], 'hazus.C1L.low.pga --probability "10 %"'),
    "risk": (["id"], "caisson-breakwater.pga --site korea-harbour.pga --years 50"),
    "lookup": (["class"], "C1L --scheme hazus --code-level low --site korea-harbour.pga"),
    "rank": (
        ["classes"],
        "hazus.URML=pre C1L=low W1=low --site korea-harbour.pga --occupancy RES3",
    ),
    "retrofit": (
        ["family"],
        'memphis-hospital --site memphis.sa --floor-area "50000 ft2" --occupants 100 '
        "--unit-cost 2.5",
    ),
    "demand-distribution": (["id"], "memphis-hospital.brace-20 --site memphis.sa"),
    "benefit-cost": (
        ["before", "after"],
        "hazus.C1L.pre.pga hazus.C1L.high.pga --site korea-harbour.pga --occupancy EDU1 "
        "--value 2e6 --cost 5e4",
    ),
    "performance-point": (
        ["id"],
        'hazus.C1L.high.capacity --behaviour A --sa-short "1 g" --sa-1s "0.4 g"',
    ),
    "sequence": (["id"], 'hazus.C1L.high.sd --at "1.91 cm" --at "3.31 cm"'),
    "debris-flow": (["class"], 'nema.URML --force "2 MN"'),
    "debris-flow-curve": (["class"], 'nema.URML --storeys 2 --floor-area "60 m2"'),
    "diff": (["before", "after"], "hazus.C1L.pre.pga@1 hazus.C1L.low.pga@1"),
}


def command_named(name: str) -> click.Command:
    return query_command(name, *QUERY_COMMANDS[name])
