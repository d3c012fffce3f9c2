import pandas as pd
import pytest

from tests.browser.looks import assert_accessible


def test_from_an_upload_to_totals_a_map_and_a_download(page, tmp_path):
    # Two buildings by the Oslofjord, with ten times the value in the second.
    inventory = pd.DataFrame(
        {"Type": "hazus.C1L", "value": [1e6, 1e7], "lon": [10.4, 10.8], "lat": [59.9, 60.1]}
    )
    inventory.to_excel(tmp_path / "mine.xlsx", index=False)
    page.goto("/portfolio")
    page.get_by_label("Inventory", exact=True).set_input_files(tmp_path / "mine.xlsx")
    page.get_by_label("Sum by").fill("")
    page.get_by_label("One catalog site for all").check()
    page.get_by_text("Classes and losses").click()
    page.get_by_label("Code level", exact=True).select_option("low")
    page.get_by_label("Occupancy").select_option("RES1")
    page.get_by_role("button", name="Calculate").click()
    page.get_by_label("Type", exact=True).select_option("class")
    page.get_by_role("button", name="Calculate").click()
    page.get_by_role("button", name="Run with these columns").click()
    page.get_by_role("heading", name="2 assets: annual risk").wait_for()
    assert_accessible(page)

    chart = page.locator("figure", has_text="Loss by location")
    cells = chart.locator(".map-cells rect").all()
    (x1, y1), (x2, y2) = ([float(cell.get_attribute(n)) for n in ("x", "y")] for cell in cells)
    # At 60° north, 0.4° of longitude is as long as 0.2° of latitude.
    assert x2 - x1 == pytest.approx(y1 - y2, rel=0.03)
    assert x2 - x1 > 100
    assert chart.get_by_text("Norway").count() == 1
    assert cells[0].get_attribute("fill") != cells[1].get_attribute("fill")
    chart.get_by_label("Shade by").select_option("Annual loss ratio")
    assert cells[0].get_attribute("fill") == cells[1].get_attribute("fill")

    with page.expect_download() as download:
        page.get_by_role("link", name="Results by asset").click()
    losses = pd.read_csv(download.value.path())["annual_loss"]
    with page.expect_download() as download:
        chart.get_by_role("link", name="CSV").click()
    assert pd.read_csv(download.value.path())["Annual loss"].tolist() == pytest.approx(list(losses))
    with page.expect_download() as download:
        chart.get_by_role("button", name="SVG").click()
    assert "Annual loss ratio" in download.value.path().read_text("utf-8")
