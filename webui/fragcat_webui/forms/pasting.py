"""Pasted text goes back into its box, so that one wrong cell can be corrected there."""

from werkzeug.datastructures import MultiDict

from fragcat_catalog.errors import InputError
from fragcat_webui.forms.fields import Arguments
from fragcat_webui.work.uploads import PASTED_NAME, Upload, uploads_in

_LARGEST_EDITABLE_BYTES = 100_000


def editable_text(upload: Upload) -> str | None:
    if upload.name != PASTED_NAME or upload.path.stat().st_size >= _LARGEST_EDITABLE_BYTES:
        return None
    try:
        return upload.path.read_bytes().decode()
    except UnicodeDecodeError:  # A file that happens to have that name.
        return None


def with_pasted_text(arguments: Arguments, field: str) -> Arguments:
    """The text takes the place of the kept upload."""
    try:
        texts = [*map(editable_text, uploads_in(arguments, field))]
    except InputError:
        return arguments
    if len(texts) != 1 or texts[0] is None:
        return arguments
    shown = MultiDict(arguments)
    del shown[field]
    shown[f"{field}_pasted"] = texts[0]
    return shown
