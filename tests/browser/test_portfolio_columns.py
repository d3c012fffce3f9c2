from tests.browser.looks import assert_accessible


def test_a_column_is_corrected_before_the_run(page, tmp_path):
    (tmp_path / "mine.csv").write_text("record,intensity,value,Qty\ndebris-flow.URML,1.67,100,30\n")
    page.goto("/portfolio")
    page.get_by_label("Inventory", exact=True).set_input_files(tmp_path / "mine.csv")
    page.get_by_label("Sum by").fill("")
    page.get_by_role("button", name="Calculate").click()
    page.get_by_role("row", name="Qty left out").wait_for()
    assert_accessible(page)
    page.get_by_label("Qty", exact=True).select_option("number")
    page.get_by_role("button", name="Check the columns").click()
    page.get_by_role("row", name="Qty number").wait_for()
    page.get_by_role("button", name="Run with these columns").click()
    page.get_by_role("heading", name="1 asset: scenario").wait_for()
    assert page.locator("dt:text-is('Buildings') + dd").inner_text() == "30"
