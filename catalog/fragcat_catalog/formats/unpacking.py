"""A packed file is read as what it holds: gzip, or a zip archive of one file."""

import gzip
import io
import lzma
import re
import shutil
import tempfile
import weakref
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from fragcat_catalog.errors import InputError, NoRoomError, is_out_of_room
from fragcat_catalog.text import _

GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
MAX_UNPACKED_BYTES = 4 * 1024**3
MAX_PACKING_RATIO = 200
_ANY_RATIO_BYTES = 16 * 1024**2
# zipfile raises a RuntimeError for a password, and for a method of packing that it lacks.
_DAMAGE = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


class TemporaryPath(type(Path())):  # type: ignore[misc]
    """Its folder is removed when nothing refers to this object any more."""


def plain_name(name: str) -> str:
    """`stock.csv` for `stock.csv.gz`."""
    return re.sub(r"(?i)(?<=.)\.(gz|zip)$", "", name)


def members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """Its files, without the hidden ones that macOS adds."""
    hidden = re.compile(r"(^|/)(__MACOSX/|\._|\.DS_Store$)")
    return [one for one in archive.infolist() if not (one.is_dir() or hidden.search(one.filename))]


def most_unpacked(packed_bytes: int) -> int:
    """Whatever a reader makes of a file, it stays in proportion to the file's size."""
    return max(MAX_PACKING_RATIO * packed_bytes, _ANY_RATIO_BYTES)


def require_room(unpacked_bytes: int, packed_bytes: int) -> None:
    most = min(most_unpacked(packed_bytes), MAX_UNPACKED_BYTES)
    if unpacked_bytes > most:
        raise InputError(
            _(
                "The file unpacks to more than {most:,} MB, the limit for a packed file of its "
                "size. Unpack it yourself, and give what it holds.",
                most=most >> 20,
            ),
            "file",
        )


@contextmanager
def unpacking() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        if is_out_of_room(error):
            raise NoRoomError from None
        raise InputError(
            _("The packed file is damaged, cut short or locked: {error}", error=error), "file"
        ) from None


class _Bounded(io.RawIOBase):
    def __init__(self, stream: IO[bytes] | gzip.GzipFile, packed_bytes: int) -> None:
        self._stream, self._packed_bytes, self._position = stream, packed_bytes, 0

    def readable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def readinto(self, buffer: Any) -> int:
        with unpacking():
            data = self._stream.read(len(buffer))
        self._position += len(data)
        require_room(self._position, self._packed_bytes)
        buffer[: len(data)] = data
        return len(data)


@contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    """As `path.open("rb")`. What was packed is not seekable."""
    with ExitStack() as stack:
        file = stack.enter_context(path.open("rb"))
        start = file.peek(4)
        inner: IO[bytes] | gzip.GzipFile | None = None
        if start.startswith(GZIP):
            inner = stack.enter_context(gzip.GzipFile(fileobj=file))
        elif start.startswith(ZIP) and file.seekable() and zipfile.is_zipfile(path):
            with unpacking():
                archive = stack.enter_context(zipfile.ZipFile(path))
                # A workbook is a zip archive too, and its parts are in xl/.
                if len(held := members(archive)) == 1 and not held[0].filename.startswith("xl/"):
                    inner = stack.enter_context(archive.open(held[0]))
        yield file if inner is None else io.BufferedReader(_Bounded(inner, path.stat().st_size))


def unpacked(path: Path) -> Path:
    """The path itself, or a copy of what it holds, which lasts as long as the result is kept."""
    if not path.is_file():
        return path
    with opened(path) as file:
        if file.seekable():
            return path
        folder = tempfile.mkdtemp(prefix="fragcat-")
        copy: Path = TemporaryPath(folder, plain_name(path.name))
        weakref.finalize(copy, shutil.rmtree, folder, ignore_errors=True)
        with unpacking(), copy.open("wb") as target:
            shutil.copyfileobj(file, target, 1024**2)
    return copy
