import pytest

from tests.browser.looks import NARROW_AND_DARK, WIDE_AND_LIGHT, assert_accessible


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
        "/lookup",
        "/lookup?material=concrete&given=points",
        "/damage",
        "/intensity",
        "/risk",
        "/manual/methods.md",
    ],
)
def test_a_page_passes_axe_and_fits_the_screen(new_page, site, path, look):
    page = new_page(site, **look)
    page.goto(path)
    assert_accessible(page)
