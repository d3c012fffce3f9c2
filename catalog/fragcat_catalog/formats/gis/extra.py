"""The libraries of the `gis` extra, which are loaded only for a file that needs them."""

from importlib import import_module
from typing import Any

from fragcat_catalog.errors import InputError
from fragcat_catalog.text import _


def gis_library(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise InputError(
            _(
                'Reading this file needs {library}. Run pip install ".[gis]" in the fragcat '
                "folder.",
                library=name,
            ),
            "file",
        ) from None
