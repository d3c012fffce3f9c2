from playwright.sync_api import expect

from tests.browser.looks import NARROW_AND_DARK, assert_accessible
from tests.browser.steps import paste, press

PASTED = "Typ\tZustand\tMedian (g)\tbeta\n<b>\tslight\t0,2\t0,6\n<b>\tcomplete\t0,9\t0,6\n"


def test_from_a_pasted_table_to_a_published_batch_and_an_export(own_site, new_page):
    page = new_page(own_site, **NARROW_AND_DARK)
    page.goto("/import")
    page.get_by_label("File, pasted").fill(PASTED)
    page.get_by_label("Collection").fill("mine")
    page.get_by_role("button", name="Preview").click()
    page.get_by_label("Typ", exact=True).select_option("id")
    page.get_by_label("Zustand").select_option("state")
    assert_accessible(page)
    page.get_by_role("button", name="Preview").click()
    page.get_by_label("Measure", exact=True).fill("PGA")
    # A cell is corrected in the box, and the columns keep their meanings.
    box = page.get_by_label("File, pasted")
    assert box.input_value() == PASTED
    box.fill(PASTED.replace("0,9", "0,8"))
    page.get_by_role("button", name="Preview").click()
    page.get_by_text("mine.<b>: new").first.wait_for()

    page.get_by_role("button", name="Import as drafts").click()
    page.get_by_role("heading", name="Batch 1: 1 record").wait_for()
    with page.expect_download() as points:
        page.get_by_role("link", name="CSV of").click()
    assert points.value.suggested_filename == "batch-1-record-1.csv"
    page.get_by_role("button", name="Publish").click()
    page.get_by_role("link", name="<b>", exact=True).click()
    page.get_by_role("link", name="Export").click()
    page.get_by_label("OpenQuake NRML").check()
    page.get_by_role("button", name="Prepare").click()
    page.get_by_text("no place for names").wait_for()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download").click()
    assert 'id="mine.&lt;b&gt;"' in download.value.path().read_text()


SHEET = (
    "Building\tSlightMedian (g)\tCompleteMedian (g)\tSigma\tNotes\n"
    "school\t0,2\t0,9\t0,6\tsurveyed\nhall\t0,3\t1,2\t0,5\t\n"
)


def test_a_spreadsheet_is_shown_as_read_and_only_what_is_missing_is_asked(own_site, new_page):
    page = new_page(own_site)
    page.goto("/import")
    paste(page.get_by_label("File, pasted"), SHEET)
    press(page, "Preview")
    table = page.get_by_role("group", name="The table as it was read")
    roles = table.locator("option:checked")
    expect(roles).to_have_text(
        ["not read", "slight median (g)", "complete median (g)", "not read", "not read"]
    )
    page.get_by_label("Building").select_option("id")
    page.get_by_label("Sigma").select_option("beta")
    press(page, "Preview")

    expect(page.locator(".question input, .question select")).to_have_count(1)
    expect(page.get_by_role("alert")).to_have_count(0)
    expect(page.get_by_label("IN-CORE parameters")).to_have_count(0)
    expect(table.locator("tbody tr").first.locator("td")).to_have_text(
        ["school", "0.2", "0.9", "0.6", "surveyed"]
    )
    assert_accessible(page)
    page.get_by_label("Measure", exact=True).fill("PGA")
    page.get_by_label("Measure", exact=True).press("Enter")

    curves = page.locator("figure.chart").first
    curves.locator("svg").first.wait_for()
    left, right = table.bounding_box(), curves.bounding_box()
    assert left["x"] + left["width"] <= right["x"]
    assert_accessible(page)
    press(page, "Import and publish")
    page.get_by_role("heading", name="Batch 1: 2 records").wait_for()
    content = page.request.get("/api/v1/records/pasted.hall").json()["content"]
    assert content["limit_states"][1]["curve"] == {"form": "lognormal", "median": 1.2, "beta": 0.5}
