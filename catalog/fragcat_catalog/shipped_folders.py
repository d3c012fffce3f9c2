"""The folders that a wheel holds inside a package, and a checkout holds at its top."""

from pathlib import Path

_PACKAGE = Path(__file__).parent


def shipped_folder(name: str, in_a_wheel: Path | None = None) -> Path:
    packaged = in_a_wheel or _PACKAGE / name
    return packaged if packaged.is_dir() else _PACKAGE.parents[1] / name
