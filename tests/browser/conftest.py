import os
import shutil
from contextlib import closing

import pytest
from playwright.sync_api import sync_playwright

from benchmarks.serving import serving as serving_process
from fragcat_catalog.opening import open_database
from fragcat_webui.app import create_app
from tests.browser.looks import WIDE_AND_LIGHT
from tests.browser.serving import serving
from tests.browser.steps import press
from tests.support.needs import unavailable
from tests.support.team import PASSWORD, add_team

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
]


class Pages:
    """Opens pages, and notes any script error or request to another server."""

    def __init__(self, browser):
        self._browser, self._contexts, self.faults = browser, [], []

    def __call__(self, base_url, **options):
        context = self._browser.new_context(base_url=base_url, **WIDE_AND_LIGHT | options)
        self._contexts.append(context)
        page, faults = context.new_page(), self.faults
        page.set_default_timeout(30_000)
        page.on("console", self._on_console)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: base_url in request.url or faults.append(request.url))
        return page

    def _on_console(self, message):
        if message.type == "error" and "status of 4" not in message.text:
            self.faults.append(message.text)

    def close(self):
        for context in self._contexts:
            context.close()
        assert self.faults == []


@pytest.fixture(scope="package")
def browser():
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        unavailable("Chromium is not on PATH or in CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="package")
def site(tmp_path_factory):
    """`fragcat serve` as on its first day, with no database yet. Tests only read it."""
    folder = tmp_path_factory.mktemp("site")
    with serving_process(str(folder / "catalog.db"), folder / "log") as server:
        yield server.url


@pytest.fixture
def own_database(sqlite_db):
    with closing(open_database(sqlite_db)) as database:
        yield database


@pytest.fixture
def own_site(own_database):
    """Ask for it before `new_page`, so that the pages close before their server stops."""
    with serving(create_app(own_database)) as url:
        yield url


@pytest.fixture
def new_page(browser):
    with closing(Pages(browser)) as pages:
        yield pages


@pytest.fixture(scope="module")
def lasting_pages(browser):
    with closing(Pages(browser)) as pages:
        yield pages


@pytest.fixture
def page(new_page, site):
    return new_page(site)


@pytest.fixture
def log_in(own_site, new_page, own_database):
    """Makes the catalog a team's, and opens a page as one of its people."""
    add_team(own_database)

    def as_person(name, path="/review", **look):
        page = new_page(own_site, **look)
        page.goto(path)
        page.get_by_label("Name").fill(name)
        page.get_by_label("Password").fill(PASSWORD)
        press(page, "Log in")
        page.wait_for_url(f"{own_site}{path}")
        return page

    return as_person
