from tests.browser.looks import NARROW_AND_DARK, assert_accessible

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
