"""The mean loads of weather on a ship at rest, from the same components that a run uses."""

from collections.abc import Mapping
from dataclasses import replace
from math import pi

from ...solvers.graph.assembly import assemble
from ...solvers.graph.model import Array, column
from ...solvers.graph.system import System
from ...solvers.steady.balance import Balancer
from .build import add_hull
from .forces import Force, add_forces
from .schema import Ship, Weather
from .setup import Setup

CALM = {
    "wind": {"speed": 0, "from": 0, "gusts": "none"},
    "waves": {"significant_height": 0, "peak_period": "8 s", "from": 0},
    "current": {"speed": 0, "from": 0},
}
_INPUTS = (
    "wind.speed", "waves.significant_height", "waves.peak_period", "current.speed",
    "wind.direction_from", "waves.direction_from", "current.direction_to",
)  # fmt: skip
NET_LOADS = "net_force_x", "net_force_y", "net_moment_z"


def calm_hull(setup: Setup, ship: Ship) -> Setup:
    """A new setup with the hull alone, in wind, waves and current that are all zero."""
    own = replace(setup, system=System(), recorded={}, roles={})
    add_hull(own, ship, Weather.model_validate(CALM))
    return own


def external_load(setup: Setup, ship: Ship, forces: Mapping[str, Force], heading: float) -> Array:
    """X, Y and N of the external forces at the start, on a ship with this heading."""
    own = replace(setup, system=System(), recorded={}, roles={})
    add_hull(own, ship, Weather())
    add_forces(own, forces)
    own.system.initial["hull", "heading"] = heading
    model = assemble(own.system)
    return (
        Balancer(model).bind(column(model.signals["hull", name] for name in NET_LOADS))(0.0).copy()
    )


class MeanLoads:
    """The ship heads north, so a direction is also the angle clockwise from its bow."""

    def __init__(self, setup: Setup, ship: Ship) -> None:
        own = calm_hull(setup, ship)
        model = assemble(own.system)
        self._balancer = Balancer(model)
        self._slots = [model.slots[own.system.find(name, "input")] for name in _INPUTS]
        self._loads = self._balancer.bind(column(model.signals["hull", name] for name in NET_LOADS))

    def __call__(
        self,
        wind: float,
        height: float,
        period: float,
        current: float,
        directions_from: tuple[float, float, float],
    ) -> Array:
        """Force ahead, force to starboard and moment; directions of wind, waves and current."""
        wind_from, waves_from, current_from = directions_from
        directions = wind_from, waves_from, current_from + pi
        self._balancer.values[self._slots] = wind, height, period, current, *directions
        return self._loads(0.0).copy()
