"""The formats that records can be written in."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from fragcat_catalog.formats.incore.writing import write_incore
from fragcat_catalog.formats.openquake.writing import write_nrml
from fragcat_catalog.formats.output import Output
from fragcat_catalog.formats.own_json import write_json
from fragcat_catalog.formats.pelicun.writing import write_pelicun
from fragcat_catalog.formats.plain.writing import write_csv, write_xlsx
from fragcat_catalog.records import Record
from fragcat_catalog.revision import Revision


@dataclass(frozen=True)
class Format:
    label: str
    write: Callable[[Iterable[Revision[Record]], Output], None]
    is_for_calculating: bool = False
    """Another program will evaluate the curves, by rules of its own."""
    seconds_per_record: float = 0.001
    """Roughly, for one core."""


FORMATS = {
    "json": Format("fragcat JSON, which holds everything", write_json),
    "csv": Format("CSV table", write_csv),
    "xlsx": Format("Excel workbook", write_xlsx, seconds_per_record=0.006),
    "nrml": Format("OpenQuake NRML 0.5", write_nrml, True, 0.006),
    "pelicun": Format("pelicun CSV and JSON", write_pelicun, True, 0.003),
    "incore": Format("IN-CORE fragility set", write_incore, True, 0.003),
}
