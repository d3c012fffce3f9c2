"""Requests just past a limit, and the words that each refusal must hold."""

import io
import json
import zipfile

from fragcat_catalog.formats.documents import MAX_DEPTH
from fragcat_catalog.formats.grids import MAX_CELL_LENGTH, MAX_FILE_BYTES, MAX_ROWS
from fragcat_catalog.formats.workbook import MAX_UNPACKED_BYTES
from fragcat_compute.queries.derivations.examples import SMALL_FRAME
from fragcat_webui.app import MAX_FORM_PARTS, MAX_REQUEST_BYTES
from fragcat_webui.work.uploads import MAX_PASTED_BYTES, MAX_UPLOAD_BYTES
from tests.support.jobs import finished
from tests.support.models import changed
from tests.support.records import fragility, lognormal, table

HEADING = b"id,state,median,beta,measure,unit\n"


def posting(path, body):
    def send(client):
        text = body if isinstance(body, str) else json.dumps(body)
        return client.post(f"/api/v1/{path}", data=text, content_type="application/json").json

    return send


def imported(client, data, **form):
    response = client.post("/api/v1/imports", data={"file": (io.BytesIO(data), "f"), **form})
    return finished(client, response) if response.status_code == 202 else {"problem": response.json}


def importing(make, **form):
    return lambda client: imported(client, make(), **form)["problem"]


def announcing_a_large_upload(client):
    length = {"CONTENT_LENGTH": str(MAX_UPLOAD_BYTES + 1)}
    kind = "multipart/form-data; boundary=x"
    return client.post("/api/v1/imports", content_type=kind, environ_overrides=length).json


def zip_that_claims_to_be_huge():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("xl/sheet.xml", "x")
        archive.filelist[0].file_size = MAX_UNPACKED_BYTES + 1
    return packed.getvalue()


def saving(content):
    return posting("records", {"id": "big", "reason": "Test", "content": content})


DEEP = {"method": "fit", "inputs": {"x": json.loads("[" * 300 + "]" * 300)}}
SPARSE_ROWS = [dict.fromkeys(map(str, range(200)), 1), *[{}] * 5000]
LONG_RUN = changed(SMALL_FRAME, cases__count=2000, spectrum={"plateau": 2, "corner_period": "1 s"})

CASES = {
    "body": (posting("queries/damage", " " * (MAX_REQUEST_BYTES + 1)), "2,097,152 bytes"),
    "upload": (announcing_a_large_upload, "268,435,456 bytes"),
    "text field": (importing(bytes, reason="x" * (MAX_PASTED_BYTES + 1)), "16,777,216 bytes"),
    "fields": (importing(bytes, column=["a=b"] * MAX_FORM_PARTS), "1,000 fields"),
    "file": (importing(lambda: b"x" * (MAX_FILE_BYTES + 1)), "50 MB"),
    "rows": (importing(lambda: HEADING + b"x\n" * MAX_ROWS), "500,000 rows"),
    "cell": (importing(lambda: HEADING + b"x" * (MAX_CELL_LENGTH + 1)), "1,000,000 characters"),
    "workbook": (importing(zip_that_claims_to_be_huge), "200 MB"),
    "XML depth": (importing(lambda: b"<nrml>" * (MAX_DEPTH + 1)), "50 levels deep"),
    "JSON depth": (importing(lambda: b"[" * 100_000), "nested too deeply"),
    "record depth": (saving(fragility(lognormal(1, 1), derivation=DEEP)), "nested too deeply"),
    "TOML depth": (posting("queries/derive-plan", {"model": "a." * 90_000 + "a=1"}), "too deeply"),
    "points": (saving(fragility(table(range(10_001), [0] * 10_001))), "at most 10,000"),
    "sparse rows": (posting("queries/fit-ida", {"data": SPARSE_ROWS}), "200 different columns"),
    "derivation": (posting("queries/derive-time-history", {"model": LONG_RUN}), "may ask for 30"),
}
