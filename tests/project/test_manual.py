"""The README's and the manual's examples run, and their links lead somewhere."""

import json
import re
import shlex
from pathlib import Path
from typing import get_args

import pytest
from scipy import stats

from fragcat_compute.queries.derivations.examples import example_text
from fragcat_compute.queries.earlier_rules import EarlierRule
from tests.project import command_reference
from tests.project.interface import every_command

ROOT = Path(__file__).parents[2]
GUIDE = ROOT / "CONTRIBUTING.md"
INDEX = ROOT / "docs" / "index.md"
NOTEBOOK = ROOT / "docs" / "example.ipynb"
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


def test_the_readme_and_the_index_group_the_pages_alike():
    in_index = [
        (section.splitlines()[0], name)
        for section in INDEX.read_text("utf-8").split("\n## ")[1:]
        for name in re.findall(r"^- \[.+?\]\((.+?)\)", section, re.M)
    ]
    in_readme = [
        (group, name)
        for group, links in re.findall(r"^\| (.+?) \| (.+) \|$", PAGES[0].read_text("utf-8"), re.M)
        for name in re.findall(r"\(docs/(.+?)\)", links)
    ]
    assert in_readme == in_index


def test_the_served_navigation_lists_every_page_once_and_marks_the_open_one(client):
    html = client.get("/manual/glossary.md").text
    navigation = re.search(r'<nav aria-label="Manual".*?</nav>', html, re.S)[0]
    listed = re.findall(r'href="/manual/(.+?)"', navigation)
    assert [page.name for page in [NOTEBOOK, *PAGES[1:]] if listed.count(page.name) != 1] == []
    assert re.findall(r'href="/manual/(\S+)" aria-current', navigation) == ["glossary.md"]


def test_every_picture_is_described_small_and_served(client):
    shown = set()
    for page in PAGES:
        for description, name in re.findall(r"!\[(.*?)\]\((.+?)\)", page.read_text("utf-8"), re.S):
            assert description, f"{page.name}: {name}"
            shown.add(page.parent / name)
    assert shown == set(INDEX.parent.glob("*.png"))
    for picture in shown:
        with client.get(f"/manual/{picture.name}") as response:
            assert response.mimetype == "image/png"
            assert len(response.data) < 60_000, picture.name


def test_the_tutorial_quotes_what_its_commands_print(command, monkeypatch, tmp_path):
    tutorial = INDEX.with_name("tutorial.md")
    text = tutorial.read_text("utf-8")
    monkeypatch.chdir(tmp_path)
    Path("survey.csv").write_text(blocks(tutorial, "csv survey.csv")[0], "utf-8")
    lines = "".join(blocks(tutorial, "sh")).replace("\\\n", " ").splitlines()
    printed = " ".join("".join(command(*shlex.split(line)[1:]).output for line in lines).split())
    figures = re.findall(r"\*\*(\d[^*]*)\*\*", text)
    assert figures
    assert [figure for figure in figures if figure not in printed] == []


def test_the_notebook_runs_and_shows_the_independent_figures(sqlite_db, monkeypatch, capsys):
    monkeypatch.setenv("FRAGCAT_DB", sqlite_db)
    names = {}
    for cell in json.loads(NOTEBOOK.read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            assert (cell["outputs"], cell["execution_count"]) == ([], None)
            exec("".join(cell["source"]), names)
    # Recomputed in docs/validation.md.
    assert "Serviceability in 50 years: 0.11289 %" in capsys.readouterr().out
    complete = stats.lognorm.cdf([0.1, 0.2, 0.3, 0.45], 0.64, scale=0.45)
    assert list(names["damage"]["complete"]) == pytest.approx(complete)


def test_the_notebook_can_be_downloaded(client):
    with client.get("/manual/example.ipynb") as response:
        assert response.headers["Content-Disposition"] == "attachment; filename=example.ipynb"
        assert response.data == NOTEBOOK.read_bytes()
    assert client.get("/manual/missing.ipynb").status_code == 404


def test_the_upgrade_page_explains_every_earlier_rule():
    text = (ROOT / "docs" / "upgrading.md").read_text("utf-8")
    assert sorted(re.findall(r"^\| `([a-z][\w-]*)` \|", text, re.M)) == sorted(
        get_args(EarlierRule)
    )
