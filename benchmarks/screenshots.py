"""Walks the tutorial on a new catalog, and takes the pictures in docs/ again."""

import io
import os
import re
import shutil
import tempfile
from pathlib import Path

from PIL import Image, ImageOps
from playwright.sync_api import Page, sync_playwright

from benchmarks.serving import serving
from tests.browser.conftest import QUIET
from tests.browser.looks import settle
from tests.browser.steps import follow, press

DOCS = Path(__file__).parents[1] / "docs"
WIDTH = 1100
MAX_BYTES = 60_000


def shoot(page: Page, name: str, first: str, last: str, left: int = 0) -> None:
    """Saves the page from the top of the element `first` to the bottom of the element `last`."""
    settle(page)
    page.mouse.move(0, 0)
    top = page.locator(first).first.evaluate("e => e.getBoundingClientRect().top + scrollY")
    end = page.locator(last).first.evaluate("e => e.getBoundingClientRect().bottom + scrollY")
    whole = Image.open(io.BytesIO(page.screenshot(full_page=True))).convert("RGB")
    part = whole.crop((left, max(top - 8, 0), WIDTH, min(end + 8, whole.height)))
    # Without a frame, a picture of a page looks like a part of the served manual.
    part = ImageOps.expand(part, border=2, fill="gray")
    path = DOCS / f"{name}.png"
    part.quantize(128, Image.Quantize.FASTOCTREE).save(path, optimize=True)
    print(f"{path.name}: {path.stat().st_size:,} bytes")
    if path.stat().st_size >= MAX_BYTES:
        raise SystemExit(f"{path.name} is too large. Crop it further.")


def look_up_a_curve(page: Page) -> None:
    page.goto("/")
    page.get_by_role("searchbox").fill("C1L low code PGA")
    shoot(page, "tutorial-home", "header", "main .halves")
    press(page, "Search")
    follow(page, "Hazus C1L, low code: structure by PGA")
    shoot(page, "tutorial-record", "h1", ".halves > *")
    follow(page, "Damage at an intensity")
    page.get_by_label("Intensity", exact=True).fill("0.3")
    press(page, "Calculate")
    shoot(page, "tutorial-damage", "h1", "#result table")


def add_a_curve(page: Page) -> None:
    tutorial = (DOCS / "tutorial.md").read_text(encoding="utf-8")
    page.goto("/")
    follow(page, "From a spreadsheet")
    page.get_by_label("File, pasted").fill(re.findall(r"```csv \S+\n(.*?)```", tutorial, re.S)[0])
    page.get_by_label("Collection").fill("survey")
    press(page, "Preview")
    page.get_by_role("button", name="Import as drafts").wait_for()
    shoot(page, "tutorial-import", "h1", "#result figure")
    press(page, "Import as drafts")
    page.get_by_role("heading", name="Batch 1: 1 record").wait_for()
    shoot(page, "tutorial-review", "h1", "main .scroll[aria-label=Records]")
    press(page, "Publish")
    page.get_by_text("Batch 1 is published.").wait_for()


def assess_a_building(page: Page) -> None:
    page.goto("/")
    page.get_by_label("Place").fill("Pohang Buk-gu")
    page.get_by_label("Material").select_option("concrete")
    page.get_by_label("Storeys").fill("4")
    page.get_by_label("Year built").fill("1995")
    page.get_by_label("Use").select_option("RES3")
    press(page, "Show risk and loss")
    shoot(page, "screenshot", "h1", "#result table")
    page.get_by_role("row", name="Hazus C1M").first.get_by_role("link").nth(3).click()
    shoot(page, "tutorial-lookup", "#result", "#result table", left=390)


def main() -> None:
    chromium = shutil.which(os.environ.get("CHROMIUM", "chromium"))
    # The pages show the login name as the author, and yours does not belong in the manual.
    os.environ["LOGNAME"] = "local"
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(f"{folder}/catalog.db", Path(folder, "log")) as server,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(
            executable_path=chromium, args=[*QUIET, "--disable-lcd-text"]
        )
        page = browser.new_page(
            base_url=server.url, locale="en", viewport={"width": WIDTH, "height": 800}
        )
        look_up_a_curve(page)
        add_a_curve(page)
        assess_a_building(page)


if __name__ == "__main__":
    main()
