"""Wiring watch circles, and reading their times when a run has ended."""

from collections.abc import Collection, Mapping

from ...components.control.dp.watch_circle import WatchCircle
from ...solvers.codegen.simulator import Simulator
from ..reading.figures import Figures
from .builder import Builder

_SUFFIX = "_circle"


class CircleTimes(Figures):
    """A time that never came is None."""

    radius_m: float
    left_at_s: float | None
    drift_off_s: float | None


def add_watch_circles(
    builder: Builder, radii: Mapping[str, float], drives: Collection[str]
) -> None:
    """`drives` are the signals that say whether each propulsor can give thrust."""
    for name, radius in radii.items():
        circle = name + _SUFFIX
        builder.add(circle, WatchCircle, ("station", "watch_circles", name), radius=radius)
        builder.wire(
            ("station.position_error", f"{circle}.distance"),
            *((available, f"{circle}.drives") for available in drives),
        )


def watch_circle_figures(simulator: Simulator) -> dict[str, CircleTimes]:
    model = simulator.program.model

    def time(owner: str, name: str) -> float | None:
        seconds = float(simulator.values[model.slots[owner, name]])
        return seconds if seconds >= 0 else None

    return {
        name.removesuffix(_SUFFIX): CircleTimes(
            radius_m=part.radius,
            left_at_s=time(name, "left_at"),
            drift_off_s=time(name, "drift_time"),
        )
        for name, part in model.system.components.items()
        if isinstance(part, WatchCircle)
    }
