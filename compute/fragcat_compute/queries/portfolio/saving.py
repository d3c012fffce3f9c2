"""A run's files: the assets, the sums, and a manifest. They appear only when all are complete."""

import hashlib
import json
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pyarrow as pa

from fragcat_catalog.formats.asset_files import Write, writer_for
from fragcat_catalog.formats.csv_writing import FOR_EXCEL, Row, csv_bytes
from fragcat_catalog.formats.files import put_in_place
from fragcat_catalog.reading import Reader
from fragcat_compute.queries.portfolio.request import PortfolioInput, PortfolioResult, Sums
from fragcat_compute.queries.portfolio.run import run_portfolio
from fragcat_compute.queries.portfolio.tables import Given, Inputs

MANIFEST_FORMAT, MANIFEST_VERSION = "fragcat portfolio", 1
_LOSSES = ("loss", "nonstructural_loss", "contents_loss", "deaths")


def run_to_files(
    reader: Reader,
    request: PortfolioInput,
    inputs: Inputs,
    out: Path,
    catalog_file: str,
    scheduler: str | None = None,
) -> PortfolioResult:
    open_writer = writer_for(out)
    manifest, sums = (out.with_name(f"{out.name}.{end}") for end in ("manifest.json", "sums.csv"))
    paths = [out, sums, manifest]
    with put_in_place(paths, catalog_file, *inputs.paths) as partial:
        with ExitStack() as stack:
            write: list[Write] = []

            def sink(table: pa.Table, _lines: object) -> None:
                if not write:
                    write.append(stack.enter_context(open_writer(partial[out], table.schema)))
                write[0](table)

            result = run_portfolio(reader, request, inputs, sink, scheduler)
        result = result.model_copy(update={"files": [str(path) for path in paths]})
        partial[sums].write_bytes(csv_bytes(_sums_table(result), FOR_EXCEL))
        document = json.dumps(_manifest(request, inputs, result), indent=2, ensure_ascii=False)
        partial[manifest].write_text(document, "utf-8")
    return result


def _manifest(request: PortfolioInput, inputs: Inputs, result: PortfolioResult) -> dict[str, Any]:
    return {
        "format": MANIFEST_FORMAT,
        "version": MANIFEST_VERSION,
        "fragcat": result.fragcat_version,
        "inputs": [{"name": one.name, "sha256": _digest(one)} for one in inputs.every],
        "options": request.model_dump(mode="json", exclude_defaults=True),
        **result.model_copy(update={"files": [Path(name).name for name in result.files]}).as_json(),
    }


def _digest(given: Given) -> str | None:
    if given.path is None or not given.path.is_file():
        return None
    with given.path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _sums_table(result: PortfolioResult) -> list[Row]:
    prefix = "annual_" * (result.kind == "annual")

    def cells(sums: Sums) -> dict[str, Any]:
        return {
            **sums.model_dump(include={"assets", "buildings", "value"}),
            **{prefix + name: getattr(sums, name) for name in _LOSSES},
            **{prefix + name: v for name, v in (sums.other_losses or {}).items()},
            **{f"{prefix}casualties_{name}": v for name, v in (sums.casualties or {}).items()},
            **{f"buildings_{name}": v for name, v in (sums.buildings_by_state or {}).items()},
            **{f"{prefix}{n}_{e}": v for n, ends in (sums.range or {}).items() for e, v in ends},
        }

    rows = [{"by": "all", "group": "all"} | cells(result.totals)]
    rows += [
        {"by": n, "group": g.group} | cells(g) for n, groups in result.by.items() for g in groups
    ]
    columns = list(dict.fromkeys(name for row in rows for name, v in row.items() if v is not None))
    return [columns, *([row.get(name) for name in columns] for row in rows)]
