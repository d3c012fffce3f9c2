"""A message that a page can show must be marked, or it would stay English."""

import ast
import re
from pathlib import Path

import pytest

from fragcat_catalog import errors

ROOT = Path(__file__).parents[2]
# Only the command line and Python reach these.
NO_PAGE = re.compile(r"fragcat_catalog/(backup|integrity/|seeding/|database/(?!turns))")
SOURCES = [
    file
    for folder in ("catalog", "compute/fragcat_compute/queries", "webui")
    for file in sorted((ROOT / folder).rglob("*.py"))
    if not NO_PAGE.search(file.as_posix())
]
SPEAKERS = {"warn", "notify", "start_job", "NotHeldError", "NotReducibleError"} | {
    name for name in vars(errors) if name.endswith("Error") and name != "DatabaseError"
}
MARKERS = {"_": 1, "pgettext": 2, "ngettext": 2}


def name_of(call):
    return getattr(call.func, "id", None) or getattr(call.func, "attr", "")


def bare_words(node):
    """English in an expression that would reach the reader as a plain string."""
    match node:
        case ast.Constant(str(text)) if re.search(r"\b[a-z]{2,} | [a-z]{2,}\b|^[a-z]{3,}$", text):
            yield text
        case ast.JoinedStr(parts) | ast.List(parts) | ast.Tuple(parts) | ast.BoolOp(_, parts):
            for part in parts:
                yield from bare_words(part)
        case ast.IfExp(_, left, right) | ast.BinOp(left, ast.Add(), right):
            yield from (*bare_words(left), *bare_words(right))
        case ast.ListComp(item) | ast.GeneratorExp(item) | ast.Starred(item):
            yield from bare_words(item)
        case ast.Call() if name_of(node) in ("listed", "first_few"):
            yield from bare_words(node.args[0])
        case ast.Call() if name_of(node) == "joined":
            yield from bare_words(node.args[1])


def unmarked(source):
    for node in ast.walk(ast.parse(source)):
        found = []
        if isinstance(node, ast.Call) and name_of(node) in SPEAKERS and node.args:
            found = [*bare_words(node.args[0])]
        elif isinstance(node, ast.Call) and name_of(node) in MARKERS:
            found = [text for given in node.keywords for text in bare_words(given.value)]
        elif isinstance(node, ast.FormattedValue) and isinstance(node.value, ast.Call):
            found = [ast.unparse(node.value)] * (name_of(node.value) in MARKERS)
        yield from (f"{node.lineno}: {text}" for text in found)


def test_no_message_holds_unmarked_english():
    found = [
        f"{file.relative_to(ROOT)}:{fault}"
        for file in SOURCES
        for fault in unmarked(file.read_bytes())
    ]
    assert not found, "\n".join(found)


@pytest.mark.parametrize(
    "source",
    [
        'InputError(f"{x} is wrong.")',
        'context.warn("It is high." if high else _("It is low."))',
        '_("It is {how}.", how="high" if high else "low")',
        """f'{_("Row")} {row}'""",
    ],
)
def test_unmarked_english_is_noticed(source):
    assert list(unmarked(source))
