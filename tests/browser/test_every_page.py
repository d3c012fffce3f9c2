"""Each page passes axe, fits the screen, and has no English left when it is Korean."""

import shutil
from urllib.parse import unquote, urlsplit

import pytest

from tests.browser.looks import assert_accessible, faults_of
from tests.browser.serving import serving
from tests.language.english import EnglishFinder
from tests.support.tour import JOBS, OTHER_FORMS, OWN_WORDS, PATHS, prepared_tour

# Routes that answer a GET with a redirect or a file, and an address of each.
NOT_PAGES = {
    "deriving.example": "/derive/examples/time-history.toml",
    "deriving.start": "/derive",
    "fitting.start": "/fit",
    "importing.template": "/import/templates/hazard.csv",
    "language.switch": "/language/en",
    "places.features": "/place/map/usa.hazard-map",
    "places.suggested": "/place/suggestions?text=서울",
    "portfolio.download": "{portfolio}/portfolio.csv",
    "static": "/static/icon.svg",
}


@pytest.fixture(scope="module")
def tour(sqlite_template, tmp_path_factory):
    with prepared_tour(shutil.copy(sqlite_template, tmp_path_factory.mktemp("tour"))) as made:
        yield made


@pytest.fixture(scope="module")
def tour_site(tour):
    with serving(tour.app) as url:
        yield url


@pytest.fixture(scope="module")
def admin_page(tour, tour_site, lasting_pages):
    """One page for the whole tour, so that the browser keeps the scripts that it has compiled."""
    page, name = lasting_pages(tour_site), tour.app.config["SESSION_COOKIE_NAME"]
    session = {"name": name, "value": tour.admin.get_cookie(name).value, "url": tour_site}
    page.context.add_cookies([session])
    return page


@pytest.fixture(scope="module")
def english(tour):
    return EnglishFinder(tour.app.extensions["database"], OWN_WORDS)


@pytest.mark.parametrize("stop", [*PATHS, *JOBS])
def test_a_page_passes_axe_and_fits_the_screen(tour, admin_page, stop):
    response = admin_page.goto(tour.path(stop), timeout=90_000)
    assert response.status == (404 if "없음" in stop else 422 if "given=points" in stop else 200)
    assert urlsplit(unquote(admin_page.url)).path == urlsplit(tour.path(stop)).path
    assert_accessible(admin_page)


def test_the_check_sees_a_fault_of_either_look(tour, admin_page):
    admin_page.goto("/records?kind=hazard")
    admin_page.evaluate(
        """() => {
            document.querySelector("tbody tr:last-child a").style.color = "#222";
            document.querySelector("h1").style.minWidth = "30rem";
            document.querySelector("main").append(document.createElement("button"));
        }"""
    )
    found = {fault[:2] for fault in faults_of(admin_page)}
    assert found == {("button-name", "light"), ("color-contrast", "dark"), ("too-wide", "dark")}


def test_the_tour_visits_every_page_route(tour):
    routes = tour.app.url_map.bind("localhost")
    pages = {
        rule.endpoint
        for rule in tour.app.url_map.iter_rules()
        if "GET" in rule.methods and not rule.rule.startswith(("/api/", "/healthz"))
    }
    visited = {routes.match(urlsplit(tour.path(stop)).path)[0] for stop in [*PATHS, *JOBS]}
    assert pages - visited == set(NOT_PAGES), "Add the page to tests/support/tour.py"
    for endpoint, path in NOT_PAGES.items():
        response = tour.admin.get(path.format(**tour.jobs), buffered=True)
        assert routes.match(response.request.path)[0] == endpoint
        assert response.location or response.mimetype != "text/html", path
    tour.admin.delete_cookie("fragcat-language")


def page_in(language, tour, stop):
    headers = {"Accept-Language": language}
    return tour.admin.get(tour.path(stop), headers=headers, follow_redirects=True).text


@pytest.mark.parametrize("stop", dict.fromkeys([*PATHS, *JOBS, *OTHER_FORMS]))
def test_a_korean_page_has_no_english(tour, english, stop):
    assert english.left_on(page_in("ko", tour, stop)) == set()


def test_the_search_for_english_finds_it(tour, english):
    found = english.left_on(page_in("en", tour, "/damage"))
    assert {"Calculate", "Damage states", "slight", "Probability of exceedance"} <= found
