"""A throwaway PostgreSQL cluster, reachable only through a socket in its own folder."""

import itertools
import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg

from tests.support.needs import unavailable


class Cluster:
    def __init__(self, folder, owner, durable):
        self.folder = folder
        self._owner, self._durable = owner, durable
        self._numbers = itertools.count()

    def run(self, program, *arguments):
        command = [_programs() / program, "-D", f"{self.folder}/data", *arguments]
        subprocess.run(
            command, check=True, user=self._owner, cwd=self.folder, stdout=subprocess.DEVNULL
        )

    def start(self):
        fsync = "on" if self._durable else "off"
        options = f"-c listen_addresses='' -k {self.folder} -c fsync={fsync}"
        self.run("pg_ctl", "start", "--wait", "-l", f"{self.folder}/log", "-o", options)

    def stop(self, mode="immediate"):
        """An immediate stop is a crash: the next start replays the log."""
        self.run("pg_ctl", "stop", f"--mode={mode}")

    def create(self, name, template="template1"):
        self._execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return f"postgresql://fragcat@/{name}?host={self.folder}"

    @contextmanager
    def temporary(self, template="template1"):
        name = f"test_{next(self._numbers)}"
        yield self.create(name, template)
        self._execute(f"DROP DATABASE {name} WITH (FORCE)")

    def _execute(self, statement):
        settings = {"host": self.folder, "user": "fragcat", "dbname": "postgres"}
        with psycopg.connect(**settings, autocommit=True) as connection:
            connection.execute(statement)


def _programs():
    found = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None
    )
    if found is None or os.name != "posix":
        unavailable("PostgreSQL's server is not installed")
    return Path(found).resolve().parent


@contextmanager
def private_cluster(durable=False):
    _programs()
    owner = "nobody" if os.geteuid() == 0 else None  # PostgreSQL will not run as root.
    with tempfile.TemporaryDirectory(prefix="fragcat-pg-") as folder:
        if owner:
            shutil.chown(folder, owner)
        cluster = Cluster(folder, owner, durable)
        settings = ["-U", "fragcat", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync"]
        cluster.run("initdb", *settings)
        cluster.start()
        try:
            yield cluster
        finally:
            cluster.stop()
