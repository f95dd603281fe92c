"""The plots of a sizing."""

from collections.abc import Callable, Sequence

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...components.contract.units import convert, si_unit
from ...scenarios.analyses.sizing.axes import Axis
from ...scenarios.analyses.sizing.figures import DesignFigures, SizingFigures
from .style import STYLE

_BEST = {"marker": "*", "markersize": 14, "color": "C3", "linestyle": "", "zorder": 5}


@matplotlib.rc_context(STYLE)
def sizing_plots(found: SizingFigures, axes: Sequence[Axis]) -> dict[str, Figure]:
    varied = [axis for axis in axes if axis.values[1:]]
    plots = {"designs": _designs(found, varied)} if varied else {}
    if found.best and varied:
        plots |= {"cost-and-co2": _cost_and_co2(found), "prices": _prices(found, varied)}
    return plots


def _in_unit(axis: Axis, value: float) -> float:
    return float(convert(value, si_unit(axis.unit), axis.unit))


def _named(axis: Axis) -> str:
    return axis.label + f" [{axis.unit}]" * (axis.unit != "1")


def _cost_label(found: SizingFigures) -> str:
    return f"cost over {found.years} years [thousand {found.currency}]".replace(" ]", "]")


def _cost(design: DesignFigures) -> float:
    return (design.lifetime_cost or design.rejected_cost or 0.0) / 1e3


def _draw(
    panel: Axes, found: SizingFigures, x: Callable[[DesignFigures], float],
    y: Callable[[DesignFigures], float], unfit: bool = False,
) -> None:  # fmt: skip
    """Draw each design as what it is: one that will do, one that failed, and the best."""
    kinds = {
        "cannot do the duty": ([k for k in found.designs if unfit and not k.costs], "x", "0.65"),
        "can do the duty": ([k for k in found.designs if k.lifetime_cost is not None], "o", "C0"),
        "failed in time": ([k for k in found.designs if k.rejected_cost is not None], "x", "C1"),
    }
    for label, (designs, marker, colour) in kinds.items():
        if designs:
            points = [*map(x, designs)], [*map(y, designs)]
            panel.plot(*points, marker, color=colour, markersize=4, alpha=0.75, label=label)
    if found.best:
        panel.plot(x(found.best), y(found.best), label="the best", **_BEST)  # type: ignore[arg-type]


def _designs(found: SizingFigures, varied: Sequence[Axis]) -> Figure:
    """The cost against each key; and with two keys, where the designs lie."""

    def value(axis: Axis) -> Callable[[DesignFigures], float]:
        return lambda design: _in_unit(axis, design.values[axis.dotted])

    count = len(varied) + (len(varied) == 2)
    rows = -(-count // 3)
    figure = Figure(figsize=(max(3.7 * min(count, 3), 6), 0.4 + 3.5 * rows), layout="constrained")
    panels = [figure.add_subplot(rows, min(count, 3), k + 1) for k in range(count)]
    for panel, axis in zip(panels, varied, strict=False):
        _draw(panel, found, value(axis), _cost)
        panel.set(xlabel=_named(axis), ylabel=_cost_label(found))
        panel.locator_params("x", integer=axis.counts)
    if len(varied) == 2:
        _draw(panels[-1], found, value(varied[0]), value(varied[1]), unfit=True)
        panels[-1].set(xlabel=_named(varied[0]), ylabel=_named(varied[1]))
    panels[0].set_title("The designs that were tried")
    if any(marks := panels[-1].get_legend_handles_labels()):
        figure.legend(*marks, loc="outside lower center", ncols=4)
    return figure


def _cost_and_co2(found: SizingFigures) -> Figure:
    def co2(design: DesignFigures) -> float:
        return (design.co2_kg_a_year or 0.0) / 1e3

    figure = Figure(figsize=(7, 4.6), layout="constrained")
    panel, front = figure.subplots(), found.front
    _draw(panel, found, co2, _cost)
    points = [*map(co2, front)], [*map(_cost, front)]
    panel.plot(*points, color="0.2", label="nothing is both cheaper and cleaner")
    panel.set(title="Cost against CO2", xlabel="CO2 [t a year]", ylabel=_cost_label(found))
    figure.legend(loc="outside lower center", ncols=4)
    return figure


def _prices(found: SizingFigures, varied: Sequence[Axis]) -> Figure:
    """For each key, how far each case of prices moves it from the best design's value."""
    assert found.best
    cases = found.at_other_prices
    figure = Figure(figsize=(3 + 3 * len(varied), 1.3 + 0.3 * len(cases)), layout="constrained")
    panels = figure.subplots(1, len(varied), sharey=True, squeeze=False)[0]
    for panel, axis in zip(panels, varied, strict=True):
        usual = _in_unit(axis, found.best.values[axis.dotted])
        values = [_in_unit(axis, case.values[axis.dotted]) for case in cases]
        panel.axvline(usual, color="C3")
        panel.hlines(range(len(cases)), usual, values, linewidth=2)
        panel.plot(values, range(len(cases)), "o", clip_on=False)
        panel.set(xlabel=_named(axis), xlim=(axis.values[0], axis.values[-1]))
        panel.locator_params("x", integer=axis.counts)
    panels[0].set_yticks(range(len(cases)), [case.prices for case in cases])
    panels[0].invert_yaxis()
    figure.suptitle(
        "The best design at other prices; the line is at the study's",
        x=0.01,
        ha="left",
        weight="bold",
    )
    return figure
