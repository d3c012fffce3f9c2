"""Every test database is built by the migrations, once per engine, and then copied."""

import gc
import itertools
import shutil
from contextlib import closing, suppress

import pytest
from flask import Flask
from hypothesis import settings
from jinja2 import FileSystemBytecodeCache

import fragcat
from fragcat_catalog.opening import open_database
from fragcat_webui.app import create_app
from tests.support.doors import Command
from tests.support.postgresql import private_cluster

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")

_copies = itertools.count()


@pytest.fixture(scope="session", autouse=True)
def _less_repeated_work(tmp_path_factory):
    """Each test's app would compile the templates again, and each collection scan every import."""
    cache = FileSystemBytecodeCache(str(tmp_path_factory.mktemp("templates")))
    Flask.jinja_options["bytecode_cache"] = cache
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def _no_user_catalog(monkeypatch, tmp_path):
    monkeypatch.setenv("FRAGCAT_DB", str(tmp_path / "default.db"))


@pytest.fixture(scope="session")
def sqlite_template(tmp_path_factory):
    path = tmp_path_factory.mktemp("template") / "catalog.db"
    open_database(path).close()
    return path


@pytest.fixture(scope="session")
def postgresql():
    with private_cluster() as cluster:
        open_database(cluster.create("seeded")).close()
        yield cluster


@pytest.fixture
def sqlite_db(sqlite_template, tmp_path):
    """pytest keeps each test's folder, and a copy for every test would fill many gigabytes."""
    copy = shutil.copy(sqlite_template, tmp_path / f"catalog-{next(_copies)}.db")
    yield str(copy)
    with suppress(OSError):
        copy.unlink()


@pytest.fixture
def postgresql_db(postgresql):
    with postgresql.temporary(template="seeded") as url:
        yield url


@pytest.fixture(params=["sqlite", "postgresql"])
def db(request):
    """A seeded catalog's location, in each engine."""
    return request.getfixturevalue(f"{request.param}_db")


@pytest.fixture(params=["sqlite", "postgresql"])
def empty_db(request, tmp_path):
    if request.param == "sqlite":
        yield str(tmp_path / "new folder" / "empty.db")
    else:
        with request.getfixturevalue("postgresql").temporary() as url:
            yield url


@pytest.fixture
def database(db):
    with closing(open_database(db)) as opened:
        yield opened


@pytest.fixture
def each_catalog(db):
    with fragcat.open(db) as opened:
        yield opened


@pytest.fixture
def catalog(sqlite_db):
    """A catalog to change, for tests that do not depend on the engine."""
    with fragcat.open(sqlite_db) as opened:
        yield opened


@pytest.fixture(scope="session")
def shipped(sqlite_template, tmp_path_factory):
    """A catalog that tests only read."""
    path = shutil.copy(sqlite_template, tmp_path_factory.mktemp("shipped"))
    with fragcat.open(path) as opened:
        yield opened


@pytest.fixture
def client(sqlite_db):
    with closing(open_database(sqlite_db)) as opened:
        yield create_app(opened).test_client()


@pytest.fixture
def command(sqlite_db):
    return Command(sqlite_db)
