"""A recorded ground motion: a PEER AT2 file, or columns of time and acceleration."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated, Self

from pydantic import Field, model_validator

from fragcat_catalog.errors import InputError, blaming, quoted
from fragcat_catalog.fields import NOT_BOOLEAN, Frozen, Name
from fragcat_catalog.formats.grids import MAX_ROWS, Cell, Grid, Line, cleaned, grids_of
from fragcat_catalog.formats.headings import (
    MAX_TITLE_ROWS,
    Heading,
    HeadingRow,
    heading_rows,
    only_one,
)
from fragcat_catalog.formats.numbers import is_number
from fragcat_catalog.formats.table_reader import ReadingOptions, table_under
from fragcat_catalog.measures import UnitSymbol
from fragcat_catalog.rounding import rounded
from fragcat_catalog.text import _, joined
from fragcat_catalog.units import parse_unit
from fragcat_catalog.validating import validated

MAX_SAMPLES = 200_000
STRONGEST_G = 10.0

_COLUMNS = ("time", "acceleration")
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[ED][+-]?\d+)?"
_AT2_SIZE = re.compile(
    rf"NPTS\s*=\s*(\d{{1,9}})[\s,]*DT\s*=\s*({_NUMBER})\s*(?:SEC|S\b|,|$)"
    rf"|^\s*(\d{{1,9}})\s+({_NUMBER})\s+NPTS\s*,\s*DT",
    re.IGNORECASE,
)
_AT2_UNIT = re.compile(r"UNITS\s+OF\s+([^\s.,]+)", re.IGNORECASE)
# In fixed-width files, a minus sign can touch the number before it.
_TOUCHING = re.compile(r"(?<=\d)(?=-)")
_SETTING = re.compile(r"[=:]|dt|step|points", re.IGNORECASE)
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


class MotionOptions(ReadingOptions):
    unit: UnitSymbol | None = None
    """The unit of the accelerations, such as g or gal, for motion files that do not state it."""


class Recording(Frozen):
    name: Name
    time_step: Annotated[float, Field(ge=1e-4, le=0.1), NOT_BOOLEAN]
    """The time between two samples, in seconds."""
    unit: UnitSymbol
    accelerations: Annotated[
        tuple[Annotated[float, Field(strict=True)], ...],
        Field(min_length=2, max_length=MAX_SAMPLES),
    ]

    @model_validator(mode="after")
    def _is_an_earthquake(self) -> Self:
        with blaming("unit"):
            to_g = parse_unit(self.unit).factor_to(parse_unit("g"))
        peak = to_g * max(map(abs, self.accelerations))
        if not 1e-6 <= peak <= STRONGEST_G:
            raise InputError(
                _(
                    "When it is read in {unit}, its peak is {peak:.3g} g, which no earthquake has. "
                    "Check the unit.",
                    unit=self.unit,
                    peak=peak,
                )
            )
        return self


def read_motion(data: bytes, name: str, options: MotionOptions) -> tuple[Recording, list[str]]:
    """The motion, and any warnings."""
    with blaming("motions", f"{name}: "):
        if not data.strip():
            raise InputError(_("The file is empty."))
        # An AT2 file's title is never used, so its code page does not matter.
        encoding = "latin-1" if _AT2_SIZE.search(data[:2000].decode("latin-1")) else None
        grids = grids_of(data, options.encoding or encoding, options.sheet)
        lines = re.split(r"\r\n|\r|\n", grids[0].text.rstrip("\x1a\0")) if grids else []
        header = next((at for at, line in enumerate(lines[:20]) if "NPTS" in line.upper()), None)
        warnings: list[str] = []
        if header is not None and not lines[header].lstrip().startswith("#"):
            step, unit, values = _at2(lines, header)
        else:
            step, unit, values, warnings = _two_columns(grids, lines, options)
        if not (unit := unit or options.unit):
            raise InputError(
                _(
                    "The file does not say what unit its accelerations are in. Set {--unit}, for "
                    "example to g or gal, or put the unit in a heading, as in 'acceleration (g)'."
                )
            )
        if len(values) > MAX_SAMPLES:
            raise InputError(_("A motion has at most {most:,} samples. Trim it.", most=MAX_SAMPLES))
        found = {"name": name, "time_step": step, "unit": unit, "accelerations": values}
        return validated(Recording, found), [joined(": ", [name, text]) for text in warnings]


def _symbol(unit: str) -> str:
    """Strong-motion files write units in capitals, and as in CM/SEC/SEC."""
    return re.sub("/s/s$", "/s2", re.sub(r"sec(ond)?s?", "s", unit.strip().lower()))


def _fortran(text: str) -> float:
    return float(text.upper().replace("D", "E"))


def _at2(lines: Sequence[str], header: int) -> tuple[float, str | None, list[float]]:
    size = _AT2_SIZE.search(lines[header][:200])
    if size is None:
        raise InputError(
            _("Line {line} should read like 'NPTS= 3930, DT= .0050 SEC'.", line=header + 1)
        )
    count, step = filter(None, size.groups())
    title = " ".join(lines[:header])
    if re.search(r"(VELOCITY|DISPLACEMENT)\s+TIME", title, re.IGNORECASE):
        raise InputError(_("This file holds velocities or displacements. Use the AT2 file."))
    stated = _AT2_UNIT.search(title)
    values = []
    for number, line in enumerate(lines[header + 1 :], header + 2):
        for word in _TOUCHING.sub(" ", line).split():
            if len(word) > 40 or not re.fullmatch(_NUMBER, word, re.IGNORECASE | re.ASCII):
                raise InputError(
                    _("Line {line}: {word} is not a number.", line=number, word=quoted(word))
                )
            values.append(_fortran(word))
    # Some files fill their last line with zeros.
    if not int(count) <= len(values) < int(count) + 8 or any(values[int(count) :]):
        raise InputError(
            _(
                "The header promises {promised:,} values, but {found:,} follow.",
                promised=int(count),
                found=len(values),
            )
        )
    return _fortran(step), _symbol(stated[1]) if stated else None, values[: int(count)]


def _is_a_pair(cells: Sequence[Cell]) -> bool:
    filled = [cell for cell in map(cleaned, cells) if cell != ""]
    return len(filled) == 2 and all(map(is_number, filled)) and is_number(cleaned(cells[0]))


def _dimension(text: str) -> str | None:
    with suppress(InputError):
        return parse_unit(_symbol(text)).dimension
    return None


def _headed(lines: list[Line], first: int, warning: str | None) -> HeadingRow:
    """Two columns under a heading of any words, or under none. Only its units are read."""
    # A first row with one bad value must be reported, and not pass for a heading.
    cells = [*map(cleaned, lines[first - 1][1])] if first else []
    if len(cells) == 2 and any(map(is_number, cells)) and not _SETTING.search(str(cells[0])):
        first -= 1
    above = (" ".join(map(str, cells)).strip() for __, cells in reversed(lines[:first]))
    heading = next(filter(None, above), "")[:300]
    units = {_dimension(text): text for text in _BRACKETED.findall(heading)}
    if other := units.get("velocity") or units.get("length"):
        raise InputError(_("A column is in {unit}, but accelerations are needed.", unit=other))
    if re.search(r"\bperiod|\bfreq", heading, re.IGNORECASE):
        raise InputError(_("This looks like a spectrum, but a time history is needed."))
    grid = Grid([(0, [*_COLUMNS]), *lines[first:]], warning=warning)
    return HeadingRow(grid, 0, [Heading(name, units.get(name), name) for name in _COLUMNS])


def _heading(grids: list[Grid], text_lines: Sequence[str], options: MotionOptions) -> HeadingRow:
    if named := heading_rows(grids, set(_COLUMNS).issubset, options.renames):
        return only_one(named)
    if grids and grids[0].delimiter:
        spaced: list[Line] = [
            (number, [line] if line.lstrip().startswith("#") else [*line.split()])
            for number, line in enumerate(text_lines[: MAX_ROWS + 1], 1)
        ]
        grids = [*grids, Grid(spaced, warning=grids[0].warning)]
    found = []
    for grid in grids:
        pairs = [_is_a_pair(cells) for __, cells in grid.start[: 4 * MAX_TITLE_ROWS]]
        if any(pairs[:MAX_TITLE_ROWS]):
            found.append((sum(pairs), pairs.index(True), grid))
    if not found:
        raise InputError(
            _(
                "This is neither a PEER AT2 file nor two columns of time and acceleration. In a "
                "wider table, head those two columns 'time' and 'acceleration'."
            )
        )
    if len(found) > 1 and found[0][2].sheet:
        raise InputError(_("Several sheets hold a motion. Set {--sheet} to one of them."))
    __, first, grid = max(found, key=lambda reading: reading[0])
    return _headed(grid.lines(), first, grid.warning)


def _two_columns(
    grids: list[Grid], text_lines: Sequence[str], options: MotionOptions
) -> tuple[float, str | None, list[float], list[str]]:
    table = table_under(_heading(grids, text_lines, options), _COLUMNS, options)
    times, values = ([table.number(row, name) or 0.0 for row in table.rows] for name in _COLUMNS)
    table.raise_faults()
    if len(times) < 2 or not 0 < times[-1] - times[0] < math.inf:
        raise InputError(_("The first column must hold times that rise."))
    step = (times[-1] - times[0]) / (len(times) - 1)
    # Printed times are rounded, so they may be a little off.
    if any(abs(time - times[0] - at * step) > 0.2 * step for at, time in enumerate(times)):
        at = max(range(1, len(times)), key=lambda at: abs(times[at] - times[at - 1] - step))
        raise InputError(
            _(
                "Line {line}: the times must be evenly spaced, but {later:g} follows {earlier:g}.",
                line=table.rows[at].line,
                later=times[at],
                earlier=times[at - 1],
            )
        )
    to_seconds = parse_unit(_symbol(table.units["time"] or "s")).factor_to(parse_unit("s"))
    unit = _symbol(table.units["acceleration"] or "") or None
    return rounded(step * to_seconds, 9), unit, values, table.warnings
