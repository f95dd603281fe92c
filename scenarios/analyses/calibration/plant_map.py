"""The measured signals of the steady plant, by the propellers' thrust and inflow."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

import numpy as np

from ....components.contract import InputError
from ....components.contract.errors import suggest
from ....solvers.graph.model import Array
from ....solvers.optimise.lazy_grid import LazyGrid, Spacing
from ...operations.voyage.legs import Case
from ...vessel.steady.search import PlantOperation
from ...vessel.units.genset import Genset
from ...vessel.units.source import Source
from .logged_ship import LoggedShip
from .unknowns import Values

SPEED = "hull.water_speed"
UNITS = {
    "fuel_rate": "kg/s", "fuel_used": "kg/s", "power": "W", "propeller_speed": "rad/s",
    "speed": "rad/s", "thrust": "N", "pitch_ratio": "1", "water_speed": "m/s",
}  # fmt: skip
"""Of what can be measured. `fuel_used` is that of a row, which is taken as a rate."""
_ADDED_UP = "fuel_rate", "fuel_used", "power", "thrust"
_AXES = Spacing(0.1), Spacing(0.2)
"""The logarithms of the inflow, and of the thrust over its square."""
_MOST_LOADS, _LOAD_STEPS = 3, 3


@dataclass(frozen=True)
class Signal:
    """A quantity of some units together: their sum, or for a speed or a pitch their mean."""

    name: str
    quantity: str
    units: tuple[str, ...]


def quantity_of(name: str) -> str:
    if (quantity := name.rpartition(".")[2]) not in UNITS:
        raise InputError(
            f"the steady plant has no '{quantity}'",
            suggest(quantity, UNITS) + "; write it after a unit's name, as in me.fuel_rate",
        )
    return quantity


def _offered(ship: LoggedShip) -> Iterator[tuple[str, str]]:
    yield "hull", "water_speed"
    for train in ship.planner.trains:
        yield from ((train.name, x) for x in ("power", "propeller_speed", "thrust", "pitch_ratio"))
        yield from ((machine.name, "power") for machine in train.machines)
        for name in train.engine_names:
            yield from ((name, x) for x in ("power", "speed", "fuel_rate", "fuel_used"))
    for source in ship.planner.vessel.of(Source):
        if source.burner:
            yield from ((source.name, x) for x in ("power", "fuel_rate", "fuel_used"))
    if any(island.machinery.heat for island in ship.planner.islands):
        yield from (("heat", x) for x in ("fuel_rate", "fuel_used"))


def signal_of(ship: LoggedShip, name: str) -> Signal:
    """A * in the name stands for any letters, and `fuel_rate` alone is that of the whole ship."""
    pattern, quantity, offered = (
        name.rpartition(".")[0] or "*",
        quantity_of(name),
        [*_offered(ship)],
    )
    units = tuple(k for k, own in offered if own == quantity and fnmatchcase(k, pattern))
    if not units or (pattern == "*" and quantity == "power"):
        known = [".".join(pair) for pair in offered]
        raise InputError(f"the ship has no signal '{name}'", suggest(name, known))
    return Signal(name, quantity, units)


class PlantMap:
    """The plant runs as a voyage's plan would run it, with its batteries at rest.

    A point beyond its limits is worked out all the same, as a log may show that they are wrong.
    """

    def __init__(
        self, ship: LoggedShip, signals: Sequence[Signal], loads: Sequence[str], logged: Array
    ) -> None:
        """`logged` has a column for each of the `loads`."""
        if len(loads) > _MOST_LOADS:
            raise InputError(
                f"has {len(loads)} loads, and a calibration takes at most {_MOST_LOADS}",
                "list several columns under one load, which adds them",
            )
        self._ship, self._signals, self._loads = ship, signals, loads
        planner = ship.planner
        self.engines = [name for train in planner.trains for name in train.engine_names]
        self.gensets = [unit.name for unit in planner.vessel.of(Genset)]
        by_load = [
            Spacing(max(np.ptp(x) / _LOAD_STEPS * 1.0001, 1e3), x.min(), False) for x in logged.T
        ]
        self._grid = LazyGrid(self._at_node, [*_AXES, *by_load])

    def __call__(self, thrust: Array, inflow: Array, loads: Array, values: Values) -> Array:
        """Return the signals by row. The hull's own speed is left at zero."""
        points = np.column_stack([np.log(inflow), np.log(thrust / inflow**2), loads])
        parts = self._grid(points).reshape(len(points), len(self._signals), 3)
        return np.asarray(parts @ [1.0, values.engine_fuel, values.genset_fuel])

    def operation(self, thrust: float, inflow: float, loads: Array) -> PlantOperation:
        return self._ship.planner.best(self._case(thrust, inflow, loads))

    def _case(self, thrust: float, inflow: float, loads: Array) -> Case:
        ship, planner = self._ship, self._ship.planner
        demands = {(k, "demand"): x for k, x in zip(self._loads, loads.tolist(), strict=True)}
        case = planner.case(planner.route[0], planner.channels.values[0] | demands)
        pairs = zip(thrust * ship.thrust_shares, inflow * ship.inflow_shares, strict=True)
        return case._replace(speed=0.0, propelled=tuple(pairs))

    def _at_node(self, point: Array) -> Array:
        """Each signal in three parts: the rest, the main engines' fuel and the gensets'."""
        inflow, thrust = np.exp(point[0]), np.exp(point[1] + 2 * point[0])
        figures = self.operation(thrust, inflow, point[2:]).figures
        names = (train.name for train in self._ship.planner.trains)
        thrusts = dict(zip(names, thrust * self._ship.thrust_shares, strict=True))
        found = np.zeros((len(self._signals), 3))
        for parts, signal in zip(found, self._signals, strict=True):
            key = {"fuel_used": "fuel_rate", "propeller_speed": "speed"}.get(signal.quantity)
            key, share = (
                key or signal.quantity,
                1.0 if signal.quantity in _ADDED_UP else 1 / len(signal.units),
            )
            for unit in signal.units:
                part = (key == "fuel_rate") * ((unit in self.engines) + 2 * (unit in self.gensets))
                own = thrusts[unit] if key == "thrust" else figures.get(unit, {}).get(key, 0.0)
                parts[part] += share * own
        return found.ravel()
