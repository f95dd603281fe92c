"""The mean loads of weather on a ship at rest, from the same components that a run uses."""

from collections.abc import Mapping
from dataclasses import replace
from math import pi

from ...solvers.graph.assembly import assemble
from ...solvers.graph.model import Array, column
from ...solvers.steady.balance import Balancer
from .builder import Builder
from .forces import Force, add_forces
from .hull import add_hull
from .schema import Ship, Weather
from .steady_hull import NET_LOADS, Conditions, SteadyHull, calm
from .units.sail import Sail
from .units.unit import Vessel


def calm_hull(builder: Builder, ship: Ship, weather: Weather | None = None) -> Builder:
    """Return a new builder with the hull and its stopped sails, in weather that is all zero.

    It has the kinds and the spectra of `weather`, if that is given.
    """
    own = builder.afresh()
    add_hull(own, ship, calm(weather))
    for sail in Vessel(ship).of(Sail):
        sail.stand_on_deck(own, steady=True)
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

    def __init__(self, builder: Builder, ship: Ship, weather: Weather | None = None) -> None:
        self._hull = SteadyHull(calm_hull(builder, ship, weather).system)
        self._loads = self._hull.reader([self._hull.net_loads])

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
        weather = Conditions(
            wind_speed=wind, wind_from=wind_from, wave_height=height, wave_period=period,
            waves_from=waves_from, current_speed=current, current_to=current_from + pi,
        )  # fmt: skip
        return self.of(weather)

    def of(self, weather: Conditions) -> Array:
        self._hull.set(weather)
        return self._loads(0.0).copy()

    def by_cause(self, weather: Conditions) -> dict[str, Array]:
        """Return the loads of the wind, the waves and the current, which add up to the whole."""
        still = replace(weather, current_speed=0.0)
        wind, dry = self.of(replace(still, wave_height=0.0, swell_height=0.0)), self.of(still)
        return {"wind": wind, "waves": dry - wind, "current": self.of(weather) - dry}
