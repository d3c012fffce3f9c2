from contextlib import closing
from types import SimpleNamespace

import pytest

from fragcat_catalog.opening import open_database
from fragcat_webui.app import create_app
from tests.support.team import add_team


@pytest.fixture
def team(sqlite_db):
    with closing(open_database(sqlite_db)) as database:
        tokens = add_team(database)
        yield SimpleNamespace(database=database, tokens=tokens, app=create_app(database))
