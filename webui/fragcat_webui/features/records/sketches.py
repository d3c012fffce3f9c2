"""The small pictures of curves in a list, as SVG and as characters."""

from functools import lru_cache
from itertools import pairwise

from markupsafe import Markup

from fragcat_catalog.search.outlines import Points
from fragcat_webui.features.records.listing import Line

_WIDTH, _HEIGHT = 72, 22
_BLOCKS = "▁▂▃▄▅▆▇█"


def svg_sketch(line: Line) -> Markup:
    """The numbers beside it say the same, so a screen reader skips it."""
    return _svg(line.curves, *line.span)


@lru_cache(maxsize=1024)
def _svg(curves: tuple[Points, ...], start: float, end: float) -> Markup:
    drawn = ""
    for points in curves:
        # A curve that has risen to the top runs on to the edge.
        whole = [*points, (end, 1)] if points[-1][0] < end and points[-1][1] > 0.99 else points
        shares = [(min((x - start) / (end - start), 99), y) for x, y in whole]
        pixels = " ".join([f"{x * _WIDTH:.1f},{21 - 20 * y:.1f}" for x, y in shares])
        drawn += f'<polyline points="{pixels}"/>'
    svg = f'<svg class="sketch" viewBox="0 0 {_WIDTH} {_HEIGHT}" aria-hidden="true">{drawn}</svg>'
    return Markup(svg if drawn else "")


def text_sketch(line: Line) -> str:
    """The most severe state's curve."""
    curves, count = line.curves, len(_BLOCKS)
    if not curves:
        return ""
    start, end = line.span
    values = (_value(curves[-1], start + (end - start) * (at + 0.5) / count) for at in range(count))
    return "".join(_BLOCKS[min(int(value * count), count - 1)] for value in values)


def _value(points: Points, at: float) -> float:
    for (x0, y0), (x1, y1) in pairwise(points):
        if x0 <= at < x1:
            return y0 + (y1 - y0) * (at - x0) / (x1 - x0)
    return points[0][1] if at < points[0][0] else points[-1][1]
