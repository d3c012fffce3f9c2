"""What every command shares: `--db`, `--json`, errors, and options made from a model."""

import functools
import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import click
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from fragcat.cli.flags import with_flags
from fragcat.cli.progress_bar import ProgressBar, progress_bar
from fragcat_catalog.database.connection import Database
from fragcat_catalog.errors import AmbiguousError, FragcatError
from fragcat_catalog.inputs import asked, fields_of, takes_many
from fragcat_catalog.opening import open_database
from fragcat_catalog.problems import problem_of
from fragcat_catalog.reading import Reader

DB_HELP = "A SQLAlchemy URL or a file path. Default: FRAGCAT_DB, or a file in your data directory."
WRONG_INPUT = 2
FILE = click.Path(dir_okay=False, path_type=Path)
FILE_OR_FOLDER = click.Path(path_type=Path)

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

author_option = click.option(
    "--author", metavar="NAME", help="Default: your login name. In a team, it must be an account."
)


@dataclass(frozen=True)
class Session:
    """One run of a command."""

    location: str | None
    as_json: bool
    bar: ProgressBar

    @contextmanager
    def database(self) -> Iterator[Database]:
        with closing(open_database(self.location)) as database:
            yield database

    @contextmanager
    def reader(self) -> Iterator[Reader]:
        with self.database() as database, database.reading() as connection:
            yield Reader(connection)

    @contextmanager
    def writing(self) -> Iterator[Any]:
        with self.database() as database, database.writing() as connection:
            yield connection

    def answer(self, document: Mapping[str, Any], show: Callable[[], None]) -> None:
        self.bar.clear()
        if self.as_json:
            click.echo(json.dumps(document, indent=2, allow_nan=False))
        else:
            show()


def with_session(function: Callable[..., None]) -> Callable[..., None]:
    """Add `--db` and `--json`, pass a `Session` first, and turn errors into exit status 2."""

    @click.option("--db", metavar="URL_OR_PATH", help=DB_HELP)
    @click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")
    @functools.wraps(function)
    def run(db: str | None, as_json: bool, **arguments: Any) -> None:
        context = click.get_current_context()
        try:
            with progress_bar() as bar:
                session = Session(db or context.find_root().obj, as_json, bar)
                function(session, **arguments)
        except FragcatError as error:
            click.echo(f"Error: {with_flags(str(error))}", err=True)
            for candidate in error.candidates if isinstance(error, AmbiguousError) else ():
                click.echo(f"  {candidate.id:<14} {candidate.name}", err=True)
            problem = problem_of(error, with_flags)
            session.answer(problem.model_dump(exclude_none=True), lambda: None)
            context.exit(WRONG_INPUT)

    return run


def model_parameters(model: type[BaseModel], arguments: Sequence[str] = ()) -> Decorator:
    """An option for each of the model's fields. Values stay text, for the model to validate."""
    fields = fields_of(model)

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        # Decorators apply backwards. `pin` and `release` are inherited first, but matter least.
        for name in sorted(fields, key=lambda name: name in ("pin", "release"))[::-1]:
            if name not in arguments:
                function = _option(name, fields[name])(function)
        for name in reversed(arguments):
            field = fields[name]
            count = -1 if takes_many(field) else 1
            function = click.argument(name, nargs=count, required=field.is_required())(function)
        return function

    return decorate


def flags_of(name: str, field: FieldInfo) -> list[str]:
    names = [asked(field).flag or name, asked(field).alias]
    return [f"--{one.replace('_', '-')}" for one in names if one]


def _option(name: str, field: FieldInfo) -> Decorator:
    flag, *other_flags = flags_of(name, field)
    text = field.description or ""
    if field.annotation in (bool, bool | None):
        return click.option(f"{flag}/--no-{flag[2:]}", name, default=None, help=text)
    if not field.is_required() and field.default not in (None, (), ""):
        text += f" Default: {field.default}."
    choices = [
        choice
        for kind in (field.annotation, *get_args(field.annotation))
        if get_origin(kind) is Literal
        for choice in get_args(kind)
    ]
    return click.option(
        flag,
        *other_flags,
        name,
        # Always collected, so that a repeated flag is refused instead of losing a value.
        multiple=True,
        callback=None if takes_many(field) else _at_most_once,
        required=field.is_required() and not takes_many(field),
        metavar=f"[{'|'.join(choices)}]" if choices else "VALUE",
        help=text + (" Repeatable." if takes_many(field) else ""),
    )


def _at_most_once(_context: click.Context, _option: click.Parameter, values: Sequence[str]) -> Any:
    if len(values) > 1:
        raise click.BadParameter("give it only once.")
    return values[0] if values else None


def given(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value not in (None, ())}
