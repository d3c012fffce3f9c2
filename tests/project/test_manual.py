"""The README's and the manual's examples run, and their links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

from fragcat_compute.queries.derivations.examples import example_text
from tests.project import command_reference
from tests.project.interface import every_command

ROOT = Path(__file__).parents[2]
GUIDE = ROOT / "CONTRIBUTING.md"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [p for p in PAGES if blocks(p, language)], ids=lambda p: p.name
    )


def with_fewer_cases(name):
    """The examples run whole in the benchmarks."""
    text = example_text(name).replace("count = 20", "count = 4")
    return text.replace("count = 100", "count = 16").replace("waveforms = 20", "waveforms = 2")


@pages_with("sh")
def test_the_commands_run(page, command, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("fragcat.cli.deriving.example_text", with_fewer_cases)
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


def test_the_command_reference_is_current():
    written = command_reference.PAGE.read_text(encoding="utf-8")
    assert written == command_reference.text(), "Run make generated."


def test_every_command_and_flag_that_a_page_names_exists():
    flags = {
        path: {flag for one in command.params for flag in one.opts + one.secondary_opts}
        for path, command in every_command()
    }
    for page in [*PAGES, GUIDE]:
        text = page.read_text(encoding="utf-8")
        for line in re.findall(r"(?:`|^    )(fragcat [a-z][^`\n]*)", text, re.M):
            path = max((p for p in flags if f"{line} ".startswith(f"{p} ")), key=len)
            assert path != "fragcat", f"{page.name}: {line}"
            unknown = set(re.findall(r" (--[\w-]+)", line)) - flags[path] - {"--help"}
            assert not unknown, f"{page.name}: {line}"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-") for text in headings}


def test_the_links_lead_to_files_and_headings():
    for page in [*PAGES, GUIDE, ROOT / "NOTICE.md"]:
        for name, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text("utf-8")):
            target = page.parent / name if name else page
            assert target.exists(), f"{page.name}: {name}"
            assert not anchor or anchor in anchors(target), f"{page.name}: {name}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
