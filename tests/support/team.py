"""Accounts for tests, and clients that are logged in as them."""

import functools
import re
from unittest import mock

from werkzeug import security

from fragcat_catalog.accounts import tokens, users

PASSWORD = "correct horse battery"
PEOPLE = {"ada": "admin", "rae": "reviewer", "con": "contributor"}


def add_team(database):
    """Adds the accounts, and gives an API token for each."""
    quick = functools.partial(security.generate_password_hash, method="pbkdf2:sha256:1")
    with (
        mock.patch.object(security, "generate_password_hash", quick),
        database.writing() as connection,
    ):
        for name, role in PEOPLE.items():
            users.add_user(connection, users.NewUser(name=name, password=PASSWORD, role=role))
        label = tokens.NewToken(label="tests")
        return {name: tokens.add_token(connection, name, label).token for name in PEOPLE}


def bearer(token, **headers):
    return {"Authorization": f"Bearer {token}", **headers}


def csrf_token(client, page):
    return re.search(r'name="csrf_token" value="([^"]+)"', client.get(page).text)[1]


def try_login(client, name, password=PASSWORD, path="/login", **options):
    form = {"csrf_token": csrf_token(client, "/login"), "name": name, "password": password}
    return client.post(path, data=form, **options)


def logged_in(app, name):
    client = app.test_client()
    assert try_login(client, name).status_code == 303
    return client
