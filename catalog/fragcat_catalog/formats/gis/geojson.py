"""GeoJSON of any size, feature by feature: a collection, or a feature on each line."""

import codecs
import json
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import IO, Any

import numpy as np
import pyarrow as pa

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.decoding import infer_encoding, stated_encoding
from fragcat_catalog.formats.documents import require_few_parts, without_repeats
from fragcat_catalog.formats.faults import fault_at, faulty_file
from fragcat_catalog.formats.gis.centroids import centre_of
from fragcat_catalog.formats.gis.layers import BATCH_ROWS, Batch, Layer
from fragcat_catalog.progress import report_progress
from fragcat_catalog.text import _

MAX_FEATURE_BYTES = 64 * 1024 * 1024
MAX_PROPERTIES = 1000
_PIECE_BYTES = 2 * 1024 * 1024
_BLANK = re.compile(r"[ \t\r\n\x1e\x1a\ufeff]*")


def read_geojson(path: Path, encoding: str | None) -> Layer:
    layer = Layer()

    def batches() -> Iterator[Batch]:
        with path.open("rb") as file:
            features = enumerate(_features(_Scanner(file, encoding, layer), layer), 1)
            while batch := _batch(islice(features, BATCH_ROWS // 8)):
                report_progress(_("Reading the inventory"), file.tell(), path.stat().st_size)
                yield batch

    layer.batches = batches()
    return layer


class _Scanner:
    """Steps through the outer object. Python's parser reads each value inside it."""

    def __init__(self, file: IO[bytes], encoding: str | None, layer: Layer) -> None:
        self._file, self._layer = file, layer
        self._encoding = stated_encoding(file.read(400), encoding)
        self._decoder: codecs.IncrementalDecoder | None = None
        self._text, self._at, self._lines_before = "", 0, 0
        self._parse = json.JSONDecoder(object_pairs_hook=without_repeats).raw_decode
        file.seek(0)

    def _read_more(self) -> bool:
        piece = self._file.read(max(_PIECE_BYTES, len(self._text) - self._at))
        if not self._encoding and not piece.isascii():
            piece += self._to_a_whole_character()
            self._encoding, warning = infer_encoding(piece)
            self._layer.warnings = [warning] if warning else []
        if self._encoding and not self._decoder:
            self._decoder = codecs.getincrementaldecoder(self._encoding)()
        try:
            text = self._decoder.decode(piece, not piece) if self._decoder else piece.decode()
        except UnicodeError as error:
            raise InputError(
                _(
                    "The file is not {encoding} text: {error}.",
                    encoding=self._encoding,
                    error=error,
                ),
                "encoding",
            ) from None
        if piece:
            self._lines_before += self._text.count("\n", 0, self._at)
            self._text, self._at = self._text[self._at :] + text, 0
            if len(self._text) > 2 * _PIECE_BYTES:
                require_few_parts(self._text.count("[") + self._text.count("{"), len(self._text))
        return bool(piece)

    def _to_a_whole_character(self) -> bytes:
        more = self._file.read(_PIECE_BYTES)
        end = more.find(b'"') + 1 or len(more)
        self._file.seek(end - len(more), 1)
        return more[:end]

    def peek(self) -> str:
        while True:
            self._at = _BLANK.match(self._text, self._at).end()  # type: ignore[union-attr]
            if self._at < len(self._text) or not self._read_more():
                return self._text[self._at : self._at + 1]

    def take(self, marks: str) -> str:
        if not (mark := self.peek()) or mark not in marks:
            raise self._broken(f"Expecting {' or '.join(map(repr, marks))}", self._at)
        self._at += 1
        return mark

    def items(self, brackets: str) -> Iterator[None]:
        """Stops before each item of a list or an object, which the caller then reads."""
        self.take(brackets[0])
        if self.peek() == brackets[1]:
            self.take(brackets[1])
            return
        yield
        while self.take("," + brackets[1]) == ",":
            yield

    def value(self) -> Any:
        self.peek()
        while True:
            try:
                found, end = self._parse(self._text, self._at)
            except json.JSONDecodeError as error:
                if len(self._text) - self._at > MAX_FEATURE_BYTES or not self._read_more():
                    raise self._broken(error.msg, error.pos) from None
            except InputError as error:
                line = self._lines_before + self._text.count("\n", 0, self._at) + 1
                raise InputError(fault_at(line, None, str(error)), "file") from None
            except (RecursionError, ValueError):
                raise InputError(_("The JSON is nested too deeply."), "file") from None
            else:
                # A number may go on in the next piece.
                if end + 3 < len(self._text) or not self._read_more():
                    self._at = end
                    return found

    def _broken(self, cause: str, at: int) -> InputError:
        if len(self._text) - self._at > MAX_FEATURE_BYTES and len(self._text) - at < _PIECE_BYTES:
            most = MAX_FEATURE_BYTES >> 20
            return InputError(_("A feature is larger than {most} MB.", most=most), "file")
        line = self._lines_before + self._text.count("\n", 0, at) + 1
        error = f"{cause}: line {line}"
        return InputError(_("The file is not valid JSON: {error}.", error=error), "file")


def _features(scanner: _Scanner, layer: Layer) -> Iterator[Any]:
    pairs: list[tuple[str, Any]] = []
    for __ in scanner.items("{}"):
        key = str(scanner.value())
        scanner.take(":")
        if key == "features":
            pairs.append((key, object()))  # No two lists of features count as alike.
            yield from (scanner.value() for __ in scanner.items("[]"))
        else:
            pairs.append((key, scanner.value()))
    outer = without_repeats(pairs)
    if outer.get("type") == "Feature":
        yield outer
    while scanner.peek():
        yield scanner.value()
    match outer.get("crs"):
        case {"properties": {"name": name} | {"code": name}} | name if name:
            layer.system = str(name)


def _batch(features: Iterator[tuple[int, Any]]) -> Batch | None:
    rows, centres, faults = [], [], []
    for number, feature in features:
        try:
            if feature["type"] != "Feature":
                raise ValueError
            row = feature.get("properties") or {}
            has_own_id = "id" not in feature or any(name.lower() == "id" for name in row)
            rows.append({**row} if has_own_id else {"id": feature["id"], **row})
            centres.append(centre_of(feature.get("geometry")))
        except (
            ArithmeticError,
            AttributeError,
            LookupError,
            RecursionError,
            TypeError,
            ValueError,
        ):
            fault = _("it is not a GeoJSON feature with a valid geometry.")
            faults.append(fault_at(number, None, fault, "Feature"))
    if faults:
        raise faulty_file(faults)
    names = dict.fromkeys(name for names in dict.fromkeys(map(tuple, rows)) for name in names)
    require_few_properties(len(names))
    columns = {_text(name): _column([row.get(name) for row in rows]) for name in names}
    return Batch(columns, np.array(centres)) if rows else None


def require_few_properties(count: int) -> None:
    if count > MAX_PROPERTIES:
        raise InputError(
            _("The features have more than {most:,} different properties.", most=MAX_PROPERTIES),
            "file",
        )


def _column(values: list[Any]) -> pa.Array:
    types = set(map(type, values)) - {type(None)}
    if types <= {int, float} or types == {str}:
        try:
            return pa.array(values, from_pandas=True)
        except (pa.ArrowException, OverflowError, UnicodeError):
            pass
    return pa.array([None if value is None else _text(value) for value in values], pa.string())


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)  # As Arrow writes it, so that a code reads alike in every batch.
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return text.encode(errors="replace").decode()
