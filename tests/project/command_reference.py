"""docs/commands.md, made from the commands' own help. `make generated` writes it."""

import inspect
import re
from collections import Counter
from pathlib import Path

import click

from tests.project.interface import every_command

PAGE = Path(__file__).parents[2] / "docs" / "commands.md"
_SHARED_BY = 10
_START = """\
# Command reference

`make generated` writes this page from the commands' own help. [Using fragcat](using.md#commands)
has worked examples.
"""


def _plain(text):
    return re.sub(r"([|<*])", r"\\\1", " ".join(text.split()))


def _rows(command):
    context = click.Context(command, show_default=False)
    options = (one for one in command.params if isinstance(one, click.Option))
    return [row for one in options if (row := one.get_help_record(context))]


def _table(rows):
    lines = [f"| `{flag.replace('|', chr(92) + '|')}` | {_plain(text)} |" for flag, text in rows]
    return ["\n".join(["| Option | Meaning |", "| --- | --- |", *lines])] if rows else []


def _paragraph(text):
    is_verbatim = text.startswith("\b")
    return "    " + text.lstrip("\b\n").removeprefix("Example: ") if is_verbatim else _plain(text)


def _section(path, command, shared):
    pieces = command.collect_usage_pieces(click.Context(command))
    usage = " ".join([path, *(piece for piece in pieces if piece not in ("[OPTIONS]", ""))])
    rows = _rows(command)
    common = [f"`{flag.split()[0]}`" for flag, text in rows if (flag, text) in shared]
    return [
        f"{'#' * len(path.split())} {path.removeprefix('fragcat ')}",
        f"`{usage}`",
        *map(_paragraph, inspect.cleandoc(command.help or "").split("\n\n")),
        *_table([row for row in rows if row not in shared]),
        *[f"Shared options: {', '.join(common)}."] * bool(common),
    ]


def text():
    commands = list(every_command())[1:]
    uses = Counter(row for _, command in commands for row in _rows(command))
    shared = [row for row, count in uses.most_common() if count >= _SHARED_BY]
    links = [f"[{p.split()[1]}](#{p.split()[1]})" for p, _ in commands if len(p.split()) == 2]
    sections = [part for path, command in commands for part in _section(path, command, shared)]
    parts = [", ".join(links), "## Shared options", *_table(shared), *sections]
    return "\n".join([_START, "\n\n".join(parts), ""])


if __name__ == "__main__":
    PAGE.write_text(text(), "utf-8")
