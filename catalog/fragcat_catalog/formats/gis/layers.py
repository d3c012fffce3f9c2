"""What the reader of each GIS format hands on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import pyarrow as pa

from fragcat_catalog.formats.gis.coordinates import Floats

BATCH_ROWS = 65_536


@dataclass(frozen=True)
class Batch:
    attributes: dict[str, pa.Array]
    centres: Floats
    """A row per feature: x, y and its width, in the file's units. NaN if it has no geometry."""


@dataclass
class Layer:
    batches: Iterator[Batch] = field(default_factory=lambda: iter(()))
    system: str | None = None
    """As the file states it. GeoJSON may do so after its last feature."""
    warnings: Sequence[str] = ()
