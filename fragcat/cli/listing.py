"""Search results in the terminal: a line for each curve record, in columns."""

import shutil
import sys

from rich.cells import cell_len

from fragcat.cli.printing import print_line
from fragcat_catalog.search.request import SearchItem
from fragcat_webui.features.records.listing import Line, Listing
from fragcat_webui.features.records.sketches import text_sketch

_LONGEST_ALIGNED = 40


def print_listing(listing: Listing) -> None:
    """A name goes at the end of its line if the terminal is wide enough, and otherwise under it."""
    columns = ["Medians in", "/".join(listing.headings), "β", "Curve"] if listing.has_curves else []
    rows = [(["Id", *(columns or ["Measure"])], "Name")]
    for entry in listing.entries:
        item = entry.item
        name = f"{item.name} (and {item.variants:,} variants)" if item.variants else item.name
        if item.limit_states:
            rows.append(([item.id, *_cells(entry.lines[0])], name))
        else:
            rows.append(([item.id, *filter(None, [_measure(item)])], name))
            rows += [([f"  {line.item.id}", *_cells(line)], "") for line in entry.lines]
    widths = [0] * len(rows[0][0])
    for cells, _name in rows:
        for at, size in enumerate(map(cell_len, cells)):
            widths[at] = max(widths[at], size if size <= _LONGEST_ALIGNED else 0)
    room = shutil.get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize
    print_line()
    for number, (cells, name) in enumerate(rows):
        text = "".join(
            c + " " * max(w + 2 - cell_len(c), 2) for c, w in zip(cells, widths, strict=False)
        )
        if cell_len(text + name) <= room or not name:
            print_line((text + name).rstrip(), "" if number else "bold")
        else:
            print_line(text.rstrip(), "" if number else "bold")
            if number:
                print_line(f"    {name}", "dim")


def _measure(item: SearchItem) -> str:
    return f"{item.measure} ({item.unit})" if item.measure else ""


def _cells(line: Line) -> list[str]:
    named = ", ".join(f"{state} {median}" for state, median in line.named_medians)
    medians = " ".join(f"{one or '–':>6}" for one in line.medians) if line.medians else named
    betas = line.shared_beta or " ".join(line.betas.values())
    return [_measure(line.item), medians, betas, text_sketch(line)]
