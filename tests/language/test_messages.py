"""Warnings and errors, from the code that words them to the Korean page."""

import html

import pytest

from tests.support.records import SHIPPED_COUNT, add, fragility, lognormal
from tests.support.team import csrf_token

C1L = "hazus.C1L.low.pga"
POINTS = (
    "points_return_period=475&points_intensity=0.11&points_return_period=2475&"
    "points_intensity=0.22&points_unit=g&measure=PGA&years=50"
)


def korean(client, path):
    page = client.get(path, headers={"Accept-Language": "ko"}, follow_redirects=True)
    return html.unescape(page.text)


@pytest.mark.parametrize(
    ("path", "said"),
    [
        (f"/damage?id={C1L}", "세기: 값을 입력해야 합니다."),
        (f"/damage?id={C1L}", '<p class="fault">값을 입력해야 합니다.'),
        (f"/damage?id={C1L}&at=3+cm", "cm 단위는 길이 단위인데 여기에는 가속도 단위가 필요합니다."),
        (f"/damage?id={C1L}&at=SD=3+cm", "입력한 세기는 SD 기준인데 레코드는 PGA 기준입니다."),
        (f"/damage?id={C1L}&at=0.3", "레코드의 단위(g)로 적은 PGA 값으로 읽었습니다."),
        (f"/risk?id={C1L}&site=memphis.sa&years=50", f"{C1L}의 척도는 PGA입니다."),
        (f"/risk?id={C1L}&site=korea-harbour.pga&years=-2", "1e-06 이상의 값만 입력할 수"),
        ("/lookup?class=hazus.C1L&site=korea-harbour.pga", "높음, 보통, 낮음 또는 기준 이전"),
        ("/lookup?class=nema.C1L1&site=korea-harbour.pga", "이 유형의 곡선은 SD 및 충격력 기준"),
    ],
)
def test_a_common_mistake_is_explained_in_korean(client, path, said):
    assert said in korean(client, path)


def test_an_extrapolation_warning_keeps_its_numbers(client):
    path = f"/risk?id={C1L}&{POINTS}"
    shares = [round(100 * s) for s in client.get(f"{path}&format=json").json["extrapolated_share"]]
    assert (
        "입력한 재해도의 데이터는 0.22 g에서 끝납니다. "
        "빈도의 상당 부분이 그 너머를 외삽한 값입니다: "
        "경미 {} %, 보통 {} %, 심각 {} % 및 완파 {} %.".format(*shares)
    ) in korean(client, path)


def test_crossing_curves_and_a_valid_range_are_warned_of_in_korean(client, catalog):
    curves = lognormal(0.3, 0.3), lognormal(0.5, 0.9)
    add(catalog, "x", fragility(*curves, valid_range={"lower": 0.2, "upper": 1}))
    page = korean(client, "/damage?id=x&at=0.15+g")
    assert "x의 곡선이 서로 교차합니다." in page
    assert "최대 0.0801만큼 높였습니다." in page  # 0.0905 less 0.0104.
    assert "입력값 0.15 g: x의 유효 범위(0.2 ~ 1 g) 밖이어서 외삽했습니다." in page


def test_a_notice_for_the_next_page_is_korean(client):
    client.set_cookie("fragcat-language", "ko")
    form = {"csrf_token": csrf_token(client, "/releases"), "tag": "a"}
    page = client.post("/releases", data=form, follow_redirects=True)
    assert f"릴리스 a에 레코드 {SHIPPED_COUNT:,}개를 담았습니다." in page.text
