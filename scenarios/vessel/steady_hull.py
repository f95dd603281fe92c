"""A hull in steady weather, from the same components that a run uses."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from math import cos, hypot
from typing import Any

from ...components.environment.waves import SeaState
from ...solvers.graph.assembly import assemble
from ...solvers.graph.model import Array, column
from ...solvers.graph.routine import Routine
from ...solvers.graph.system import Name, System
from ..reading.fields import only_checking
from .schema import Weather
from .weather import SEAS

CALM = {
    "wind": {"speed": 0, "from": 0, "gusts": "none"},
    "waves": {"significant_height": 0, "peak_period": "8 s", "from": 0},
    "swell": {"significant_height": 0, "peak_period": "12 s", "from": 0},
    "current": {"speed": 0, "from": 0},
}
NET_LOADS = "net_force_x", "net_force_y", "net_moment_z"
_INPUTS = {
    "course": "autopilot.course",
    "wind_speed": "wind.speed",
    "wind_from": "wind.direction_from",
    "wave_height": "waves.significant_height",
    "wave_period": "waves.peak_period",
    "waves_from": "waves.direction_from",
    "swell_height": "swell.significant_height",
    "swell_period": "swell.peak_period",
    "swell_from": "swell.direction_from",
    "current_speed": "current.speed",
    "current_to": "current.direction_to",
    "margin": "resistance.margin",
    "towing_force": "resistance.towing_force",
}


@dataclass(frozen=True)
class Conditions:
    """What a ship lies or sails in, in SI. A `margin` of None is the ship's own."""

    course: float = 0.0
    wind_speed: float = 0.0
    wind_from: float = 0.0
    wave_height: float = 0.0
    wave_period: float = 0.0
    waves_from: float = 0.0
    current_speed: float = 0.0
    current_to: float = 0.0
    margin: float | None = None
    towing_force: float = 0.0
    others: tuple[tuple[Name, float], ...] = ()
    """The inputs that follow the leg's water and loading."""
    swell_height: float = 0.0
    swell_period: float = 0.0
    swell_from: float = 0.0

    @property
    def sea_height(self) -> float:
        """The significant height of the waves and the swell together."""
        return hypot(self.wave_height, self.swell_height)

    def turned(self, angle: float) -> "Conditions":
        """Return them with all the weather turned clockwise."""
        return replace(
            self, wind_from=self.wind_from + angle, waves_from=self.waves_from + angle,
            swell_from=self.swell_from + angle, current_to=self.current_to + angle,
        )  # fmt: skip

    @property
    def current_along(self) -> float:
        return self.current_speed * cos(self.current_to - self.course)


def calm(weather: Weather | None = None) -> Weather:
    """Return a calm with the kinds and the spectra of `weather`, or else with all but swell."""
    present = [k for k in CALM if (getattr(weather, k) if weather else k != "swell")]
    kinds: dict[str, Any] = {kind: CALM[kind] for kind in present}
    for kind in SEAS.keys() & kinds if weather else ():
        with only_checking():
            kinds[kind] = kinds[kind] | getattr(weather, kind).given(SeaState)
    return Weather.model_validate(kinds)


class SteadyHull:
    """The equations of a system with a hull in it, to be read in any conditions and motion.

    They are read at time zero, where gusts and wave groups have yet to grow, so loads are means.
    """

    def __init__(self, system: System) -> None:
        self.model = model = assemble(system)
        self.values = model.start.copy()
        """The states and the inputs, by the model's slots."""
        self.net_loads = column(model.signals["hull", name] for name in NET_LOADS)
        self._inputs = {
            field: model.slots[system.find(name, "input")]
            for field, name in _INPUTS.items()
            if system.lookup(name, "input")
        }

    def set(self, conditions: Conditions) -> None:
        """Put the ship at rest in these conditions, heading north."""
        values, slots = self.values, self.model.slots
        values[:] = self.model.start
        for field, slot in self._inputs.items():
            if (value := getattr(conditions, field)) is not None:
                values[slot] = value
        for name, value in conditions.others:
            values[slots[name]] = value
            if name == ("hull", "loading"):
                values[slots["hull", "present_loading"]] = value

    def reader(self, expressions: Iterable[Any]) -> Callable[[float], Array]:
        """Return a function of time that works these out from the present `values`."""
        size = self.model.size
        routine = Routine(self.model, column(expressions))
        return routine.bind(self.values[:size], self.values[size:], self.model.data)
