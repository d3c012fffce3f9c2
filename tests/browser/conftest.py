import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.support.doors import running_server
from tests.support.needs import unavailable

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
]


@pytest.fixture(scope="package")
def browser():
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        unavailable("Chromium is not on PATH or in CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="package")
def site(sqlite_template, tmp_path_factory):
    """A server that tests only read."""
    with running_server(shutil.copy(sqlite_template, tmp_path_factory.mktemp("site"))) as url:
        yield url


@pytest.fixture
def new_page(browser):
    """Opens pages, and fails the test on any script error or request to another server."""
    contexts, faults = [], []

    def on_console(message):
        if message.type == "error" and "status of 4" not in message.text:
            faults.append(message.text)

    def open_page(base_url, **options):
        contexts.append(browser.new_context(base_url=base_url, **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(15_000)
        page.on("console", on_console)
        page.on("pageerror", faults.append)
        page.on("request", lambda request: base_url in request.url or faults.append(request.url))
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(new_page, site):
    return new_page(site)
