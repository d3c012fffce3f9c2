"""Every calculation page, in the order of the menu."""

from fragcat_webui.pages import debris_flow, earthquakes, places, questions, retrofit

PAGES = {
    page.name: page
    for module in (places, questions, retrofit, earthquakes, debris_flow)
    for page in module.PAGES
}
