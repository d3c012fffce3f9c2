"""What a person does on a page."""

from tests.browser.looks import settle


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def pick(page, label, typed, option):
    """Choose from a searchable list."""
    box = page.locator(".ts-control").get_by_role("combobox", name=label)
    box.focus()
    box.press_sequentially(typed)
    page.locator(".ts-dropdown:visible").get_by_role("option", name=option).first.click()


def paste(field, text):
    field.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    field.focus()
    settle(field.page)
    field.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    field.press("Control+v")
