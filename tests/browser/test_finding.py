"""Finding parameters, by the fewest steps."""

import csv
import io
import re
from pathlib import Path

from playwright.sync_api import expect

from fragcat_catalog.seeding.folder import DAMAGE_STATES, Folder
from tests.browser.steps import follow, press

CLIPBOARD = {"permissions": ["clipboard-read", "clipboard-write"]}


def medians_in_hazus(code):
    return {
        row["code_level"]: [f"{float(row[f'{state}_median']):.2f}" for state in DAMAGE_STATES]
        for row in Folder("hazus").rows("structure_by_pga")
        if row["code"] == code
    }


def test_find_compare_and_cite_low_rise_masonry_in_three_clicks(new_page, site):
    page = new_page(site, **CLIPBOARD)
    page.goto("/")
    page.get_by_role("searchbox").fill("low-rise masonry")
    press(page, "Search")  # The first click. The kinds of masonry are now side by side.
    for code in ("RM1L", "RM2L", "URML"):
        listed = page.locator("tbody", has=page.get_by_text(f"hazus.{code}", exact=True))
        expect(listed.first).to_be_in_viewport()
        medians = [one for own in medians_in_hazus(code).values() for one in own]
        expect(listed.locator("td.number")).to_have_text(medians)

    page.get_by_role("link", name="Hazus RM1L: Reinforced masonry").click()  # The second.
    sheet = page.get_by_role("region", name="Structure: Peak ground acceleration (g)")
    levels = medians_in_hazus("RM1L")
    assert list(levels) == ["high", "moderate", "low", "pre"]
    for level, medians in levels.items():
        row = sheet.get_by_role("row", name=re.compile(f"^{level}.code"))
        expect(row.get_by_role("cell")).to_have_text([c for m in medians for c in (m, "0.64")])
    expect(sheet.locator(".plot [aria-label=line] path")).to_have_count(16, timeout=30_000)

    sheet.get_by_role("button", name="Copy the citation").click()  # The third.
    expect(sheet.get_by_role("button", name="Copied")).to_be_visible()
    citation = page.evaluate("navigator.clipboard.readText()")
    assert citation.startswith("Federal Emergency Management Agency")
    assert re.findall(r"hazus\.RM1L\.(\w+)\.pga@1", citation) == list(levels)

    with page.expect_download() as download:  # Or else this is the third.
        sheet.get_by_role("link", name="BibTeX").click()
    assert re.findall(r"@misc.*RM1L\.(\w+)", Path(download.value.path()).read_text()) == list(
        levels
    )


def test_sort_the_results_and_copy_them_for_a_spreadsheet(new_page, site):
    page = new_page(site, **CLIPBOARD)
    page.goto("/records?text=hazus+wood+PGA")
    follow(page, "complete")
    expect(page.get_by_role("columnheader", name="complete")).to_have_attribute(
        "aria-sort", "ascending"
    )
    press(page, "Copy the table")
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    copied = io.StringIO(page.evaluate("navigator.clipboard.readText()"))
    rows = [row for row in csv.DictReader(copied, dialect="excel-tab") if ".W" in row["id"]]
    stated = [own[-1] for code in ("W1", "W2") for own in medians_in_hazus(code).values()]
    assert [row["complete median"] for row in rows] == [f"{float(m):g}" for m in sorted(stated)]
