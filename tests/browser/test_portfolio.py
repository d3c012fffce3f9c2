import pandas as pd

from tests.browser.looks import assert_accessible


def test_from_an_upload_to_totals_a_map_and_a_download(page, tmp_path):
    inventory = pd.DataFrame(
        {"Type": ["hazus.C1L", "hazus.W1"], "value": 1e6, "lon": [1, 2], "lat": [3, 4]}
    )
    inventory.to_excel(tmp_path / "mine.xlsx", index=False)
    page.goto("/portfolio")
    page.get_by_label("Inventory", exact=True).set_input_files(tmp_path / "mine.xlsx")
    page.get_by_label("Sum by").fill("")
    page.get_by_label("One catalog site for all").check()
    page.get_by_text("Classes and losses").click()
    page.get_by_label("Code level").select_option("low")
    page.get_by_label("Occupancy").select_option("RES1")
    page.get_by_role("button", name="Calculate").click()
    page.get_by_label("Type", exact=True).select_option("class")
    page.get_by_role("button", name="Calculate").click()
    page.get_by_role("heading", name="2 assets: annual risk").wait_for()
    page.get_by_text("Loss by location").wait_for()
    assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="Results by asset").click()
    assert len(pd.read_csv(download.value.path())["annual_loss"]) == 2
