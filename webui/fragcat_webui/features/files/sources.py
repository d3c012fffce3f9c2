"""Uploads as the source of an import."""

from collections.abc import Sequence

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.documents import is_json
from fragcat_catalog.formats.source import ImportOptions, Source
from fragcat_catalog.formats.table_reader import read_file
from fragcat_catalog.text import _
from fragcat_webui.work.uploads import Upload


def source_of(uploads: Sequence[Upload], options: ImportOptions) -> Source:
    """One file, or a pelicun table and its metadata."""
    if not uploads:
        raise InputError(_("Choose a file, or paste a table."), "file")
    tables = (
        uploads
        if len(uploads) == 1
        else [u for u in uploads if not is_json(read_file(u.path, 2000))]
    )
    if len(tables) != 1 or len(uploads) > 2:
        raise InputError(_("Import one file at a time, or a pelicun table with its JSON."), "file")
    metadata = next((upload.path for upload in uploads if upload is not tables[0]), None)
    return Source(tables[0].path, tables[0].name, options, metadata)
