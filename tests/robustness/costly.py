"""Small files that stand for much, and the words that each refusal must hold.

Run it to read each file of a folder under a cap on memory and time.
"""

import gzip
import io
import json
import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import parquet

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.columns import open_table, read_columns
from fragcat_catalog.formats.detection import read_records
from fragcat_catalog.formats.source import ImportOptions, Source
from tests.support.workbooks import workbook

MEMORY_BYTES, SECONDS = 900 << 20, 60
_LEVELS = "id,measure,unit," + ",".join(map(str, range(3000))) + "\n"


def _packed(text):
    return gzip.compress(text.encode(), 3)


def _parquet(text, rows, **options):
    ids = pa.DictionaryArray.from_arrays(np.zeros(rows, np.int8), [text])
    table = pa.table({"id": ids.cast(pa.string()) if "column_encoding" in options else ids})
    parquet.write_table(table, file := io.BytesIO(), compression="zstd", **options)
    return file.getvalue()


def _feature(**properties):
    return json.dumps({"type": "Feature", "properties": properties}) + "\n"


def _with_rows(row, count, **options):
    rows = {"</sheetData>": row * count + "</sheetData>"}
    return workbook([["shared 0" if options else "id"]], replace=rows, **options)


_DELTA = {"use_dictionary": False, "column_encoding": {"id": "DELTA_BYTE_ARRAY"}}
IMPORTS = {
    "sparse sheets": (lambda: workbook(*[{"A499999": "x"}] * 15), "No heading row"),
    "far columns": (lambda: _with_rows('<row><c r="GR1"><v>1</v></c></row>', 200_000), "16 MB"),
    "shared text": (
        lambda: _with_rows('<row><c t="s"><v>0</v></c></row>', 60_000, shared=["x" * 30_000]),
        "16 MB",
    ),
    "short rows": (lambda: _packed(_LEVELS + "a\n" * 20_000), "500,000 values"),
    "many levels": (lambda: _packed(_LEVELS + ("a,PGA,g" + ",1" * 3000 + "\n") * 8), "at most"),
    "empty objects": (lambda: _packed("[" + "{}," * 2_000_000 + "{}]"), "tiny parts"),
    "empty elements": (lambda: _packed("<nrml>" + "<a/>" * 2_000_000 + "</nrml>"), "tiny parts"),
}
TABLES = {
    "dictionary": (lambda: _parquet("x" * 20_000, 60_000), "Parquet file of its size"),
    "dictionary of another program": (
        lambda: _parquet("x" * 20_000, 300_000, store_schema=False),
        "Parquet file of its size",
    ),
    "prefixes": (lambda: _parquet("x" * 10_000, 8000, **_DELTA), "Parquet file of its size"),
    "runs": (lambda: _parquet("x", 9_000_000), "Parquet file of its size"),
    "faults": (lambda: _packed("id,value\n" + "a,b\n" * 3_000_000), "There are more faults"),
    "empty lists": (lambda: _packed(_feature(id=1, a=[[]] * 3_000_000)), "tiny parts"),
    "rare properties": (
        lambda: _packed((_feature(**{f"p{n}": 1 for n in range(990)}) + _feature() * 8191) * 30),
        "many different properties",
    ),
}
CASES = IMPORTS | TABLES


def _refusal(path):
    try:
        if path.name in IMPORTS:
            list(read_records(Source(path, "f", ImportOptions()))[1])
        else:
            table = open_table(path, (), ImportOptions())
            read_columns(table, table.units.keys() & {"value"}, ["id"])
    except InputError as error:
        return str(error)
    return "It was read."


if __name__ == "__main__":
    import resource

    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
    print(json.dumps({path.name: _refusal(path) for path in Path(sys.argv[1]).iterdir()}))
