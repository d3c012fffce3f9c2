from axe_playwright_python.sync_playwright import Axe

WIDE_AND_LIGHT = {"viewport": {"width": 1280, "height": 800}, "color_scheme": "light"}
NARROW_AND_DARK = {"viewport": {"width": 375, "height": 700}, "color_scheme": "dark"}


def assert_accessible(page):
    page.wait_for_load_state("networkidle")
    violations = Axe().run(page).response["violations"]
    assert [(v["id"], v["nodes"][0]["html"]) for v in violations] == [], page.url
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), page.url
    assert page.locator("[data-chart]").count() == page.locator(".plot > svg").count(), page.url


def pick(page, label, typed, option):
    """Choose from a searchable list."""
    box = page.locator(".ts-control").get_by_role("combobox", name=label)
    box.focus()
    box.press_sequentially(typed)
    page.locator(".ts-dropdown:visible").get_by_role("option", name=option).first.click()


def paste(field, text):
    field.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    field.page.wait_for_load_state("networkidle")
    field.focus()
    field.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    field.press("Control+v")
