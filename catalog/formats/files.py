"""Writing files so that a reader never sees half of one."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from catalog.errors import InputError


@contextmanager
def put_in_place(paths: Sequence[Path], *protected: str | Path) -> Iterator[dict[Path, Path]]:
    """Gives a place to write each file. They take their names only if the block ends well.

    The paths are in one folder. None of them may be one of the `protected` files.
    """
    try:
        for path in paths:
            if path.is_dir():
                raise InputError(f"{path} is a folder. Name a file.", "out")
            if path.exists() and any(Path(p).exists() and path.samefile(p) for p in protected):
                raise InputError(f"{path} is the catalog or an input. Name another file.", "out")
        with tempfile.TemporaryDirectory(dir=paths[0].parent, prefix=".fragcat-") as folder:
            partial = {path: Path(folder, path.name) for path in paths}
            yield partial
            for path in reversed(paths):
                partial[path].replace(path)
    except OSError as error:
        raise InputError(f"Cannot write {paths[0]}: {error.strerror or error}.", "out") from None
