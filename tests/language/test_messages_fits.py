"""The warnings and errors of fits and portfolios, at each door."""

import html
import io
import pickle

import pytest

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.faults import Faults
from fragcat_catalog.text import Text, lines_of
from tests.support.jobs import result_page
from tests.support.team import csrf_token

LOGARITHMS = "intensity,trials,failures\n-1,10,1\n0.5,10,5\n1,10,9"


def fit_page(client, method, table, language="ko"):
    client.set_cookie("fragcat-language", language)
    form = {"csrf_token": csrf_token(client, "/fit/stripes"), "data_pasted": table}
    return html.unescape(client.post(f"/fit/{method}", data=form, follow_redirects=True).text)


def portfolio_page(client, table, **fields):
    client.set_cookie("fragcat-language", "ko")
    form = {"csrf_token": csrf_token(client, "/portfolio"), **fields}
    form["file_upload"] = io.BytesIO(table.encode()), "mine.csv"
    return html.unescape(result_page(client, client.post("/portfolio", data=form)).text)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("0.2,10,0.5\n0.4,10,5", "<p>2행, failures 열: 0.5 값은 0이나 12 같은 개수가 아닙니다."),
        ("0.2,10,-1\n" * 15, "<p>오류가 3개 더 있습니다."),
        ("0.2,10,0\n0.4,10,0", "세기가 0.4보다 큰 데이터를 추가하세요."),
        ("0.2,10,4\n0.4,10,5\n0.8,10,6", "신뢰수준 90 %에서는 손상이 세기에 따라"),
    ],
)
def test_a_fit_explains_its_data_in_korean(client, rows, said):
    assert said in fit_page(client, "stripes", f"PGA (g),trials,failures\n{rows}")


def test_each_door_names_the_input_of_a_fit_in_its_own_way(client, command, catalog, tmp_path):
    path = tmp_path / "stripes.csv"
    path.write_text(LOGARITHMS)
    assert "set --log-intensity." in command.error("fit", "stripes", path)
    assert "set “The column holds ln(intensity)”." in fit_page(client, "stripes", LOGARITHMS, "en")
    with pytest.raises(InputError, match="set `log_intensity`"):
        catalog.fit_stripes(path)


@pytest.mark.parametrize(
    ("rows", "fields", "said"),
    [
        ("debris-flow.URML,1,-5", {}, "2행, value 열: 음수입니다."),
        ("nothing,1,700", {}, "가액 700. 그 ID의 레코드가 없고"),
        ("debris-flow.URML,1,5\nnothing,1,700", {"skip_unmatched": "on"}, ">그 ID의 레코드가 없고"),
    ],
)
def test_a_portfolio_job_explains_its_inventory_in_korean(client, rows, fields, said):
    assert said in portfolio_page(client, f"record,intensity,value\n{rows}", **fields)


def test_a_portfolio_opens_the_lists_that_its_message_names(client):
    page = portfolio_page(client, "type,intensity\ndebris-flow.URML,1")
    assert "“각 열의 내용” 항목에서 지정하세요" in page
    assert "<details open>\n  <summary>각 열의 내용" in page


def test_faults_stay_marked_on_their_way_from_a_worker():
    faults = Faults(place="Row")
    faults.add_fault(3, "beta", "Wrong.")
    with pytest.raises(InputError) as caught:
        pickle.loads(pickle.dumps(faults)).raise_faults()
    lines = lines_of(str(caught.value))
    assert lines[1:] == ["Row 3, column beta: Wrong."]
    assert all(isinstance(line, Text) for line in lines)
