"""The `fragcat` command. Each subcommand's module loads only when it is run."""

import atexit
import gc
import logging
import os
import sys
from importlib import import_module
from typing import Any

import click

from fragcat.cli.common import DB_HELP, WRONG_INPUT
from fragcat_catalog.errors import NoRoomError, is_out_of_room
from fragcat_catalog.version import VERSION
from fragcat_compute.queries import FOR_PROGRAMS_ONLY, QUERY_NAMES

# The fits and the derivations are subcommands, which also read files.
QUERY_COMMANDS = [
    name
    for name in QUERY_NAMES
    if name not in FOR_PROGRAMS_ONLY and not name.startswith(("fit-", "derive-"))
]
# The command's name, and the module that defines it under that name.
COMMANDS = {
    "serve": "serving",
    "search": "browsing",
    "show": "browsing",
    **dict.fromkeys(QUERY_COMMANDS, "questions"),
    "portfolio": "portfolio",
    "fit": "fitting",
    "derive": "deriving",
    "history": "history",
    "review": "history",
    "release": "history",
    "import": "exchange",
    "template": "exchange",
    "batch": "history",
    "export": "exchange",
    "backup": "files",
    "restore": "files",
    "check": "files",
    "user": "accounts",
    "settings": "accounts",
}


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except OSError as error:  # Such as when the answer goes to a file.
            if not is_out_of_room(error):
                raise
            click.echo(f"Error: {NoRoomError()}", err=True)
            ctx.exit(WRONG_INPUT)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module = import_module(f"{__name__}.{COMMANDS[cmd_name]}")
        if hasattr(module, "command_named"):
            made: click.Command = module.command_named(cmd_name)
            return made
        commands = (value for value in vars(module).values() if isinstance(value, click.Command))
        return next(command for command in commands if command.name == cmd_name)


@click.group("fragcat", cls=LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.option("--db", metavar="URL_OR_PATH", help=DB_HELP)
@click.version_option(VERSION)
@click.pass_context
def cli(context: click.Context, db: str | None) -> None:
    """A fragility catalog: look up curves, damage and risk."""
    context.obj = db


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A legacy Windows code page has no β or Korean, and must not stop the answer.
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    log = logging.getLogger("fragcat")
    log.addHandler(logging.StreamHandler())
    log.setLevel(logging.INFO)
    log.propagate = False
    # Imports make many objects and no garbage, and a process that is ending need not look for any.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    try:
        cli()
    except SystemExit as ending:
        if ending.code == WRONG_INPUT:
            _drop_unwritable_output()
        raise


def _drop_unwritable_output() -> None:
    """Python would try it again as it exits, and print a second error."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
