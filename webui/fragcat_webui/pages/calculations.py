"""Every calculation page, and the menu that groups them by the question that they answer."""

from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec

from fragcat_catalog.text import _
from fragcat_compute.queries import QUERY_NAMES, feature_of
from fragcat_webui.pages.calculation import Calculation

_MODULES = dict.fromkeys(f"fragcat_webui.features.{feature_of(name)}.pages" for name in QUERY_NAMES)
PAGES: dict[str, Calculation] = {
    page.name: page for name in _MODULES if find_spec(name) for page in import_module(name).PAGES
}
_PORTFOLIO = "portfolio"
_QUESTIONS = {
    _("What is a building's risk?"): ("building", "lookup", "rank", _PORTFOLIO),
    _("How strong is the hazard?"): ("place", "fit-hazard"),
    _("What does a curve say?"): ("damage", "intensity", "risk"),
    _("What does an event do?"): (
        "performance-point",
        "sequence",
        "debris-flow",
        "debris-flow-curve",
    ),
    _("Does a retrofit pay?"): ("benefit-cost", "retrofit", "demand-distribution"),
}


@dataclass(frozen=True)
class MenuItem:
    name: str
    title: str
    endpoint: str


def menu() -> dict[str, list[MenuItem]]:
    """A page that no question lists comes last."""
    items = {
        name: MenuItem(name, page.title, f"calculation.{name}") for name, page in PAGES.items()
    }
    items[_PORTFOLIO] = MenuItem(_PORTFOLIO, _("Loss of a portfolio"), "portfolio.start")
    groups = {question: [items.pop(name) for name in own] for question, own in _QUESTIONS.items()}
    return groups | ({_("Other questions"): list(items.values())} if items else {})
