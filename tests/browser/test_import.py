import pytest

from tests.browser.looks import NARROW_AND_DARK, WIDE_AND_LIGHT, assert_accessible
from tests.support.doors import running_server

PASTED = "Typ\tZustand\tMedian (g)\tbeta\n<b>\tslight\t0,2\t0,6\n<b>\tcomplete\t0,9\t0,6\n"


@pytest.fixture
def own_site(sqlite_db):
    with running_server(sqlite_db) as url:
        yield url


@pytest.mark.parametrize("look", [WIDE_AND_LIGHT, NARROW_AND_DARK], ids=["wide", "narrow"])
def test_from_a_pasted_table_to_a_published_batch_and_an_export(own_site, new_page, look):
    page = new_page(own_site, **look)
    page.goto("/import")
    assert_accessible(page)
    page.get_by_label("File, pasted").fill(PASTED)
    page.get_by_label("Collection").fill("mine")
    page.get_by_role("button", name="Preview").click()
    page.get_by_label("Typ", exact=True).select_option("id")
    page.get_by_label("Zustand").select_option("state")
    assert_accessible(page)
    page.get_by_role("button", name="Preview").click()
    page.get_by_label("Measure", exact=True).fill("PGA")
    page.get_by_role("button", name="Preview").click()
    page.get_by_text("mine.<b>: new").first.wait_for()
    assert_accessible(page)

    page.get_by_role("button", name="Import as drafts").click()
    page.get_by_role("heading", name="Batch 1: 1 record").wait_for()
    assert_accessible(page)
    page.get_by_role("button", name="Publish").click()
    page.get_by_role("link", name="<b>").click()
    page.get_by_role("link", name="Export").click()
    page.get_by_label("OpenQuake NRML").check()
    page.get_by_role("button", name="Prepare").click()
    page.get_by_text("no place for names").wait_for()
    assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download").click()
    assert 'id="mine.&lt;b&gt;"' in download.value.path().read_text()
