"""`derive`."""

from pathlib import Path
from typing import Any

import click

from fragcat._model_files import with_files_read
from fragcat.cli import printing
from fragcat.cli.common import FILE_OR_FOLDER, Session, given, model_parameters, with_session
from fragcat.cli.questions import answer_query, query_options
from fragcat_catalog.formats.files import write_new
from fragcat_catalog.formats.motion_file import MotionOptions
from fragcat_compute.queries import query_named
from fragcat_compute.queries.derivations.examples import SITES, example_text
from fragcat_compute.queries.derivations.plan_files import write_plan
from fragcat_compute.queries.derivations.saving import ready_to_save
from fragcat_webui.features.derivations.reports import plan_report


@click.group()
def derive() -> None:
    """Derive fragility from a structural model.

    Start from a worked example: fragcat derive example random-vibration --out frame.toml
    """


@derive.command()
@click.argument("name", type=click.Choice(list(SITES)))
@click.option(
    "--out",
    type=FILE_OR_FOLDER,
    metavar="FILE",
    help="Write the example to this new file instead of printing it.",
)
@with_session
def example(session: Session, name: str, out: Path | None) -> None:
    """Print a worked example of a model file. Its values are illustrative."""
    text = example_text(name)
    if out:
        write_new({out: text.encode()})

    def show() -> None:
        if out:
            printing.print_line(f"Wrote {out}. Run it with:")
            printing.print_line(f'fragcat derive {name} "{out}" --site {SITES[name]}')
        else:
            click.echo(text.encode(), nl=False)  # As UTF-8, whatever the terminal's code page.

    session.answer({"name": name, "site": SITES[name], "model": text}, show)


@derive.command()
@query_options("derive-oscillator")
@with_session
def oscillator(session: Session, **inputs: Any) -> None:
    """The RMS response of one oscillator to white noise.

    \b
    Example: fragcat derive oscillator --period 1 --damping 0.05 --white-noise 0.01 --duration 20
    """
    answer_query(session, "derive-oscillator", inputs, None, None)


def _run(
    session: Session, name: str, save: str | None, author: str | None, **arguments: Any
) -> None:
    inputs, warnings = with_files_read(Path(arguments["model"]), given(arguments))
    if save is not None:
        with session.reader() as reader:
            inputs = ready_to_save(reader, name, inputs, save)
    answer_query(session, name, inputs, save, author, warnings)


@derive.command("random-vibration")
@query_options("derive-random-vibration", ["model"])
@with_session
def random_vibration(session: Session, **arguments: Any) -> None:
    """A frame's probability of failure by PGA, from the covariance equation.

    MODEL is a frame's TOML file. With --site, the risk follows.
    """
    _run(session, "derive-random-vibration", **arguments)


@derive.command("time-history")
@query_options("derive-time-history", ["model", "motions"])
@model_parameters(MotionOptions)
@with_session
def time_history(session: Session, **arguments: Any) -> None:
    """A frame's demand models, one for each level of bracing.

    MODEL is a frame's TOML file. MOTIONS are PEER AT2 files, or tables of time and acceleration.
    Without them, the motions are synthetic. With --site, the risk and the best level follow.
    --save ID saves ID.brace-AREA for each level, in the retrofit family ID.
    """
    _run(session, "derive-time-history", **arguments)


@derive.command("site-response")
@query_options("derive-site-response", ["model", "motions"])
@model_parameters(MotionOptions)
@with_session
def site_response(session: Session, **arguments: Any) -> None:
    """The fragility of a structure on soil springs, through site response.

    MODEL is a TOML file of the soil and the structure. MOTIONS are records of rock outcrops, as
    PEER AT2 files or tables of time and acceleration. With --site, the risk follows.
    """
    _run(session, "derive-site-response", **arguments)


@derive.command()
@click.option(
    "--out",
    type=FILE_OR_FOLDER,
    metavar="PATH",
    help="Write the plan and its motions to this folder or zip file.",
)
@query_options("derive-plan", ["model", "motions"])
@model_parameters(MotionOptions)
@with_session
def plan(session: Session, out: Path | None, **arguments: Any) -> None:
    """The cases and the motions of time-history, to run in your own solver.

    Put each run's largest drift in the demand column of plan.csv, and give that to fit cloud.
    """
    inputs, warnings = with_files_read(Path(arguments["model"]), given(arguments))
    with session.reader() as reader:
        result = query_named("derive-plan").run(reader, inputs)
    warnings += result.warnings
    written = [*map(str, write_plan(result, out))] if out else []

    def show() -> None:
        printing.print_report(plan_report(result))
        printing.print_line(f"Wrote {out}." if out else "To get its files, give --out.")
        printing.print_warnings(warnings)

    session.answer(result.as_json() | {"warnings": warnings, "files": written}, show)
