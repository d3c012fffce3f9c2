"""Workbooks that openpyxl writes, changed where Excel or another program would write otherwise."""

import io
import zipfile

import openpyxl


def workbook(*sheets, formats=(), replace=()):
    """A sheet is a list of rows, or a dict of cells. `replace` changes the XML of every part."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for content in sheets:
        sheet = book.create_sheet()
        for row in content:
            if isinstance(content, dict):
                sheet[row] = content[row]
            else:
                sheet.append(row)
        for place, code in dict(formats).items():
            sheet[place].number_format = code
    book.save(plain := io.BytesIO())
    unused = set(replace := dict(replace))
    with (
        zipfile.ZipFile(plain) as source,
        zipfile.ZipFile(changed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in source.namelist():
            text = source.read(name).decode().replace(" />", "/>").replace("<v></v>", "<v/>")
            for old, new in replace.items():
                unused -= {old} if old in text else set()
                text = text.replace(old, new)
            target.writestr(name, text)
    assert not unused
    return changed.getvalue()
