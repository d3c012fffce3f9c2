"""What spreadsheets do to a table: formulas, dates, far-off formats, totals and decimals."""

from datetime import date, time

import pytest

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.workbook import sheets
from tests.robustness.parsing import records_in
from tests.support.workbooks import workbook

HEADING = ["id", "state", "median", "beta", "measure", "unit", "description"]
CSV = "id,state,median,beta,measure,unit\n"
BY_EXCEL = {' fullCalcOnLoad="1"': ""}


def one_row(formats=(), replace=(), **cells):
    row = dict(zip(HEADING, ["a", "slight", 0.2, 0.5, "PGA", "g"], strict=False)) | cells
    return workbook([[*row], [*row.values()]], formats=formats, replace=replace)


def test_a_formatted_cell_in_the_last_row_or_column_is_nothing():
    (one,) = records_in(one_row({"A1048576": "0.00", "XFD2": "0.00"}))
    assert one.record.limit_states[0].curve.median == 0.2


def test_a_fault_far_down_has_its_own_line():
    with pytest.raises(InputError, match="Line 900000, column median"):
        records_in(
            workbook(dict(zip(["A1", "B1", "C1", "D1"], HEADING, strict=False)) | {"A900000": "x"}),
            measure="PGA",
            unit="g",
        )


@pytest.mark.parametrize("column", ["id", "median", "description"])
@pytest.mark.parametrize("saved", ["<v/>", "", "<v>0</v>"])
def test_a_formula_that_was_never_calculated_is_not_an_empty_cell(column, saved):
    with pytest.raises(InputError, match=f"Line 2, column {column}: its formula has no saved"):
        records_in(one_row(replace={"<v/>": saved}, **{column: "=1+1"}))


def test_a_calculated_formula_gives_its_value_even_if_that_is_zero_or_empty():
    replace = {"1-1</f><v/>": "1-1</f><v>0</v>", '"><f>X9</f>': '" t="str"><f>X9</f>'}
    data = workbook([["=1-1", "=X9", 3]], replace=BY_EXCEL | replace)
    assert sheets(data, 9) == {"Sheet": [(1, [0.0, "", 3.0])]}


def test_an_error_is_no_id_but_a_column_that_is_not_read_may_hold_anything():
    with pytest.raises(InputError, match="column id: its formula gives the error '#REF!'"):
        records_in(one_row(id="#REF!"))
    assert records_in(one_row(check="=1+1", other="#REF!", seen=time(1, 30)))[0].id == "f.a"


@pytest.mark.parametrize(
    ("value", "code"),
    [(date(2024, 3, 1), code) for code in ("d-mmm", 'mm"월" dd"일"', "mm-dd-yy")]
    + [(time(1, 30), "h:mm")],
)
def test_an_id_that_became_a_date_is_refused(value, code):
    with pytest.raises(InputError, match="column id: the spreadsheet has turned it into the date"):
        records_in(one_row({"A2": code}, id=value))


def test_ids_and_dates_are_read_as_the_sheet_shows_them():
    day = date(2024, 3, 1)
    (one,) = records_in(one_row({"G2": "mm-dd-yy"}, id=day, description=day))
    assert (one.id, one.record.description) == ("f.2024-03-01", "2024-03-01")
    parcel = "1111010100100010001"
    assert records_in(one_row(id=77, replace={">77<": f">{parcel}<"}))[0].id == f"f.{parcel}"


def test_rich_text_is_joined_without_its_pronunciation():
    rich = "<r><t>東</t></r><r><t>京</t></r><rPh><t>トウキョウ</t></rPh>"
    assert records_in(one_row(replace={"<t>a</t>": rich}))[0].id == "f.東京"


@pytest.mark.parametrize("label", ["Total", "GRAND TOTAL:", "합 계"])
def test_a_row_of_totals_does_not_become_a_record(label):
    text = f"id,slight_median,slight_beta\na,0.2,0.5\nb,0.3,0.5\n{label},0.5,1\n"
    with pytest.raises(InputError, match="Line 4: .* seems to sum up"):
        records_in(text, measure="PGA", unit="g")


def test_a_record_of_several_rows_may_be_named_total():
    rows = "a,slight,1,1,PGA,g\ntotal,slight,1,1,PGA,g\ntotal,complete,2,1,PGA,g\n"
    assert [one.id for one in records_in(CSV + rows)] == ["f.a", "f.total"]


def test_ids_keep_their_decimals_but_7_and_7_0_cannot_share_a_table(load):
    def table(*ids):
        return CSV + "".join(f"{id},slight,0.{at},0.5,PGA,g\n" for at, id in enumerate(ids, 2))

    ids = ["7.0", "7.1", "7.10"]
    assert [one.id for one in records_in(table(*ids))] == [f"f.{id}" for id in ids]
    with pytest.raises(InputError, match="Line 3, column id: the table has both 7.0 and 7"):
        records_in(table("7", "7.0"))
    assert "7.0 is not the same record as 7" in str(load(table("7.0", "8.0")))


def test_cells_share_texts_as_excel_keeps_them():
    data = workbook([["shared 1", None, "shared 0", "shared 1"]], shared=["가", "a &amp; b"])
    assert sheets(data, 9) == {"Sheet": [(1, ["a & b", "", "가", "a & b"])]}


@pytest.mark.parametrize("count", [2, 200_000])
def test_a_row_of_totals_is_no_observation(shipped, tmp_path, count):
    path = tmp_path / "f.csv"
    path.write_text("run,capacity\n" + "a,1\nb,2\n" * count + "Mean,1.5\nStd,0.5\n,\n\n")
    with pytest.raises(InputError, match=f"Line {2 * count + 2}: 'Mean' seems to sum up"):
        shipped.fit_ida(path, measure="PGA", unit="g")


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        (["합계", 30], "Line 4: '합계' seems to sum up"),
        ([time(1, 30), 5], "Line 4, column building_id: the spreadsheet has turned it"),
        (["c", "=B2"], "Line 4, column value: its formula has no saved value"),
    ],
)
def test_a_portfolio_refuses_the_same(shipped, tmp_path, last, cause):
    rows = [[*row, "debris-flow.URML", 2] for row in (["a", 10], ["b", 20], last)]
    path = tmp_path / "f.xlsx"
    path.write_bytes(workbook([["building_id", "value", "record", "intensity"], *rows]))
    with pytest.raises(InputError, match=cause):
        shipped.portfolio(path)


@pytest.mark.parametrize(
    "members",
    [
        '"features": [{"type": "Feature", "properties": {"value": 1, "value": 2}}]',
        '"features": [], "features": [{"type": "Feature"}]',
        '"crs": "EPSG:5186", "features": [{"type": "Feature"}], "crs": "EPSG:4326"',
    ],
)
def test_geojson_with_a_repeated_key_is_refused(shipped, tmp_path, members):
    (path := tmp_path / "f.geojson").write_text(f'{{"type": "FeatureCollection", {members}}}')
    with pytest.raises(InputError, match="twice, with different values"):
        shipped.portfolio(path)
