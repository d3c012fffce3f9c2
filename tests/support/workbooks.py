"""Workbooks that openpyxl writes, changed where Excel or another program would write otherwise."""

import io
import zipfile

import openpyxl


def workbook(*sheets, formats=(), replace=(), shared=()):
    """A sheet is a list of rows, or a dict of cells. `replace` changes the XML of every part.

    A cell that says `shared 0` becomes the first of the `shared` texts, as Excel keeps them.
    """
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
    replace = dict(replace)
    for at in range(len(shared)):
        replace[f'"inlineStr"><is><t>shared {at}</t></is>'] = f'"s"><v>{at}</v>'
    if shared:
        replace['theme" Target="theme/theme1.xml'] = 'sharedStrings" Target="texts.xml'
    unused = set(replace)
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
        target.writestr(
            "xl/texts.xml", f"<sst>{''.join(f'<si><t>{t}</t></si>' for t in shared)}</sst>"
        )
    assert not unused
    return changed.getvalue()
