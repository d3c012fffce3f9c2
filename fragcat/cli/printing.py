"""Reports as terminal text. Everything is printed as plain text, never read as markup."""

import sys
from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from fragcat.cli.flags import with_flags
from fragcat_webui.display.report import Cell, Report, Table


def _console() -> Console:
    # Piped output is not wrapped, so that each row stays on one line for other tools.
    return Console(width=None if sys.stdout.isatty() else 10_000, highlight=False)


def print_line(text: str = "", style: str = "") -> None:
    _console().print(Text(text, style=style), soft_wrap=True)


def print_facts(facts: Sequence[tuple[str, Cell]]) -> None:
    width = max((len(label) for label, _ in facts), default=0)
    for label, value in facts:
        print_line(f"{label:<{width}}  {value}")


def print_table(table: Table) -> None:
    drawn = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for position, heading in enumerate(table.columns):
        is_text = position < table.text_columns
        drawn.add_column(
            Text(heading),
            justify="left" if is_text else "right",
            overflow="fold",
            no_wrap=position == 0 and is_text,
        )
    for row in table.rows:
        drawn.add_row(*(Text(str(cell)) for cell in row))
    print_line()
    print_line(table.caption, "bold")
    _console().print(drawn)
    if table.footnote:
        print_line(with_flags(table.footnote))


def print_warnings(warnings: Sequence[str]) -> None:
    for warning in warnings:
        print_line(f"Warning: {with_flags(warning)}", "yellow")


def print_report(report: Report) -> None:
    print_line(report.title, "bold")
    if report.lead:
        print_line(" ".join(map(with_flags, report.lead)))
        print_line()
    print_facts(report.facts)
    for table in report.tables:
        print_table(table)
    print_line()
    for note in report.notes:
        print_line(note)
