"""A message keeps its parts, so that each door can say it in its own way."""

import json
import pickle

import click
import numpy as np
import pytest

from fragcat.cli.flags import with_flags
from fragcat_catalog.errors import DatabaseError, InputError, NotFoundError, blaming, listed
from fragcat_catalog.problems import problem_of
from fragcat_catalog.text import _, coded, joined, lines_of, ngettext, terms
from fragcat_webui.language.translating import chosen_language, translated
from fragcat_webui.work.wording import with_wording, wording_of

STATES = listed(terms("state", ["slight", "moderate", "{x}"]), "or")
MESSAGE = coded("odd", _("Default: {value}", value=STATES)) + " " + _("Row {row}", row=np.int64(3))


@pytest.fixture
def korean():
    token = chosen_language.set("ko")
    yield translated
    chosen_language.reset(token)


def through_a_job(text):
    data, wording = json.loads(json.dumps([{"notes": [text]}, wording_of({"notes": [text]})]))
    return with_wording(data, wording)["notes"][0]


def through_an_error(text):
    with pytest.raises(InputError) as raised, blaming("at"):
        raise NotFoundError(text)
    return problem_of(pickle.loads(pickle.dumps(raised.value))).detail


@pytest.mark.parametrize("carry", [lambda text: text, through_a_job, through_an_error])
def test_a_message_can_still_be_translated_where_it_arrives(carry, korean):
    assert carry(MESSAGE) == "Default: slight, moderate or {x} Row 3"
    assert korean(carry(MESSAGE)) == "기본값: 경미, 보통 또는 {x} 3행"


def test_what_a_user_typed_is_never_translated(korean):
    assert korean(_("Default: {value}", value="A value is required.")).endswith("is required.")


def test_an_error_has_its_messages_code_or_else_that_of_its_class():
    assert problem_of(NotFoundError(MESSAGE, suggestions=["a"])).code == "odd"
    assert problem_of(NotFoundError("No such thing.")).code == "not-found"


def test_the_command_line_names_an_input_as_its_command_does():
    message = joined("\n", [ngettext("Give {--id}.", "Give {--id} or {--site-class}.", 2), "x"])
    assert lines_of(message) == ["Give `id` or `site_class`.", "x"]
    with click.Context(click.Command("risk", params=[click.Argument(["id"])])):
        assert with_flags(message) == "Give ID or --site-class.\nx"


def test_a_private_part_is_for_the_operator_alone(caplog):
    error = DatabaseError("Cannot use the database /srv/secret.db.")
    wrapped = InputError(_("Default: {value}", value=error))
    assert "/srv/secret.db" in problem_of(wrapped, with_flags).detail
    assert "secret" not in problem_of(wrapped).detail + translated(wrapped)
    assert "/srv/secret.db" in caplog.text
