"""Every public function of the numerical modules explains each of its arguments."""

import ast
import re
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[2] / "compute" / "fragcat_compute"


def public_functions(scope):
    for node in scope.body:
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
            yield from public_functions(node)
        elif isinstance(node, ast.FunctionDef) and re.match("[^_]|__init__", node.name):
            yield node


def explained_names(docstring):
    """The names under `Parameters` that have an indented description below them."""
    section = re.search(r"^Parameters\n-+\n(.*?)(?=^\S[^\n]*\n-+$|\Z)", docstring, re.M | re.S)
    headings = re.findall(r"^(\S.*)\n +\S", section[1], re.M) if section else []
    return {name.lstrip("*") for heading in headings for name in heading.split(", ")}


def unexplained_arguments(source):
    return [
        f"{function.name}({argument.arg})"
        for function in public_functions(ast.parse(source))
        for argument in ast.walk(function.args)
        if isinstance(argument, ast.arg)
        and argument.arg not in {"self", "cls", *explained_names(ast.get_docstring(function) or "")}
    ]


def test_every_argument_is_explained():
    missing = {
        str(file.relative_to(PACKAGE)): unexplained_arguments(file.read_bytes())
        for file in PACKAGE.rglob("*.py")
        if not file.is_relative_to(PACKAGE / "queries")
    }
    assert "errors.py" in missing, "The package has moved."
    assert {file: names for file, names in missing.items() if names} == {}


@pytest.mark.parametrize(
    ("docstring", "missing"),
    [
        ("Parameters\n----------\nmass, period\n    In kg and s.", []),
        ("Uses the mass and the period.", ["stiffness(mass)", "stiffness(period)"]),
        ("Parameters\n----------\nmass\n    In kg.\nperiod", ["stiffness(period)"]),
        (
            "Parameters\n----------\nmass\n    In kg.\n\nReturns\n-------\nperiod\n    In s.",
            ["stiffness(period)"],
        ),
    ],
)
def test_an_unexplained_argument_is_noticed(docstring, missing):
    source = f"class Spring:\n def stiffness(self, mass, *, period):\n  {docstring!r}"
    assert unexplained_arguments(source) == missing
