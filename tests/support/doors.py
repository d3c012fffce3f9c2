"""Running the command line, in this process or as a server of its own."""

import json
import subprocess
import sys
from contextlib import contextmanager

from click.testing import CliRunner

from fragcat.cli import cli


class Command:
    def __init__(self, db):
        self.db = db

    def __call__(self, *arguments, input=None):
        words = ["--db", self.db, *map(str, arguments)]
        return CliRunner().invoke(cli, words, input=input, catch_exceptions=False)

    def json(self, *arguments, input=None):
        result = self(*arguments, "--json", input=input)
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout)

    def error(self, *arguments, input=None):
        result = self(*arguments, input=input)
        assert result.exit_code == 2, result.output
        return result.stderr


@contextmanager
def running_server(db, **options):
    """`fragcat serve` on a free loopback port. Gives its URL, without the final slash."""
    command = [sys.executable, "-m", "fragcat", "serve", "--port", "0", "--db", str(db)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as server:
        try:
            line = next(line for line in server.stdout if line.startswith("Open "))
            yield line.split()[1].rstrip("/")
        finally:
            server.terminate()
