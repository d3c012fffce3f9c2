"""The notes, warnings and errors of lookups, places and the other calculations."""

import pytest

from fragcat_catalog.errors import InputError
from fragcat_catalog.reading import Reader
from fragcat_catalog.text import code_of
from fragcat_compute.queries import query_named
from tests.language.english import EnglishFinder
from tests.language.test_messages import C1L, korean

SAID = {
    "/building?place=Seoul&material=concrete&storeys=4&year_built=1995": "1995년에 지은",
    "/place?place=34.1,-118.25&site_class=D": "USGS의 2018년 모델",
    "/place?place=Seoul&site_class=S9": "S1: 암반 지반",
    "/place?place=12.5,41.9": "위도를 먼저 적습니다: 41.9,12.5.",
    "/lookup?material=concrete&storeys=2&at=PGA=0.3+g": "조건(콘크리트 및 2층)에 맞는 유형이",
    "/lookup?class=C1L&code_level=low&site=memphis.sa": "역량스펙트럼법 또는 동일 변위 법칙",
    "/risk?id=hazus.C1L&site=memphis.sa": "취약도, 취약성 또는 요구량 모델 레코드가 필요합니다.",
    f"/intensity?id={C1L}&probability=2": "0과 1 사이가 아닙니다.",
    "/performance-point?id=hazus.C1L.low.capacity&given=scenario&magnitude=9&distance=5": (
        "규모 값(9)이 지반운동 모델의 유효 범위(5 ~ 8.5) 밖입니다."
    ),
}


@pytest.mark.parametrize("path", SAID)
def test_a_message_is_korean_and_keeps_its_numbers(client, path):
    assert SAID[path] in korean(client, path)
    page = client.get(path, headers={"Accept-Language": "ko"}, follow_redirects=True)
    assert EnglishFinder(client.application.extensions["database"]).left_on(page.text) == set()


def test_each_door_names_an_input_in_its_own_way(client, command, shipped):
    with pytest.raises(InputError, match="Give both `sa_short` and `sa_1s`"):
        shipped.lookup("hazus.C1L", sa_short=1)
    assert "both --sa-short and --sa-1s" in command("lookup", "hazus.C1L", "--sa-short", "1").output
    page = client.get("/lookup?class=hazus.C1L&sa_short=1", follow_redirects=True)
    assert "both “Short-period SA (g)” and “SA at 1 s (g)”" in page.text


def test_a_mismatch_and_an_extrapolation_have_codes(client, shipped):
    with pytest.raises(InputError) as caught:
        shipped.risk(C1L, site="memphis.sa")
    assert caught.value.code == "measure-mismatch"
    inputs = {"id": C1L, "points": ["475=0.11 g", "2475=0.22 g"], "measure": "PGA"}
    with client.application.extensions["database"].reading() as connection:
        result = query_named("risk").run(Reader(connection), inputs)
    assert "extrapolated-hazard" in map(code_of, result.warnings)


def test_notes_that_differ_say_which_classes_they_cover(shipped):
    def repair_notes(**building):
        found = shipped.building(place="Seoul", year_built=1995, occupancy="RES3", **building)
        notes = found.attrs["notes"]
        return [note.partition("Repair cost:")[0] for note in notes if "Repair cost:" in note]

    owners = repair_notes(material="concrete", storeys=4)
    assert sorted(("hazus." in one, "nema." in one) for one in owners) == [(0, 1), (1, 0)]
    assert repair_notes(building_class="hazus.C1L") == [""]
