import re

import pytest
from playwright.sync_api import expect

from tests.browser.looks import NARROW_AND_DARK, assert_accessible
from tests.browser.steps import follow, press


def test_an_owner_in_pohang_gets_an_answer_in_korean_on_a_phone(new_page, site):
    page = new_page(site, locale="ko-KR", **NARROW_AND_DARK)
    page.goto("/")
    page.get_by_label("장소").press_sequentially("포항시 북")
    expect(page.locator("#list-place option")).to_have_attribute("value", "경상북도 포항시 북구")
    page.get_by_label("장소").fill("포항시 북구")
    page.get_by_label("재료").select_option(label="콘크리트")
    page.get_by_label("층수").fill("4")
    page.get_by_label("건축 연도").fill("1995")
    press(page, "위험도와 손실 보기")

    lead = page.locator(".in-words")
    expect(lead).to_be_in_viewport()
    expect(lead).to_contain_text(re.compile(r"50년 동안 큰 피해를 입을 확률은 [\d.]+ % ~ .*연평균"))
    expect(page.get_by_role("heading", name="경상북도 포항시 북구")).to_be_visible()
    expect(page.locator(".picture svg")).to_have_count(7)
    expect(page.locator("#result")).to_contain_text("지진구역 전체에 적용되는 기준의 설계값")
    expect(page.locator("#result")).to_contain_text("1995년에 지은 이런 건물은 ‘기준 이전’입니다")
    assert_accessible(page)

    table = page.get_by_role("table", name="큰 피해를 입을 확률")
    on_s4 = table.get_by_role("row", name="Hazus C1M").get_by_role("link").nth(3)
    figure = on_s4.inner_text()
    on_s4.click()
    expect(page.locator(".in-words")).to_contain_text(f"확률은 {figure} %")


def test_the_home_page_answers_without_javascript(new_page, site):
    page = new_page(site, java_script_enabled=False)
    page.goto("/")
    page.get_by_label("Place").fill("Goseong")
    page.get_by_label("Material").select_option("masonry")
    page.get_by_label("Storeys").fill("2")
    press(page, "Show risk and loss")
    follow(page, "Goseong-gun, Gangwon-do, South Korea")
    expect(page.locator("#result")).to_contain_text("design values for the whole of zone II")
    expect(page.locator(".picture svg").first).to_be_visible()


@pytest.mark.parametrize(
    ("country", "target", "answer"),
    [
        ("South Korea", ".area:has(title:text('Gyeongju'))", "Gyeongju-si"),
        ("United States", ".city:has(title:text('Seattle'))", "47.6,-122.3"),
    ],
)
def test_a_click_on_the_map_chooses_a_place(page, country, target, answer):
    page.goto("/")
    follow(page, "Choose on a map")
    press(page, country)
    page.locator(target).click()
    expect(page.get_by_role("heading", name=answer)).to_be_visible()
    expect(page.locator(".map .chosen")).to_be_visible()
    expect(page.locator(".plot > svg")).to_have_count(2)


def test_a_click_after_zooming_lands_where_it_points(page):
    page.goto("/place?place=42.335,13.423")
    page.locator(".map .chosen").wait_for()
    for _ in range(4):
        press(page, "Zoom in")
    page.locator(".map > svg").scroll_into_view_if_needed()
    box = page.locator(".map .chosen").bounding_box()
    with page.expect_navigation():
        page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.locator("#result")).to_contain_text("node 26528")
