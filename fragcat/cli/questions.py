"""A command for each query, made from its declaration."""

from collections.abc import Callable, Sequence
from typing import Any

import click

from fragcat.cli import printing
from fragcat.cli.common import (
    Decorator,
    Session,
    author_option,
    given,
    model_parameters,
    with_session,
)
from fragcat_catalog.accounts.users import local_actor
from fragcat_catalog.database.connection import Database
from fragcat_catalog.errors import listed
from fragcat_catalog.reading import Reader
from fragcat_compute.queries import query_named
from fragcat_compute.queries.changes.saving import save_drafts
from fragcat_compute.queries.declaration import QueryResult, RecordMaker, RecordsMaker
from fragcat_webui.display.reports import REPORTS

# A repeatable flag reads better in the singular.
_FLAGS = {
    "points": "--point",
    "spectra": "--spectrum",
    "return_periods": "--return-period",
    "service_lives": "--service-life",
    "events": "--event",
    "observations": "--observation",
    "costs": "--cost",
    "thresholds": "--threshold",
    "states": "--state",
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
        saved = [] if save is None else _save(database, author, save, result, f"Made by {name}")

    def show() -> None:
        printing.print_report(REPORTS[name](result))
        if result.records:
            printing.print_line(f"Records: {', '.join(result.records)}")
        if saved:
            drafts = f"the draft {saved[0]}" if len(saved) == 1 else f"the drafts {listed(saved)}"
            printing.print_line(f"Saved as {drafts}. To publish, see fragcat review.")
        printing.print_warnings(result.warnings)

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
    "lookup": (["class"], "C1L --scheme hazus --code-level low --place Seoul --occupancy RES3"),
    "building": (
        [],
        '--place "Pohang Buk-gu" --material concrete --storeys 4 --year-built 1995 '
        "--occupancy RES3",
    ),
    "place": (["place"], '"Los Angeles" --site-class D'),
    "rank": (
        ["classes"],
        "hazus.URML=pre C1L=low W1=low --place Seoul --occupancy RES3",
    ),
    "retrofit": (
        ["family"],
        'memphis-hospital --site memphis.sa --floor-area "50000 ft2" --occupants 100 '
        "--unit-cost 2.5",
    ),
    "demand-distribution": (["id"], "memphis-hospital.brace-20 --site memphis.sa"),
    "benefit-cost": (
        ["before", "after"],
        "hazus.C1L.pre.sd hazus.C1L.high.sd --place Seoul --occupancy EDU1 --value 2e6 --cost 5e4",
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


# These are about records that users make, so their examples do not run on a new catalog.
_LINEAGE_COMMANDS = {
    "lineage": (["id"], "my-study.school"),
    "rerun": (["id"], "my-study.school --latest --save my-study.school@1"),
}


def command_named(name: str) -> click.Command:
    return query_command(name, *(QUERY_COMMANDS | _LINEAGE_COMMANDS)[name])
