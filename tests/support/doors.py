"""Running the command line in this process."""

import json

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
