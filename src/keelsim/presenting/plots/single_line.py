"""Drawing a single-line diagram."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from textwrap import wrap

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from ...scenarios.vessel.single_line import Bar, Link, Symbol
from .style import STYLE

_GAP, _RADIUS, _ROW = 1.0, 0.24, 0.45
_A_PAGE = 12.5
"""The width, in symbols, that can still be read across a printed page."""


def in_rows(bars: Sequence[Bar]) -> Iterator[list[Bar]]:
    """Yield the bars in groups that each fit across a page."""
    row: list[Bar] = []
    for bar in bars:
        if row and sum(_width(x) + _GAP for x in row) + _width(bar) > _A_PAGE:
            yield row
            row = []
        row.append(bar)
    yield from [row] if row else []


def _width(bar: Bar) -> float:
    return max(len(bar.sources), len(bar.users), 1) + 0.6


@matplotlib.rc_context(STYLE)
def draw_single_line(title: str, bars: Sequence[Bar], links: Sequence[Link]) -> Figure:
    """A link to a bar that is not among these ends in that bar's name."""
    widths = list(map(_width, bars))
    lefts = [0.0, *accumulate(width + _GAP for width in widths)]
    spans = {bar.name: (x, x + w) for bar, x, w in zip(bars, lefts, widths, strict=False)}
    order = [bar.name for bar in bars]
    links = [link for link in links if spans.keys() & set(link.ends)]
    far = [
        k
        for k in links
        if k.converter
        or not spans.keys() >= set(k.ends)
        or abs(order.index(k.ends[0]) - order.index(k.ends[1])) > 1
    ]
    bottom = -1.9 - _ROW * len(far)
    figure = Figure(figsize=(max(0.95 * lefts[-1], 7.5), 0.95 * (2.6 - bottom)))
    axes = figure.add_axes((0.01, 0.06, 0.98, 0.86))
    axes.set(xlim=(-0.5, lefts[-1] - 0.5), ylim=(bottom, 1.8), aspect="equal")
    axes.set_axis_off()
    for bar in bars:
        left, right = spans[bar.name]
        colour = "C1" if bar.mechanical else "C0"
        axes.plot([left, right], [0, 0], color=colour, linewidth=5, solid_capstyle="butt")
        axes.text(left, 1.7, f"{bar.name[:24]}: {bar.rating}", color=colour, fontweight="bold")
        for side, units in ((1, bar.sources), (-1, bar.users)):
            for number, unit in enumerate(units):
                _unit(axes, (left + right - len(units) + 1) / 2 + number, side, unit)
    for link in links:
        first, *second = sorted(spans[name] for name in link.ends if name in spans)
        y = -1.9 - _ROW * far.index(link) if link in far else 0.0
        inset = 0.05 + 0.07 * (far.index(link) % 5) if y else 0.0
        start, end = first[1] - inset, second[0][0] + inset if second else first[1] - 1.6
        axes.plot([start, start, end, end], [0, y, y, 0 if second else y], color="0.2", zorder=1)
        for other in set(link.ends) - spans.keys():
            axes.text(end - 0.05, y, f"to {other[:24]}", ha="right", va="center", color="C0")
        fill, middle = "0.2" if link.closed else "white", (start + end) / 2
        label = link.name[:18]
        if converter := link.converter:
            box = {"facecolor": "white", "edgecolor": "0.2", "pad": 1.5}
            axes.text(middle, y, converter.letters, ha="center", va="center", fontsize=7, bbox=box)
            label = f"{link.name[:24]}, {converter.rating}"
        else:
            axes.plot(middle, y, "s", color="0.2", markerfacecolor=fill, markersize=8)
        axes.text(middle, y + 0.15, label, ha="center", fontsize=7)
    figure.text(0.01, 0.95, title, fontsize=11, fontweight="bold")
    symbols = [x for bar in bars for x in (*bar.sources, *bar.users)]
    symbols += [link.converter for link in links if link.converter]
    key = dict.fromkeys(f"{x.letters} {x.title}" for x in symbols)
    figure.text(0.01, 0.015, "   ".join(key), color="0.35", fontsize=7.5)
    return figure


def _unit(axes: Axes, x: float, side: int, unit: Symbol) -> None:
    axes.plot([x, x], [0, side * (0.8 - _RADIUS)], color="0.2", zorder=1)
    axes.add_patch(Circle((x, side * 0.8), _RADIUS, fill=False, color="0.2"))
    axes.text(x, side * 0.8, unit.letters, ha="center", va="center")
    name = unit.name if len(unit.name) <= 15 else unit.name.replace("_", "_ ")
    lines = [line.replace("_ ", "_") for line in wrap(name, 15, max_lines=3, placeholder="…")]
    label = "\n".join([*lines, unit.rating])
    axes.text(x, side * 1.12, label, ha="center", va="bottom" if side > 0 else "top", fontsize=7.5)
