from playwright.sync_api import expect

from tests.browser.looks import NARROW_AND_DARK, WIDE_AND_LIGHT, assert_accessible, pick
from tests.support.doors import running_server
from tests.support.models import need_pystrata


def test_a_page_opens_with_an_answer_and_passes_axe(new_page, site):
    need_pystrata()
    page = new_page(site, **NARROW_AND_DARK)
    page.goto("/derive/site-response", timeout=60_000)
    expect(page.get_by_text("illustrative example")).to_be_visible()
    assert_accessible(page)


def test_a_frame_is_run_saved_and_compared(new_page, sqlite_db):
    with running_server(sqlite_db) as url:
        page = new_page(url, **WIDE_AND_LIGHT)
        page.goto("/derive/time-history", timeout=60_000)
        page.get_by_label("Storeys").fill("1")
        page.get_by_role("button", name="Run").click()
        page.get_by_label("Id", exact=True).fill("shed", timeout=60_000)
        assert_accessible(page)
        page.get_by_role("button", name="Save as a draft").click()
        page.get_by_role("link", name="Compare their costs").click()
        page.get_by_label("Floor area", exact=True).fill("200")
        page.get_by_label("Occupants").fill("0")
        page.get_by_label("Unit cost").fill("1")
        pick(page, "Economic loss", "economic", "economic")
        page.get_by_role("button", name="Calculate").click()
        expect(page.get_by_role("heading", name="The best level is")).to_be_visible()
        page.close()
