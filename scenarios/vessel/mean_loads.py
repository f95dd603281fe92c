"""The mean loads of weather on a ship at rest, from the same components that a run uses."""

from collections.abc import Mapping
from math import pi

from ...solvers.graph.assembly import assemble
from ...solvers.graph.model import Array, column
from ...solvers.steady.balance import Balancer
from .builder import Builder
from .forces import Force, add_forces
from .hull import add_hull
from .schema import Ship, Weather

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


def calm_hull(builder: Builder, ship: Ship) -> Builder:
    """A new setup with the hull alone, in wind, waves and current that are all zero."""
    own = builder.afresh()
    add_hull(own, ship, Weather.model_validate(CALM))
    return own


def external_load(
    builder: Builder, ship: Ship, forces: Mapping[str, Force], heading: float
) -> Array:
    """X, Y and N of the external forces at the start, on a ship with this heading."""
    own = builder.afresh()
    add_hull(own, ship, Weather())
    add_forces(own, forces)
    own.system.initial["hull", "heading"] = heading
    model = assemble(own.system)
    return (
        Balancer(model).bind(column(model.signals["hull", name] for name in NET_LOADS))(0.0).copy()
    )


class MeanLoads:
    """The ship heads north, so a direction is also the angle clockwise from its bow."""

    def __init__(self, builder: Builder, ship: Ship) -> None:
        own = calm_hull(builder, ship)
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
