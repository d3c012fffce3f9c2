"""The manual, served from the package so that it needs no network."""

import re
from functools import cache
from pathlib import Path

from flask import Blueprint, render_template, send_from_directory
from flask.typing import ResponseReturnValue
from markdown_it import MarkdownIt
from markupsafe import Markup
from werkzeug.exceptions import NotFound

from fragcat_catalog.shipped_folders import shipped_folder
from fragcat_catalog.text import _

blueprint = Blueprint("manual", __name__)

FOLDER = shipped_folder("docs", Path(__file__).parents[1] / "manual_pages")


@cache
def _pages() -> dict[str, tuple[str, Markup]]:
    """Each page's title and HTML, by its file name."""
    return {path.name: _rendered(path) for path in sorted(FOLDER.glob("*.md"))}


@cache
def _navigation() -> dict[str, list[tuple[str, str]]]:
    """Under each heading of the index, the label and file of the link that starts each item."""
    index = (FOLDER / "index.md").read_text(encoding="utf-8")
    sections = (section.partition("\n") for section in index.split("\n## ")[1:])
    return {
        heading: re.findall(r"^- \[(.+?)\]\((.+?)\)", items, re.MULTILINE)
        for heading, _, items in sections
    }


def _rendered(path: Path) -> tuple[str, Markup]:
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse(path.read_text(encoding="utf-8"))
    for position, token in enumerate(tokens):
        if token.type == "heading_open":
            words = re.sub(r"[^\w\- ]", "", tokens[position + 1].content.lower())
            token.attrSet("id", words.replace(" ", "-"))
    html = markdown.renderer.render(tokens, markdown.options, {})
    # A box that scrolls sideways must be reachable by keyboard.
    html = re.sub(r"<(table|pre)>", r'<\1 tabindex="0">', html)
    return tokens[1].content, Markup(html)


@blueprint.get("/manual/<name>")
def page(name: str) -> ResponseReturnValue:
    if name.endswith(".png"):
        return send_from_directory(FOLDER, name)
    if name.endswith(".ipynb"):
        return send_from_directory(
            FOLDER, name, mimetype="application/x-ipynb+json", as_attachment=True
        )
    if name not in _pages():
        raise NotFound(_("The manual has no such page."))
    title, html = _pages()[name]
    return render_template("manual.html", title=title, html=html, sections=_navigation(), name=name)
