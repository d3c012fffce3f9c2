import pytest

from tests.browser.looks import NARROW_AND_DARK, WIDE_AND_LIGHT, assert_accessible
from webui.pages.calculations import PAGES


@pytest.mark.parametrize("look", [WIDE_AND_LIGHT, NARROW_AND_DARK], ids=["wide", "narrow"])
@pytest.mark.parametrize(
    "path",
    [
        "/",
        "/records?text=concrete&kind=fragility&storeys=2",
        "/records/hazus.C1L",
        "/records/debris-flow.URML",
        "/records/korea-harbour.pga",
        "/records/nothing",
        "/compare",
        "/portfolio",
        "/lookup?material=concrete&given=points",
        "/lookup?class=C1L&code_level=low&site=memphis.sa&conversion=capacity-spectrum&occupancy=COM4",
        *(f"/{name}" for name in PAGES),
        "/manual/methods.md",
    ],
)
def test_a_page_passes_axe_and_fits_the_screen(new_page, site, path, look):
    page = new_page(site, **look)
    page.goto(path)
    assert_accessible(page)
