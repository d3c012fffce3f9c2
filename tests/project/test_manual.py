"""The README's and the manual's examples run, and their links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [p for p in PAGES if blocks(p, language)], ids=lambda p: p.name
    )


@pages_with("sh")
def test_the_commands_run(page, command, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for name, text in re.findall(r"^```csv (\S+)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        (tmp_path / name).write_text(text, "utf-8")
    for line in "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines():
        program, *arguments = shlex.split(line, comments=True)
        result = command(*arguments)
        assert (program, result.exit_code) == ("fragcat", 0), f"{line}\n{result.output}"


@pages_with("python")
def test_the_python_runs(page, sqlite_db, monkeypatch, capsys):
    monkeypatch.setenv("FRAGCAT_DB", sqlite_db)
    for block in blocks(page, "python"):
        exec(block, {})
        assert "@" in capsys.readouterr().out  # Each example prints its pinned revisions.


def test_the_links_lead_to_files():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#:]+)[^):]*\)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
