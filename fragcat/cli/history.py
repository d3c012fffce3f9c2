"""`history`, `review`, `batch` and `release`."""

from typing import Any

import click

from fragcat.cli import printing
from fragcat.cli.common import Session, author_option, given, model_parameters, with_session
from fragcat_catalog.accounts.users import local_actor
from fragcat_catalog.curation import batches, releases
from fragcat_catalog.curation import history as histories
from fragcat_catalog.curation import review as reviews
from fragcat_catalog.errors import InputError
from fragcat_catalog.validating import validated
from fragcat_webui.features.changes.history_reports import (
    batches_table,
    comparison_table,
    history_report,
    releases_table,
)


@click.command()
@click.argument("id")
@with_session
def history(session: Session, id: str) -> None:
    """List a record's revisions, oldest first."""
    with session.reader() as reader:
        found = histories.history(reader, id)
    session.answer(found.as_json(), lambda: printing.print_report(history_report(found)))


@click.command()
@model_parameters(reviews.ReviewStep, ["action"])
@click.argument("id")
@author_option
@with_session
def review(session: Session, id: str, author: str | None, **inputs: Any) -> None:
    """Take a step of review on the revision ID@n.

    ACTION is submit, publish, "send back", discard or comment.
    """
    step = validated(reviews.ReviewStep, given(inputs))
    with session.writing() as connection:
        changed = reviews.review(connection, local_actor(connection, author), id, step)
    session.answer(
        changed.document().as_json(),
        lambda: printing.print_line(f"{changed.pinned}: {changed.status}"),
    )


@click.command()
@click.argument("action", default="list")
@click.argument("number", type=int, required=False)
@click.option(
    "--comment",
    metavar="TEXT",
    default="",
    help="What you want to tell the author. The actions comment and send back require it.",
)
@author_option
@with_session
def batch(
    session: Session, action: str, number: int | None, comment: str, author: str | None
) -> None:
    """List the imports that wait for review, or take a step on one of them as a whole.

    ACTION is list, submit, publish, "send back", discard or comment.
    """
    if action == "list":
        with session.reader() as reader:
            found = batches.open_batches(reader.connection)
        document = {"items": [one.as_json() for one in found]}
    else:
        step = validated(reviews.ReviewStep, {"action": action, "comment": comment})
        if number is None:
            raise InputError("Give the batch's number. fragcat batch list shows it.", "number")
        with session.writing() as connection:
            actor = local_actor(connection, author)
            found = [batches.review_batch(connection, actor, number, step)]
        document = found[0].as_json()
    session.answer(document, lambda: printing.print_table(batches_table(found)))


@click.group()
def release() -> None:
    """Freeze the catalog under a tag, and compare releases."""


@release.command("add")
@model_parameters(releases.NewRelease, ["tag"])
@author_option
@with_session
def add_release(session: Session, author: str | None, **inputs: Any) -> None:
    """Freeze the published catalog under TAG."""
    new = validated(releases.NewRelease, given(inputs))
    with session.writing() as connection:
        made = releases.add_release(connection, local_actor(connection, author), new)
    session.answer(made.as_json(), lambda: printing.print_table(releases_table([made])))


@release.command("list")
@with_session
def list_releases(session: Session) -> None:
    """List the releases, newest first."""
    with session.reader() as reader:
        found = releases.list_releases(reader.connection)
    document = {"items": [one.as_json() for one in found]}
    session.answer(document, lambda: printing.print_table(releases_table(found)))


@release.command("compare")
@model_parameters(releases.ReleasePair, ["before", "after"])
@with_session
def compare_releases(session: Session, **tags: Any) -> None:
    """List the records that differ. Without AFTER, compare with the catalog as it is now."""
    with session.reader() as reader:
        found = releases.compare_releases(reader, validated(releases.ReleasePair, given(tags)))
    session.answer(found.as_json(), lambda: printing.print_table(comparison_table(found)))
