"""Doubts about a class rule that only the catalog can raise."""

from fragcat_catalog.errors import NotFoundError, first_few
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import ClassRule, Record
from fragcat_catalog.text import _
from fragcat_compute.queries.class_rules.class_names import ClassNames


def unknown_classes(reader: Reader, record: Record) -> list[str]:
    if not isinstance(record, ClassRule):
        return []
    names = ClassNames(reader.all_of_kind("building class"))
    unknown = []
    for name in record.class_names:
        try:
            if not names.meant_by(name, record.scheme)[0]:
                reader.get(name)
        except NotFoundError:
            unknown.append(name)
    said = _(
        "The rows name classes that are not in the catalog: {names}.", names=first_few(unknown, 5)
    )
    return [said] if unknown else []
