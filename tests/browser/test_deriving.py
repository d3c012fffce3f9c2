from playwright.sync_api import expect

from tests.browser.looks import assert_accessible
from tests.browser.steps import follow, pick, press


def test_a_frame_is_run_saved_and_compared(own_site, new_page):
    page = new_page(own_site)
    page.goto("/derive/time-history", timeout=60_000)
    expect(page.get_by_text("illustrative example")).to_be_visible()
    page.get_by_label("Storeys").fill("1")
    press(page, "Run")
    page.get_by_label("Id", exact=True).fill("shed", timeout=60_000)
    assert_accessible(page)
    press(page, "Save as a draft")
    follow(page, "Compare their costs")
    page.get_by_label("Floor area", exact=True).fill("200")
    page.get_by_label("Occupants").fill("0")
    page.get_by_label("Unit cost").fill("1")
    pick(page, "Economic loss", "economic", "economic")
    press(page, "Calculate")
    expect(page.get_by_role("heading", name="The best level is")).to_be_visible()
