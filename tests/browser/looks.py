"""Checking a page in both looks: wide and light, and at 375 px and dark."""

from pathlib import Path

from axe_playwright_python.base import AXE_SCRIPT

WIDE_AND_LIGHT = {"viewport": {"width": 1280, "height": 800}, "color_scheme": "light"}
NARROW_AND_DARK = {"viewport": {"width": 375, "height": 700}, "color_scheme": "dark"}

_RUN_AXE = Path(__file__).with_name("axe.js").read_text(encoding="utf-8")
# The other rules read only the markup, which both looks share.
_RULES_OF_A_LOOK = [
    "color-contrast",
    "link-in-text-block",
    "scrollable-region-focusable",
    "summary-name",
    "th-has-data-cells",
]
_SCRIPTS_HAVE_RUN = """() => {
    const all = (selector, isReady) => [...document.querySelectorAll(selector)].every(isReady);
    const isDrawn = (plot) =>
        !plot.clientWidth || plot.querySelector("svg")?.getAttribute("width") == plot.clientWidth;
    return document.readyState === "complete"
        && all(".plot", isDrawn)
        && all("select[data-searchable]", (select) => select.hidden)
        && all("table[data-rows]", (table) => table.querySelector(".row-tools"));
}"""


def settle(page):
    page.wait_for_function(_SCRIPTS_HAVE_RUN, polling=30)


def _take_on(page, look):
    page.set_viewport_size(look["viewport"])
    page.emulate_media(color_scheme=look["color_scheme"])
    settle(page)


def faults_of(page):
    """What axe finds in either look, and whether the page is wider than the screen."""
    looks = [WIDE_AND_LIGHT, NARROW_AND_DARK]
    own, other = looks if page.viewport_size == looks[0]["viewport"] else looks[::-1]
    settle(page)
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    faults = []
    for look, options in [(own, {}), (other, {"runOnly": _RULES_OF_A_LOOK})]:
        _take_on(page, look)
        found = page.evaluate(_RUN_AXE, options)
        if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            found.append(["too-wide", ""])
        faults += [(rule, look["color_scheme"], html) for rule, html in found]
    _take_on(page, own)
    return faults


def assert_accessible(page):
    assert faults_of(page) == [], page.url
