"""The cells of an xlsx workbook."""

import io
import warnings
import zipfile
from typing import Any

from fragcat_catalog.errors import InputError
from fragcat_catalog.text import _

MAX_UNPACKED_BYTES = 200 * 1024 * 1024
MAX_COLUMNS = 200


def sheets(data: bytes, max_rows: int) -> dict[str, list[list[str | float]]]:
    from openpyxl import load_workbook  # It parses through defusedxml, which refuses entities.

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    _(
                        "The workbook unpacks to more than {most} MB.",
                        most=MAX_UNPACKED_BYTES >> 20,
                    ),
                    "file",
                )
        with warnings.catch_warnings(action="ignore"):  # About styles, which are not read.
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return {sheet.title: _rows(sheet, max_rows) for sheet in book.worksheets}
    except InputError:
        raise
    except Exception as error:  # A damaged workbook fails in many ways inside openpyxl.
        raise InputError(
            _("The file cannot be read as an xlsx workbook: {error}", error=error), "file"
        ) from None


def _rows(sheet: Any, max_rows: int) -> list[list[str | float]]:
    sheet.reset_dimensions()  # Some programs state too small a size, which would drop rows.
    rows: list[list[str | float]] = []
    for row in sheet.iter_rows(values_only=True):
        if len(rows) > max_rows:
            break
        if any(value is not None for value in row[MAX_COLUMNS:]):
            raise InputError(
                _(
                    "The sheet {sheet} has more than {most} columns.",
                    sheet=sheet.title,
                    most=MAX_COLUMNS,
                ),
                "file",
            )
        rows.append([_cell(value) for value in row[:MAX_COLUMNS]])
    return rows


def _cell(value: Any) -> str | float:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)
