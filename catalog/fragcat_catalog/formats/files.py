"""Writing several files as one: all of them, or none."""

import io
import os
import shutil
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from fragcat_catalog.errors import InputError
from fragcat_catalog.text import _


@contextmanager
def put_in_place(paths: Sequence[Path], *protected: str | Path) -> Iterator[dict[Path, Path]]:
    """Gives a place to write each file. They take their names only if the block ends well.

    The paths are in one folder. None of them may be one of the `protected` files.
    """
    try:
        for path in paths:
            if path.is_dir():
                raise InputError(_("{path} is a folder. Name a file.", path=path), "out")
            if path.exists() and any(Path(p).exists() and path.samefile(p) for p in protected):
                raise InputError(
                    _("{path} is the catalog or an input. Name another file.", path=path), "out"
                )
        with tempfile.TemporaryDirectory(dir=paths[0].parent, prefix=".fragcat-") as folder:
            partial = {path: Path(folder, path.name) for path in paths}
            yield partial
            if len(paths) > 1:
                _exchange(partial)
            else:
                partial[paths[0]].replace(paths[0])
    except OSError as error:
        raise _unwritable(paths[0], error) from None


def _exchange(new: dict[Path, Path]) -> None:
    """All old files leave before any new one comes, so that not even a crash leaves a mixture."""
    path = next(iter(new))
    aside = Path(tempfile.mkdtemp(dir=path.parent, prefix="fragcat-earlier-"))
    begun = []
    try:
        for path in filter(os.path.lexists, new):
            path.rename(aside / path.name)  # This is what fails while Excel has the file open.
        for path, partial in new.items():
            begun.append(path)
            partial.replace(path)
    except BaseException as error:
        _put_back(aside, begun)
        if not isinstance(error, OSError):
            raise
        advice = _("No file was changed. If another program has it open, close it there.")
        raise InputError(str(_unwritable(path, error)) + " " + advice, "out") from None
    shutil.rmtree(aside, ignore_errors=True)


def _put_back(aside: Path, begun: Sequence[Path]) -> None:
    try:
        for path in begun:
            path.unlink(missing_ok=True)
        for old in list(aside.iterdir()):
            old.rename(aside.parent / old.name)
        aside.rmdir()
    except OSError:
        raise InputError(
            _("The files could not be replaced. The earlier ones are in {folder}.", folder=aside),
            "out",
        ) from None


def zipped(files: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return packed.getvalue()


def write_new(files: dict[Path, bytes]) -> Sequence[Path]:
    """Nothing is written over, since a plan may hold someone's results by now."""
    begun: list[Path] = []
    try:
        if taken := next((path for path in files if path.exists()), None):
            raise InputError(
                _("{path} exists already. Remove it, or choose another name.", path=taken), "out"
            )
        for path, data in files.items():
            begun.append(path)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
    except BaseException as error:
        for path in begun:  # Half of them would be taken for the whole, and block the next try.
            with suppress(OSError):
                path.unlink()
        if not isinstance(error, OSError):
            raise
        raise _unwritable(error.filename or begun[-1], error) from None
    return list(files)


def _unwritable(path: Path | str, error: OSError) -> InputError:
    cause = error.strerror or error
    return InputError(_("Cannot write {path}: {cause}.", path=path, cause=cause), "out")
