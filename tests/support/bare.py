"""A catalog without the shipped records, which is quick to check and to copy."""

from contextlib import closing

from fragcat_catalog.database.connection import Database
from fragcat_catalog.database.schema import migrate
from fragcat_catalog.database.settings import write_setting
from fragcat_catalog.opening import allow_reading_while_writing
from fragcat_catalog.seeding import SEED_EDITION


def bare_catalog(location):
    with closing(Database(location)) as database:
        allow_reading_while_writing(database)
        with database.writing() as connection:
            migrate(connection)
            write_setting(connection, "seed_edition", str(SEED_EDITION))
    return location
