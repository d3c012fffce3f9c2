"""A text file of any size, as blocks of whole lines in UTF-8."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.decoding import infer_encoding, stated_encoding
from fragcat_catalog.text import _

BLOCK_BYTES = 2 * 1024 * 1024
_BLOCK_LINES = 131_072
_MAX_BLOCK_BYTES = 16 * BLOCK_BYTES
_MAX_CELL_BYTES = 131_072
_LINE_END = re.compile(rb"\r\n|\r|\n")


def line_count(data: bytes) -> int:
    ends = data.count(b"\n") + (data.count(b"\r") - data.count(b"\r\n") if b"\r" in data else 0)
    return ends + (not data.endswith((b"\n", b"\r")))


def _outside_quotes(data: bytes, end: int) -> int:
    """Move a cut back to a line end that no quoted cell runs across."""
    cut, quotes = end, data.count(b'"', 0, end)
    while quotes % 2 and cut:
        earlier = data.rfind(data[end - 1 : end], 0, cut - 1) + 1
        cut, quotes = earlier, quotes - data.count(b'"', earlier, cut)
        if end - cut > _MAX_CELL_BYTES:
            return end  # So long a cell is none: the odd mark is an inch sign or the like.
    return cut


class TextBlocks:
    def __init__(self, path: Path, encoding: str | None) -> None:
        self.path = path
        self.encoding = encoding
        self.warnings: list[str] = []

    def start(self) -> str:
        return next(self._in_utf8(), (b"", 1.0))[0][:400_000].decode(errors="ignore")

    def from_line(self, first: int) -> Iterator[tuple[bytes, int, float]]:
        """Each block, the number of its first line, and the share of the file read so far."""
        line = 1
        for block, share in self._blocks():
            data = block
            while line < first and data:
                end = _LINE_END.search(data)
                data, line = data[end.end() :] if end else b"", line + 1
            if data:
                yield data, line, share
                line += line_count(data)

    def _blocks(self) -> Iterator[tuple[bytes, float]]:
        rest = b""
        for piece, share in self._with_few_lines():
            data = rest + piece
            # A last CR may be half of a CR LF.
            end = data.rfind(b"\n") + 1 or data.rfind(b"\r", 0, -1) + 1
            if b'"' in data:
                end = _outside_quotes(data, end)
            if end:
                yield data[:end], share
            rest = data[end:]
            if len(rest) > _MAX_BLOCK_BYTES:
                raise InputError(_("A line never ends. Check the file's quotation marks."), "file")
        if rest:
            yield rest, 1.0

    def _with_few_lines(self) -> Iterator[tuple[bytes, float]]:
        """A line that is read on its own takes hundreds of bytes, however short it is."""
        for piece, share in self._in_utf8():
            size = len(piece) // (line_count(piece) // _BLOCK_LINES + 1) + 1
            for start in range(0, len(piece), size):
                yield piece[start : start + size], share

    def _in_utf8(self) -> Iterator[tuple[bytes, float]]:
        size = self.path.stat().st_size
        with self.path.open("rb") as file:
            piece = file.read(BLOCK_BYTES)
            encoding = stated_encoding(piece, self.encoding)
            decoder = codecs.getincrementaldecoder(encoding)() if encoding else None
            while piece:
                if decoder is None and not piece.isascii():
                    # The first text that is not ASCII settles the encoding.
                    piece += file.readline(BLOCK_BYTES)
                    decoder = codecs.getincrementaldecoder(self._inferred(piece))()
                try:
                    is_last = file.tell() >= size
                    piece = decoder.decode(piece, is_last).encode() if decoder else piece
                except UnicodeError as error:
                    raise InputError(
                        _(
                            "The file's encoding changes part of the way in: {error}. Set "
                            "{--encoding} to its code page.",
                            error=error,
                        ),
                        "encoding",
                    ) from None
                yield piece, file.tell() / size
                piece = file.read(BLOCK_BYTES)

    def _inferred(self, piece: bytes) -> str:
        encoding, warning = infer_encoding(piece)
        if warning and warning not in self.warnings:
            self.warnings.append(warning)
        return encoding
