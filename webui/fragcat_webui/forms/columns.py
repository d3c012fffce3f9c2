"""Saying what each column of an uploaded table holds."""

from collections.abc import Sequence
from contextlib import suppress
from hashlib import sha256
from typing import Any

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.table_reader import ReadingOptions
from fragcat_catalog.text import _, field_name
from fragcat_catalog.validating import validated
from fragcat_webui.forms.fields import Arguments, Field, Option, Select
from fragcat_webui.forms.pasting import editable_text
from fragcat_webui.work.uploads import Upload, uploads_in

_MAX_COLUMNS = 200
_LEAVE_OUT = "ignored"


def column_prefix(upload: Upload) -> str:
    """Choices never carry over to another file, but pasted text keeps them with its first line."""
    text = editable_text(upload)
    key = (
        upload.token
        if text is None
        else sha256(text.strip().partition("\n")[0].strip().encode()).hexdigest()
    )
    return f"column-{key[:8]}-"


def column_fields(arguments: Arguments, field: str, meanings: Sequence[str]) -> list[Field]:
    """A list for each heading. There are none if the upload is not a table."""
    from fragcat_catalog.formats.columns import open_table

    choices = [Option(name, field_name(name)) for name in meanings]
    choices.append(Option(_LEAVE_OUT, _("leave it out")))
    with suppress(InputError):
        reading = {name: v for name in ("encoding", "sheet") if (v := arguments.get(name))}
        for upload in uploads_in(arguments, field)[:1]:
            headings = open_table(upload.path, (), validated(ReadingOptions, reading)).written
            return [
                Select(
                    column_prefix(upload) + heading,
                    heading,
                    lambda: choices,
                    blank=_("as it is headed"),
                )
                for heading in headings.values()
                if 1 < len(headings) <= _MAX_COLUMNS
            ]
    return []


def column_choices(arguments: Arguments, field: str) -> dict[str, Any]:
    """As the `column` option."""
    renames = [
        f"{name.removeprefix(prefix)}={meaning}"
        for prefix in map(column_prefix, uploads_in(arguments, field)[:1])
        for name, meaning in arguments.items()
        if name.startswith(prefix) and meaning
    ]
    return {"column": renames} if renames else {}
