"""PostgreSQL servers that are not set up as the tests' own is."""

import threading
from contextlib import closing

import pytest

import fragcat
from fragcat_catalog.opening import open_database
from fragcat_catalog.reading import Reader
from tests.support.doors import Command
from tests.support.records import add, fragility, lognormal

CURVE = fragility(lognormal(0.3, 0.5))


def test_nothing_is_kept_in_a_session_that_a_pooler_would_hand_to_another(postgresql_db):
    kept = """SELECT name FROM pg_prepared_statements
              UNION ALL SELECT name FROM pg_settings
                  WHERE source = 'session' AND name != 'transaction_isolation'
              UNION ALL SELECT locktype FROM pg_locks WHERE locktype = 'advisory'"""
    careless = f"{postgresql_db}&options=-csynchronous_commit%3Doff"
    with closing(open_database(careless)) as database:
        with database.writing() as connection:
            session = connection.exec_driver_sql("SELECT pg_backend_pid()").scalar()
            for _ in range(10):
                Reader(connection).newest("hazus.W1")
        with database.reading() as connection:
            assert connection.exec_driver_sql("SELECT pg_backend_pid()").scalar() == session
            assert connection.exec_driver_sql(kept).all() == []


@pytest.mark.parametrize("level", ["repeatable%5C%20read", "serializable"])
def test_a_writer_sees_what_it_waited_for_whatever_the_default(postgresql_db, level):
    url = f"{postgresql_db}&options=-cdefault_transaction_isolation%3D{level}"
    waits = "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND NOT granted"
    with closing(open_database(url)) as database, fragcat.open(url) as catalog:
        second = threading.Thread(target=add, args=(catalog, "second", CURVE))
        with database.writing() as connection:
            second.start()
            while second.is_alive() and not connection.exec_driver_sql(waits).scalar():
                second.join(0.01)
        second.join()
        assert catalog.show("second")["status"] == "published"


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "EUC_KR"])
def test_a_database_that_is_not_utf8_is_refused_untouched(postgresql, encoding):
    with postgresql.temporary(f"template0 ENCODING '{encoding}'") as url:
        said = Command(url).error("search")
        assert f"has the encoding {encoding}, but fragcat needs UTF8" in said
        assert "no catalog" in Command(url).error("check")
