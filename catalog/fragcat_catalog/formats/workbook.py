"""The filled cells of an xlsx workbook, as a stream.

openpyxl makes an object of each gap and each style, so that a tiny file could fill the memory.
"""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from xml.parsers import expat

from fragcat_catalog.errors import FragcatError, InputError, listed, quoted
from fragcat_catalog.formats import sheet_cells
from fragcat_catalog.formats.documents import MAX_DEPTH
from fragcat_catalog.formats.unpacking import most_unpacked
from fragcat_catalog.progress import repeat_progress
from fragcat_catalog.text import _

MAX_UNPACKED_BYTES = 200 * 1024 * 1024
MAX_COLUMNS = 200
_PIECE_BYTES = 256 * 1024
_ROW_BYTES, _CELL_BYTES = 100, 8
_EXACT_DIGITS = 15

Row = tuple[int, list[str | float]]
_Element = tuple[str, dict[str, str], str]


def sheets(data: bytes, max_rows: int, only: str | None = None) -> dict[str, list[Row]]:
    """Each row has its number. Empty rows are left out, and a sheet stops just past `max_rows`."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            book = _Book(archive, len(data))
            if only is not None and only not in book.sheets:
                raise InputError(
                    _(
                        "The workbook has no sheet {sheet}. It has {sheets}.",
                        sheet=quoted(only),
                        sheets=listed(list(book.sheets)),
                    ),
                    "sheet",
                )
            return {name: book.rows(name, max_rows) for name in book.sheets if only in (None, name)}
    except FragcatError:
        raise
    except Exception as error:  # A damaged workbook fails in many ways.
        raise InputError(
            _("The file cannot be read as an xlsx workbook: {error}", error=error), "file"
        ) from None


class _Book:
    def __init__(self, archive: zipfile.ZipFile, size: int) -> None:
        self._archive, self._most = archive, min(most_unpacked(size), MAX_UNPACKED_BYTES)
        self._read_bytes = self._held_bytes = 0
        self._names = {name.lower(): name for name in archive.namelist()}
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise _too_large(MAX_UNPACKED_BYTES)
        main = dict(self._links("").values())["officeDocument"]
        links = self._links(main)
        about: dict[str, bool] = {}
        self.sheets: dict[str, str] = {}
        for tag, attributes, __ in self._elements(main):
            if tag in ("workbookPr", "calcPr"):
                about |= {name: value in ("1", "true") for name, value in attributes.items()}
            elif tag == "sheet":
                link = next((v for name, v in attributes.items() if name.endswith(":id")), "")
                if link in links and links[link][0] == "worksheet":
                    self.sheets[attributes["name"]] = links[link][1]
        self._is_from_1904 = about.get("date1904", False)
        # A program that cannot calculate says so, and may write 0 for every formula.
        self._is_uncalculated = about.get("fullCalcOnLoad", False)
        parts = dict(links.values())
        self._texts = [*self._shared(parts["sharedStrings"])] if "sharedStrings" in parts else []
        self._dates = self._date_styles(parts["styles"]) if "styles" in parts else {}

    def rows(self, sheet: str, max_rows: int) -> list[Row]:
        rows: list[Row] = []
        cells: list[str | float] = []
        texts: list[str] = []
        line, column, value, formula = 0, 0, None, None
        for tag, attributes, text in self._elements(self.sheets[sheet]):
            if tag == "c":
                place = attributes.get("r")
                column = _column(place.rstrip("0123456789")) if place else column + 1
                if (cell := self._cell(attributes, "".join(texts) or value, formula)) != "":
                    if column > MAX_COLUMNS:
                        raise _too_wide(sheet)
                    cells += [""] * (column - len(cells))
                    cells[column - 1] = cell
                value, formula, texts = None, None, []
            elif tag == "v":
                value = text
            elif tag == "t":
                texts.append(text)
            elif tag == "f":
                formula = text
            elif tag == "rPh":  # How a Japanese word is pronounced.
                del texts[-1:]
            elif tag == "row":
                line = int(float(attributes.get("r", line + 1)))
                if cells:
                    self._hold(cells)
                    rows.append((line, cells))
                cells, column = [], 0
            if tag == "sheetData" or len(rows) > max_rows:
                break
        return rows

    def _cell(
        self, attributes: dict[str, str], value: str | None, formula: str | None
    ) -> str | float:
        kind = attributes.get("t", "n")
        if formula is not None:
            is_missing = value is None or (not value and kind != "str")
            if is_missing or (self._is_uncalculated and value in ("", "0")):
                return sheet_cells.not_calculated(formula)
        if not value:
            return ""
        if kind == "s":
            return self._texts[int(value)]
        shown_as = self._dates.get(attributes.get("s", "0"))
        if kind == "d" or (kind == "n" and shown_as is not None):
            return self._date(value, kind, shown_as or "")
        if kind == "n":  # A parcel's number can have more digits than a float.
            return value if len(value) > _EXACT_DIGITS and value.isdigit() else float(value)
        if kind == "b":
            return str(value in ("1", "true"))
        return sheet_cells.error_cell(value) if kind == "e" else value

    def _date(self, value: str, kind: str, shown_as: str) -> str:
        from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

        epoch = MAC_EPOCH if self._is_from_1904 else WINDOWS_EPOCH
        try:
            moment = from_ISO8601(value) if kind == "d" else from_excel(float(value), epoch)
        except (OverflowError, ValueError):
            moment = value
        return sheet_cells.date_cell(moment, shown_as)

    def _hold(self, cells: list[str | float]) -> None:
        """A text that many cells share counts for each, since what reads them makes copies."""
        self._held_bytes += _ROW_BYTES + _CELL_BYTES * len(cells)
        self._held_bytes += sum(len(cell) for cell in cells if isinstance(cell, str))
        if self._held_bytes > self._most:
            raise _too_large(self._most)

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that this one names by an id."""
        folder, name = posixpath.split(part)
        return {
            link["Id"]: (
                link["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
            )
            for tag, link, __ in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"))
            if tag == "Relationship"
        }

    def _shared(self, part: str) -> Iterator[str]:
        texts: list[str] = []
        for tag, __, text in self._elements(part) if part.lower() in self._names else ():
            if tag == "t":
                texts.append(text)
            elif tag == "rPh":
                del texts[-1:]
            elif tag == "si":
                yield "".join(texts).replace("_x005F_", "_")
                texts = []

    def _date_styles(self, part: str) -> dict[str, str]:
        codes, numbers = {}, []
        for tag, attributes, __ in self._elements(part) if part.lower() in self._names else ():
            if tag == "numFmt":
                codes[int(attributes["numFmtId"])] = attributes.get("formatCode")
            elif tag == "xf":
                numbers.append(int(attributes.get("numFmtId", 0)))
            elif tag == "cellStyleXfs":
                numbers = []
            elif tag == "cellXfs":
                break
        formats = {one: sheet_cells.date_format(one, codes.get(one)) for one in set(numbers)}
        return {str(at): f for at, one in enumerate(numbers) if (f := formats[one]) is not None}

    def _elements(self, part: str) -> Iterator[_Element]:
        """Each as it ends, so after those inside it, and with its own text."""
        ended: list[_Element] = []
        unended: list[dict[str, str]] = []
        texts: list[str] = []

        def start(_tag: str, attributes: dict[str, str]) -> None:
            if len(unended) > MAX_DEPTH:
                raise ValueError(
                    _("The XML is nested more than {most} levels deep.", most=MAX_DEPTH)
                )
            unended.append(attributes)
            texts.clear()

        def end(tag: str) -> None:
            ended.append((tag.rpartition(":")[2], unended.pop(), "".join(texts)))
            texts.clear()

        def refuse_entities(*_declaration: object) -> None:
            raise ValueError("DOCTYPE")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = texts.append, refuse_entities
        with self._archive.open(self._names.get(part.lower(), part)) as file:
            while piece := file.read(_PIECE_BYTES):
                self._read_bytes += len(piece)
                if self._read_bytes > self._most:
                    raise _too_large(self._most)
                repeat_progress()
                parser.Parse(piece)
                yield from ended
                ended.clear()
        parser.Parse(b"", True)
        yield from ended


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    from openpyxl.utils import column_index_from_string

    return int(column_index_from_string(letters[:4]))


def _too_large(most: int) -> InputError:
    return InputError(
        _(
            "The workbook unpacks to more than {most} MB, the limit for one of its size. Save "
            "the table as CSV.",
            most=most >> 20,
        ),
        "file",
    )


def _too_wide(sheet: str) -> InputError:
    return InputError(
        _("The sheet {sheet} has more than {most} columns.", sheet=sheet, most=MAX_COLUMNS), "file"
    )
