"""A command for each query, made from its declaration."""

from collections.abc import Sequence
from typing import Any

import click

from compute.queries import query_named
from fragcat.cli import printing
from fragcat.cli.common import Session, given, model_parameters, with_session
from webui.display.reports import REPORTS

# A repeatable flag reads better in the singular.
_FLAGS = {"points": "--point", "return_periods": "--return-period"}


def query_command(name: str, arguments: Sequence[str], example: str) -> click.Command:
    query = query_named(name)

    def run(session: Session, **inputs: Any) -> None:
        with session.reader() as reader:
            result = query.run(reader, given(inputs))

        def show() -> None:
            printing.print_report(REPORTS[name](result))
            printing.print_line(f"Records: {', '.join(result.records) or 'none'}")
            printing.print_warnings(result.warnings)

        session.answer(result.as_json(), show)

    with_parameters = model_parameters(query.inputs, arguments, _FLAGS)(with_session(run))
    text = f"{query.summary}.\n\n\b\nExample: fragcat {name} {example}"
    return click.command(name, help=text, short_help=f"{query.summary}.")(with_parameters)


damage = query_command("damage", ["id"], 'hazus.C1L.high.sd --at "1.91 cm"')
intensity = query_command("intensity", ["id"], 'hazus.C1L.low.pga --probability "10 %"')
risk = query_command("risk", ["id"], "caisson-breakwater.pga --site korea-harbour.pga --years 50")
lookup = query_command(
    "lookup", ["class"], "C1L --scheme hazus --code-level low --site korea-harbour.pga"
)
diff = query_command("diff", ["before", "after"], "hazus.C1L.pre.pga@1 hazus.C1L.low.pga@1")
