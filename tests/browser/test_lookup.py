import re
from xml.etree import ElementTree

from playwright.sync_api import expect

from tests.browser.steps import pick


def test_a_newcomer_gets_an_answer_in_three_clicks(page):
    page.goto("/")
    page.get_by_role("link", name="See an example").click()
    page.get_by_role("row", name="Hazus C1M").get_by_role("link").first.click()
    expect(page.get_by_role("heading", name="Risk in 50 years")).to_be_visible()
    expect(page.get_by_role("table", name="Damage in one event")).to_contain_text("475 years")
    expect(page).to_have_url(re.compile("pin=hazus.C1M.pre.sd@1"))


def test_the_lookup_works_by_keyboard_alone(page):
    page.goto("/lookup")
    page.locator(".ts-control input").first.focus()
    page.keyboard.type("URMM hazus")
    expect(page.locator(".ts-dropdown .option.active")).to_contain_text("Hazus URMM")
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#result")).to_contain_text("hazus.URMM.low.sd@1")


def test_a_korean_class_at_one_intensity(page):
    page.goto("/lookup")
    pick(page, "Building class", "조적전단벽", "NEMA URML")
    expect(page.get_by_label("Code level")).to_have_value("")
    page.get_by_label("One intensity").check()
    page.get_by_label("Occupancy").select_option("")
    page.locator("#field-at_measure").select_option("impact force")
    page.get_by_role("textbox", name="Intensity", exact=True).fill("4")
    page.get_by_role("button", name="Calculate").click()
    expect(page.locator("#result")).to_contain_text("91.1")


def test_typed_points_and_candidates_work_without_javascript(new_page, site):
    page = new_page(site, java_script_enabled=False)
    page.goto("/lookup")
    page.get_by_label("By description").check()
    page.get_by_label("Material").select_option("masonry")
    page.get_by_label("Storeys").fill("2")
    page.get_by_label("My own hazard points").check()
    for row, (period, intensity) in enumerate([("475", "0.14"), ("2475", "0.3")], start=1):
        page.get_by_label(f"Return period (years), row {row}").fill(period)
        page.get_by_label(f"Intensity, row {row}").fill(intensity)
    page.get_by_role("button", name="Calculate").click()
    page.get_by_role("link", name="Hazus URML").click()
    # 0.14 g is the median of slight damage.
    expect(page.get_by_role("row", name="none")).to_contain_text("50.00 %")


def test_browse_then_compare(page):
    page.goto("/records")
    page.get_by_role("searchbox").fill("C2M")
    page.keyboard.press("Enter")
    page.get_by_role("navigation", name="Filters").get_by_role("link", name="SD").click()
    page.get_by_label("Compare hazus.C2M.low.sd").check()
    page.get_by_label("Compare nema.C2M.displacement").check()
    page.get_by_role("button", name="Compare the ticked").click()
    expect(page.locator(".plot [aria-label=line] path")).to_have_count(8)
    pick(page, "Add a record", "조적전단벽", "NEMA URMM: structure")
    page.get_by_label("Limit state", exact=True).select_option("complete")
    page.get_by_role("button", name="Update").click()
    expect(page.locator(".plot [aria-label=line] path")).to_have_count(3)


def test_a_chart_has_a_readout_a_log_axis_and_downloads(page):
    page.goto("/records/hazus.C1L.low.pga")
    plot, ticks = page.locator(".plot > svg"), page.locator("[aria-label='x-axis tick label'] text")
    expect(ticks.first).to_have_text("0")
    plot.hover(position={"x": 250, "y": 170})
    expect(page.locator("[aria-label=tip]")).to_contain_text("Peak ground acceleration (g): 0.")
    page.get_by_label("Log x").check()
    expect(ticks.first).to_have_text("0.02")

    with page.expect_download() as svg:
        page.get_by_role("button", name="SVG").click()
    labels = set(ElementTree.parse(svg.value.path()).getroot().itertext())
    assert {"complete", "Peak ground acceleration (g)"} <= labels
    with page.expect_download() as points:
        page.get_by_role("link", name="CSV").click()
    assert points.value.suggested_filename == "hazus.C1L.low.pga-r1-curves.csv"
