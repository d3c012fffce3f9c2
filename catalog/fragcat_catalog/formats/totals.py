"""A row of totals under a table would count as one more record, asset or observation."""

from collections.abc import Collection, Sequence

from fragcat_catalog.errors import InputError, quoted
from fragcat_catalog.formats.faults import fault_at
from fragcat_catalog.formats.grids import Line, cleaned
from fragcat_catalog.text import _, coded

SUMS = (
    "total",
    "totals",
    "grandtotal",
    "subtotal",
    "sum",
    "totale",
    "합계",
    "총계",
    "총합계",
    "소계",
    "계",
)
MEANS = ("mean", "average", "평균")
_LAST_ROWS = 5


def require_no_totals(rows: Sequence[Line], words: Collection[str]) -> None:
    """`rows` end where the table does. A label on several rows is a category's name."""
    labels = {line: label for line, cells in rows if (label := _label(cells))}
    keys = ["".join(label.casefold().split()).rstrip(":") for label in labels.values()]
    for (line, label), key in list(zip(labels.items(), keys, strict=True))[1:][-_LAST_ROWS:]:
        if key in words and keys.count(key) == 1:
            fault = _(
                "{label} seems to sum up the rows above it. Remove that row, and any subtotals. "
                "If it is a row of data, give it another name.",
                label=quoted(label),
            )
            raise InputError(coded("row-of-totals", fault_at(line, None, fault)), "file")


def _label(cells: Sequence[str | float]) -> str:
    return str(next((cell for cell in map(cleaned, cells) if cell != ""), ""))
