"""A sweep's figures against the first key that varies."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...results.sweep_table import LABELS, Row, as_text, leading_figures
from ...scenarios.operations.variations import as_numbers
from . import save
from .style import STYLE

_MOST_PANELS, _MOST_NAMED_LINES = 12, 16


def save_sweep(
    usual: Path, name: str, axes: Mapping[str, list[object]], rows: Sequence[Row]
) -> Path | None:
    """Returns where it went, or None if no case has figures."""
    figures = leading_figures(axes, rows)[:_MOST_PANELS]
    with matplotlib.rc_context(STYLE):
        return save(sweep_page(name, axes, rows, figures), usual) if figures else None


def sweep_page(
    name: str, axes: Mapping[str, list[object]], rows: Sequence[Row], figures: Sequence[str]
) -> Figure:
    """A line for each combination of the other keys, through the mean over the seeds."""
    across, *others = [k for k, v in axes.items() if len(v) > 1 and k != "seed"] or ["seed"]
    texts = [as_text(value) for value in axes[across]]
    numbers, unit = as_numbers(axes[across]) or ([], "")
    positions = dict(zip(texts, numbers or range(len(texts)), strict=True))
    lines: dict[str, list[tuple[float, Row]]] = defaultdict(list)
    for row in rows:
        label = ", ".join(as_text(row[key]) for key in others)
        lines[label].append((positions[as_text(row[across])], row))
    colours = [f"C{k}" for k in range(len(lines))]
    shades: Any = matplotlib.colormaps["viridis"](np.linspace(0, 0.9, len(lines)))
    colours = colours if len(lines) <= 10 else list(shades)

    columns = min(len(figures), 2 if len(figures) <= 4 else 4)
    height = -(-len(figures) // columns)
    page = Figure(figsize=(max(3.6 * columns, 9), 2.9 * height + 1.2), layout="constrained")
    for number, figure in enumerate(figures, 1):
        panel = page.add_subplot(height, columns, number)
        for points, colour in zip(lines.values(), colours, strict=True):
            _draw(panel, [(x, row.get(figure, np.nan)) for x, row in points], colour)
        panel.set_title(LABELS.get(figure, figure))
        panel.set_xlabel(f"{across} [{unit}]" if unit else across)
        if not numbers:
            panel.set_xticks(range(len(texts)), [text[:24] for text in texts], rotation=20)
        elif all(number.is_integer() for number in numbers) and len(numbers) <= 8:
            panel.set_xticks(numbers)
    if others:
        keyed = [
            Line2D([], [], color=c, linewidth=2, label=f" {k[:40]}")
            for k, c in zip(lines, colours, strict=True)
        ]
        shown = keyed[:: -(-len(keyed) // _MOST_NAMED_LINES)]
        page.legend(handles=shown, title=", ".join(others), loc="outside lower center", ncols=6)
    title = f"{name}: {len(rows)} cases"
    if missing := sum(row["status"] != "complete" for row in rows):
        title += f", of which {missing} failed and are left out"
    if across != "seed" and len(axes["seed"]) > 1:
        title += f"; lines are means over {len(axes['seed'])} seeds"
    page.suptitle(title, fontweight="bold")
    return page


def _draw(panel: Axes, points: Sequence[tuple[float, float]], colour: Any) -> None:
    x, y = np.array(points, float).T
    places, known = np.unique(x), np.isfinite(y)
    means = [y[at].mean() if (at := known & (x == place)).any() else np.nan for place in places]
    panel.plot(places, means, color=colour, linewidth=1.4)
    panel.plot(x, y, ".", color=colour, markersize=5, alpha=0.6)
