from contextlib import closing

import pytest

from fragcat_catalog.opening import open_database
from fragcat_catalog.reading import Reader
from fragcat_compute.queries.context import Context


@pytest.fixture
def context(sqlite_db):
    with closing(open_database(sqlite_db)) as database, database.reading() as connection:
        yield Context(Reader(connection))
