"""Every calculation page, in the order of the menu."""

from importlib import import_module
from importlib.util import find_spec

from fragcat_compute.queries import QUERY_NAMES, feature_of
from fragcat_webui.pages.calculation import Calculation

_MODULES = dict.fromkeys(f"fragcat_webui.features.{feature_of(name)}.pages" for name in QUERY_NAMES)
PAGES: dict[str, Calculation] = {
    page.name: page for name in _MODULES if find_spec(name) for page in import_module(name).PAGES
}
