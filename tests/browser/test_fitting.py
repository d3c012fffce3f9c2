from playwright.sync_api import expect

from tests.browser.looks import assert_accessible
from tests.browser.steps import follow, paste, press

# The stripes lie exactly on a curve with a median of 0.4 g and β = ln 2 / 1.28155 = 0.5409.
PASTED = "Level\tMotions run\tCollapsed\r\n0.2\t50\t5\r\n0.4\t50\t25\r\n0.8\t50\t45\r\n"


def test_from_a_pasted_table_to_a_published_record_and_its_risk(own_site, new_page):
    page = new_page(own_site)
    page.goto("/review")
    follow(page, "Fit")
    page.get_by_label("Data, pasted").fill("")
    paste(page.get_by_label("Data, pasted"), PASTED)
    press(page, "Fit")
    expect(page.get_by_role("alert")).to_contain_text("Say which column")
    assert_accessible(page)

    page.get_by_label("Intensity column").select_option("Level")
    page.get_by_label("Trials column").select_option("Motions run")
    page.get_by_label("Failures column, row 1").select_option("Collapsed")
    page.get_by_label("State's name, row 1").fill("collapse")
    page.get_by_label("Measure").fill("PGA")
    page.get_by_label("Unit of the intensities").select_option("g")
    press(page, "Fit")
    expect(page.get_by_role("row", name="β")).to_contain_text("0.5409")
    expect(page.locator(".plot [aria-label=dot] circle")).to_have_count(3)
    expect(page.locator(".plot [aria-label=area] path")).to_have_count(1)
    assert_accessible(page)

    press(page, "Save as a draft")
    expect(page.get_by_role("status")).to_contain_text("fit.stripes@1 as a draft")
    press(page, "Publish")
    page.goto("/records/fit.stripes")
    expect(page.locator(".lead .tag")).to_have_text("published")

    follow(page, "Risk")
    # (0.4 / 0.00756854)^-2.49227 exp((2.49227 β)² / 2) is 1.26e-4.
    expect(page.get_by_role("table", name="Chance of each state")).to_contain_text("1.26e-4")
    expect(page.get_by_role("table", name="90 % interval")).to_contain_text("collapse")
    assert_accessible(page)

    page.goto("/records/fit.stripes")
    follow(page, "How it was made")
    press(page, "Run it again")
    expect(page.get_by_role("heading", level=1)).to_have_text("The re-run reproduces fit.stripes@1")
