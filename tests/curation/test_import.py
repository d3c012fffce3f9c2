import io
import zipfile

import openpyxl
import pytest

from tests.support.team import PASSWORD

CLEAN = """id,state,median,beta,measure,unit,name,source
A/1,slight,120.5,0.6,PGA,gal,{name},Us
A/1,complete,1234.5,0.55,PGA,gal,,
B,slight,300,0.4,SA(0.3),gal,Other,Us
"""
PLAIN = CLEAN.format(name="조적 학교")
PARAMETERS = [
    ["slight", 120.5, 0.6, "PGA", "gal"],
    ["complete", 1234.5, 0.55, "PGA", "gal"],
    ["slight", 300, 0.4, "SA(0.3)", "gal"],
]
HEADING = "id,state,median,beta,measure,unit\n"


@pytest.fixture
def file(tmp_path):
    def write(data):
        path = tmp_path / "study.csv"
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
        return path

    return write


def counts(report):
    return [report[name] for name in ("created", "updated", "unchanged", "skipped")]


def workbook(text):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Curves")
    sheet.append(["Our study"])
    for line in text.splitlines():
        sheet.append(
            [float(cell) if cell[:1].isdigit() else cell or None for cell in line.split(",")]
        )
    book.save(data)
    return data.getvalue()


def decimal_commas(text):
    return (
        text.replace(",", ";")
        .replace(".", ",")
        .replace("SA(0,3)", "SA(0.3)")
        .replace("1234,", "1.234,")
    )


@pytest.mark.parametrize(
    "saved",
    [
        PLAIN,
        PLAIN.encode("utf-8-sig"),
        PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        PLAIN.encode("utf-16-le"),
        PLAIN.encode("cp949"),
        PLAIN.replace("\n", "\r"),
        decimal_commas(PLAIN),
        "Our study, 2026\n\n" + PLAIN.replace("\n", ",,\n,,,\n"),
        PLAIN.replace("id,state,median,beta", " ID , State,Median (Gal),β"),
        PLAIN.replace("1234.5", '"1,234.5"'),
        workbook(PLAIN),
    ],
    ids=lambda _: "",
)
def test_a_file_reads_the_same_however_it_was_saved(command, catalog, file, saved):
    assert counts(command.json("import", file(saved), "--publish")) == [2, 0, 0, 0]
    found = catalog.parameters("study.A/1", "study.B")
    assert found[["state", "median", "beta", "measure", "unit"]].to_numpy().tolist() == PARAMETERS
    assert catalog.show("study.A/1")["content"]["name"] == "조적 학교"


def test_a_western_code_page_is_read_and_said(command, catalog, file):
    report = command.json(
        "import", file(CLEAN.format(name="École à Zürich").encode("cp1252")), "--publish"
    )
    assert catalog.show("study.A/1")["content"]["name"] == "École à Zürich"
    assert "cp1252" in report["warnings"][0]


def test_what_could_be_read_two_ways_names_the_option_that_settles_it(command, catalog, file):
    russian = file(CLEAN.format(name="Школа").encode("cp1251"))
    assert "--encoding" in command.error("import", russian)
    assert counts(command.json("import", russian, "--encoding", "cp1251")) == [2, 0, 0, 0]
    doubtful = file("id;state;median;beta;measure;unit\nC;slight;1,234;1;PGA;gal\n")
    assert "could be 1234 or 1.234. Set --decimal to" in command.error("import", doubtful)
    command.json("import", doubtful, "--decimal", "comma", "--publish")
    assert catalog.parameters("study.C")["median"].tolist() == [1.234]


def test_importing_again_changes_nothing_and_a_change_adds_a_revision(command, catalog, file):
    assert counts(command.json("import", file(PLAIN), "--publish", "--dry-run")) == [2, 0, 0, 0]
    assert counts(command.json("import", file(PLAIN))) == [2, 0, 0, 0]
    assert catalog.search(source="Us").empty
    assert counts(command.json("import", file(PLAIN))) == [0, 0, 2, 0]
    assert counts(command.json("import", file(PLAIN), "--publish")) == [0, 2, 0, 0]
    assert counts(command.json("import", file(PLAIN), "--publish")) == [0, 0, 2, 0]

    curated = catalog.show("study.B")["content"] | {"aliases": ["kept"]}
    catalog.save("study.B@1", curated, reason="By hand")
    assert counts(command.json("import", file(PLAIN.replace("300", "310")), "--publish")) == [
        0,
        1,
        1,
        0,
    ]
    assert [c["field"] for c in catalog.diff("study.B@2", "study.B@3")["changes"]] == [
        "limit_states.slight.curve.median"
    ]
    catalog.retire("study.B", reason="Test")
    assert counts(command.json("import", file(PLAIN), "--publish")) == [0, 0, 1, 1]


def test_flags_stand_in_for_columns(command, catalog, file):
    path = file("beta,median (cm),state,id,colour\n0.5,900,slight,W,red\n")
    assert "set --measure" in command.error("import", path)
    assert "disagrees" in command.error("import", path, "--measure", "SD", "--unit", "mm")
    report = command.json("import", path, "--measure", "SD", "--collection", "ours", "--publish")
    assert catalog.parameters("ours.W")["unit"].tolist() == ["cm"]
    assert "not read: colour" in report["warnings"][0]
    assert "Is the unit mm?" in report["warnings"][1]


def test_every_bad_row_is_listed_and_nothing_is_imported(command, catalog, file):
    rows = [
        "good,slight,0.3,0.5,PGA,g",
        "a,slight,NA,0,PGA,g",
        "b,slight,0.3,0.5,SA,g",
        "c,slight,0.5,0.5,PGA,g",
        "c,complete,0.3,0.5,PGA,g",
        "d,slight,0.3,0.5,PGA,g",
        "d,complete,400,0.5,PGA,gal",
        ",slight,0.3,0.5,PGA,g",
        "e,slight,1e999,,PGA,cm",
        "f,slight,0,3,0,5,PGA,g",
    ]
    message = command.error("import", file(HEADING + "\n".join(rows)), "--publish")
    for fault in [
        "Line 3, column median: 'NA' is not a number",
        "Line 3, column beta: It should be greater than 0",
        "Line 4, column measure: SA needs its period",
        "Line 5: The median of complete (0.3) is below",
        "Line 8, column unit: 'gal' disagrees with 'g'",
        "Line 9, column id: it is empty",
        "Line 10, column median: '1e999' is not a finite",
        "Line 10, column beta: it is empty",
        "does not fit PGA",
        "Line 11: a value has no heading",
    ]:
        assert fault in message
    assert "No record" in command.error("history", "study.good")


def zip_of(name, data):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(name, data)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (lambda: b"", "empty"),
        (lambda: HEADING, "no rows"),
        (lambda: "id,state,mean,beta\na,b,1,1\n", "lacks median"),
        (lambda: HEADING + 'a,"slight,0.3,0.5,PGA,g\n', "quotation marks"),
        (lambda: "id,state,median,median,beta,measure,unit\na,b,1,2,1,PGA,g\n", "appears twice"),
        (lambda: zip_of("xl/a.txt", "text"), "xlsx workbook"),
        (lambda: zip_of("xl/workbook.xml", bytes(201 << 20)), "unpacks to more than"),
    ],
)
def test_a_file_that_is_no_table_says_why(command, file, data, cause):
    assert cause in command.error("import", file(data()))


def test_in_a_team_an_import_goes_to_review(command, file):
    command.json("user", "add", "kim", input=PASSWORD)
    assert "nobody publishes their own" in command.error(
        "import", file(PLAIN), "--author", "kim", "--publish"
    )
    command.json("import", file(PLAIN), "--author", "kim", "--submit")
    assert command.json("history", "study.B")["revisions"][0]["status"] == "submitted"
