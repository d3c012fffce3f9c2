"""The block reader must give what the table reader gives, whichever way it takes."""

import math

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats import arrow_arrays, text_blocks
from fragcat_catalog.formats.columns import open_table, read_columns
from fragcat_catalog.formats.table_reader import ReadingOptions

NAMES = [f"b{at}" for at in range(300)]
NAMES[250] = "학교 본관"
VALUES = [at * 1000.25 for at in range(300)]


@pytest.fixture(autouse=True)
def _small_blocks(monkeypatch):
    monkeypatch.setattr(text_blocks, "BLOCK_BYTES", 512)


def text(delimiter=",", number="{}".format, name="{}".format, end="\n", last=""):
    rows = [("Name", "Value (EUR)"), *zip(map(name, NAMES), map(number, VALUES), strict=True)]
    return "".join(delimiter.join(row) + last + end for row in rows)


def read(tmp_path, data, required=("name",), **options):
    path = tmp_path / "table"
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return read_columns(open_table(path, required, ReadingOptions(**options)), ["value"], ["name"])


SAVED = {
    "plain": text(),
    "byte-order mark": text().encode("utf-8-sig"),
    "UTF-16 with tabs": text("\t", end="\r\n").encode("utf-16"),
    "CP949": text(end="\r\n").encode("cp949"),
    "decimal commas": text(";", lambda value: str(value).replace(".", ",")),
    "thousands": text(number='"{:,.2f}"'.format),
    "old Mac line ends": text(end="\r"),
    "spaces": text(", ", name=" {} ".format),
    "quoted": text(name='"{}"'.format),
    "title and empty rows": "Our buildings\n\n" + text(end="\n,\n\n"),
    "trailing columns": text(last=",,"),
    "no last line end": text().rstrip(),
}


@pytest.mark.parametrize("required", [("name",), ()])
@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_columns(tmp_path, way, required):
    chunk = read(tmp_path, SAVED[way], required)
    assert chunk.texts["name"].to_pylist() == NAMES
    assert chunk.numbers["value"].tolist() == VALUES


@pytest.mark.parametrize("suffix", ["xlsx", "parquet"])
def test_workbooks_and_parquet(tmp_path, suffix):
    frame, path = pd.DataFrame({"Name": NAMES, "Value (EUR)": VALUES}), tmp_path / f"t.{suffix}"
    frame.to_excel(path, index=False) if suffix == "xlsx" else frame.to_parquet(path)
    chunk = read(tmp_path, path.read_bytes())
    assert (chunk.texts["name"].to_pylist(), chunk.numbers["value"].tolist()) == (NAMES, VALUES)


def test_cells_with_line_breaks_stay_whole_across_blocks(tmp_path):
    chunk = read(tmp_path, text(name='"{}\nwing"'.format))
    assert chunk.texts["name"].to_pylist() == [f"{name}\nwing" for name in NAMES]
    assert chunk.lines.tolist() == list(range(2, 602, 2))


def test_faults_name_their_line_in_any_block(tmp_path):
    lines = text().splitlines()
    lines[99], lines[199], lines[299] = "a,1e999", "b,1,5", "c,abc"
    with pytest.raises(InputError) as error:
        read(tmp_path, "\n".join(lines))
    assert [line.split(":")[0] for line in str(error.value).splitlines()[1:]] == [
        "Line 100, column value",
        "Line 200",
        "Line 300, column value",
    ]


def test_missing_numbers_are_nan_and_never_zero(tmp_path):
    values = read(tmp_path, "name,value\na,\nb,NA\nc,nan\nd,0\n").numbers["value"]
    assert [math.isnan(value) for value in values] == [True, True, True, False]


def test_a_number_that_reads_two_ways_is_refused(tmp_path):
    with pytest.raises(InputError, match="`decimal`"):
        read(tmp_path, "name;value\na;1.234\n")
    assert read(tmp_path, "name;value\na;1.234\n", decimal="comma").numbers["value"] == [1234]


@pytest.mark.parametrize("values", [[], [1.5, -2.0], [math.nan, *range(9), math.nan, 0.25]])
def test_arrays_convert_as_arrow_itself_converts_them(values):
    backwards = np.array(values, dtype=float)[::-1]
    theirs = pa.array(backwards, from_pandas=True)
    assert arrow_arrays.from_numpy(backwards).equals(theirs)
    np.testing.assert_array_equal(arrow_arrays.to_numpy(theirs[1:], np.float64), backwards[1:])
    assert arrow_arrays.from_texts(["", *NAMES]).equals(pa.array(["", *NAMES]))
