"""What an import or an export says, on the Korean page and at the other doors."""

import html
import json

import pytest

import fragcat
from tests.support.jobs import result_page
from tests.support.team import csrf_token

NO_MEASURE = "id,state,median (g),beta\nA,slight,0.3,0.5\n"
TABLE = "id,state,median,beta,measure,unit,colour\nA,slight,0.3,0.5,PGA,g,red\n"
RULE = {"rules": [{"expression": "scipy.stats.norm.cdf(math.log(PGA / num_stories))"}]}
INCORE = json.dumps({"demandTypes": ["PGA"], "demandUnits": ["g"], "fragilityCurves": [RULE]})


def sent(client, language, path="/import", **form):
    client.set_cookie("fragcat-language", language)
    response = client.post(path, data=form | {"csrf_token": csrf_token(client, path)})
    return html.unescape(result_page(client, response).text)


def test_each_door_names_the_input_in_its_own_way(client, command, catalog, tmp_path):
    path = tmp_path / "table.csv"
    path.write_text(NO_MEASURE)
    assert "Add one, or set --measure." in command.error("import", path)
    with pytest.raises(fragcat.InputError, match="Add one, or set `measure`"):
        catalog.import_file(path)
    assert "Add one, or set “Measure”." in sent(client, "en", file_pasted=NO_MEASURE)


@pytest.mark.parametrize(
    ("pasted", "said"),
    [
        ("0.1,475\n0.2,2475\n", "set “A hazard curve's second column” to annual-rate"),
        ("a,b,c\n1,2,3\n", "use “What each column holds” to say"),
        (INCORE, "Set “IN-CORE parameters” to num_stories=VALUE."),
    ],
)
def test_the_import_page_uses_its_own_labels(client, pasted, said):
    assert said in sent(client, "en", file_pasted=pasted)


@pytest.mark.parametrize(
    ("pasted", "said"),
    [
        (NO_MEASURE, "표에 measure 열이 없습니다."),
        (TABLE.replace("0.3", '"1,234"').replace(",0.5,", ",1,"), "두 가지(1234 또는 1.234)"),
        (INCORE, "“IN-CORE 매개변수” 항목에 'num_stories=값'을 입력하세요."),
    ],
)
def test_a_fault_of_a_file_is_explained_in_korean(client, pasted, said):
    assert said in sent(client, "ko", file_pasted=pasted)


def test_an_unread_column_is_marked_in_any_language(client):
    page = sent(client, "ko", file_pasted=TABLE)
    assert "다음 열은 읽지 않았습니다: colour." in page
    assert ">읽지 않음</option>" in page


def test_an_export_says_in_korean_what_it_left_out(client):
    said = "korea-harbour.pga: 내보내지 않았습니다. IN-CORE 취약도 세트에는 재해도 레코드를"
    for ids in (["korea-harbour.pga"], ["korea-harbour.pga", "hazus.C1L.low.pga"]):
        assert said in sent(client, "ko", "/export", id=ids, **{"as": "incore"})
