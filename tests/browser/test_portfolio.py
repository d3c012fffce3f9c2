import pandas as pd
import pytest

from tests.browser.looks import assert_accessible


def test_from_an_upload_to_totals_a_map_and_a_download(page, tmp_path):
    inventory = pd.DataFrame(
        {"Type": ["hazus.C1L", "hazus.W1"], "value": 1e6, "lon": [129, 129.2], "lat": [60, 60.1]}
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
    # At 60° north, 0.2° of longitude is as long as 0.1° of latitude.
    chart = page.locator("figure", has_text="Loss by location")
    dots = chart.locator("[aria-label=dot] circle").all()
    (x1, y1), (x2, y2) = ([float(dot.get_attribute(n)) for n in ("cx", "cy")] for dot in dots)
    assert abs(x2 - x1) == pytest.approx(abs(y2 - y1), rel=0.01)
    assert abs(y2 - y1) > 100
    assert chart.get_by_role("checkbox").count() == 0
    with page.expect_download() as download:
        page.get_by_role("link", name="Results by asset").click()
    assert len(pd.read_csv(download.value.path())["annual_loss"]) == 2
