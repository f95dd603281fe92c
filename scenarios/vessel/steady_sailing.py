"""Steady sailing along a track, from the same components that a run uses."""

import pickle
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from math import atan2, cos, degrees, sin

import casadi
import numpy as np

from ...components.contract import InputError
from ...components.control.autopilot import LARGEST_OFFSET
from ...components.environment.external_force import ExternalForce
from ...solvers.graph.model import Array, column
from ...solvers.graph.system import Name
from .builder import Builder
from .forces import Force, add_forces
from .hull import RESISTANCE_PARTS
from .sail_trim import Orders, SailPoint, SailTrim, Trial
from .sailing_keys import SailingKeys
from .schema import Ship, Weather
from .screws import Screw
from .steady_hull import Conditions, SteadyHull, calm
from .steering import add_water_side
from .units.sail import Sail
from .units.unit import Unit, Vessel

_WATER_SIDE = {"hull", "windage", "wave_load", *SailingKeys.model_fields}
_ITERATIONS = 40
_LONGEST_STEP = 0.2
"""In radians, of the heading and the rudder."""
_TOLERANCE = 1e-12
"""Of the net loads, as accelerations in m/s²."""


@dataclass(frozen=True)
class Sailing:
    """Steady motion on the track. `thrusts` and `inflows` are in the order of the screws."""

    thrusts: tuple[float, ...]
    inflows: tuple[float, ...]
    water_speed: float
    resistance: dict[str, float]
    water: dict[str, float]
    """The draught; and in a waterway its depth, and the squat."""
    initial: dict[Name, float]
    """The states from which a run stays in this motion, if the ship is on the track."""
    leeway: float
    """The angle of its way through the water from its heading, positive to starboard."""
    rudder_angle: float
    sails: dict[str, SailPoint]
    thrust_saved: float | None = None
    """Against the same sails stopped, if the ship could then hold its course."""


class Ventilated(InputError):
    """No thrust is enough for this speed, as the propellers draw air when they work harder."""


class SteadySailing:
    """Finds the heading, rudder angle and thrust that balance the hull, by Newton's method.

    `shares` are the screws' shares of the total thrust, in their order. Sails are trimmed too.
    """

    def __init__(
        self,
        builder: Builder,
        ship: Ship,
        screws: list[Screw],
        shares: Sequence[float],
        weather: Weather | None = None,
        forces: Mapping[str, Force] | None = None,
    ) -> None:
        """It knows the kinds of weather that `weather` has, or else all."""
        own = builder.afresh()
        mountings = add_water_side(own, ship, calm(weather), screws, "waterway" in builder.keys)
        add_forces(own, forces or {})
        for name in forces or ():  # The conditions give their values.
            for part in ("force", "direction_to", "moment"):
                own.system.sources.pop((name, part), None)
        system, sails = own.system, Vessel(ship).of(Sail)
        self.sail_trim = SailTrim(
            [sail.stand_on_deck(own, steady=True) for sail in sails],
            [screw.diameter for screw in screws],
            system.components["hull"].values["water_density"],
        )
        thrusts = [(f"{screw.name}_mount", "thrust") for screw in screws]
        rudders, self._sides = zip(*(mounting.helm for mounting in mountings), strict=True)
        system.constants |= dict.fromkeys(thrusts, 0.0)
        self._hull = steady = SteadyHull(system)
        model, self._values = steady.model, steady.values
        signals, hull = model.signals, system.components["hull"].values
        motion = [("hull", name) for name in ("heading", "surge", "sway")]
        offset = "autopilot", "offset"

        self._may_ventilate = any(screw.z is not None for screw in screws)
        self._shares = np.array(shares, dtype=float) / sum(shares)
        self._max_angle = system.components["autopilot"].values["max_angle"]
        self._initial = {name: model.slots[name] for name in (*motion, *rudders, offset)}
        self._unknowns = np.array([model.slots[name] for name in (*motion, *rudders, *thrusts)])
        self._offset = model.slots[offset]

        _, surge, sway = (signals[name] for name in motion)
        self._load_scale = hull["displacement"] * np.array([1, 1, hull["length"]])
        net = steady.net_loads / self._load_scale
        # The velocity over ground is given, so a change of heading turns it in body axes.
        directions = casadi.diagcat(column([1, sway, -surge]), np.array(self._sides), self._shares)
        unknowns = column(signals[name] for name in (*motion, *rudders, *thrusts))
        slopes = casadi.jacobian(net, unknowns) @ directions
        demand = signals["autopilot", "rudder_demand"]
        helm = [demand, casadi.jacobian(demand, signals[offset])]
        self._draught = hull["draught"]
        self._water = ("depth", "draught", "squat") if "waterway" in system.components else ()
        results = [
            *(signals["waterway", name] for name in self._water),
            *(signals["resistance", name] for name in ("water_speed", *RESISTANCE_PARTS)),
            *(signals[mount, "inflow"] for mount, _ in thrusts),
        ]
        self._balance = steady.reader([net, casadi.vec(slopes)])
        self._helm = steady.reader([*helm, signals["autopilot", "heading_error"]])
        self._results = steady.reader(results)
        self._orders = {sail.name: model.slots[sail.part, "order"] for sail in sails}
        points = [signals.get((x.part, name), 0.0) for x in sails for name in SailPoint._fields]
        self._sail_points = steady.reader(points) if sails else None
        self._best_orders = lru_cache(1024)(self._find_orders)

    def solve(
        self, conditions: Conditions, ground_speed: float, sail_share: float = 1.0
    ) -> Sailing:
        """`sail_share` eases the sails from their best orders. At rest they are stopped."""
        orders: Orders = (0.0,) * len(self._orders)
        if orders and ground_speed and sail_share:
            orders = self.sail_trim.at_share(
                self._best_orders(conditions, ground_speed), sail_share
            )
        found = self._solve(conditions, ground_speed, orders)
        if orders:
            with suppress(InputError):
                stopped = self._solve(conditions, ground_speed, (0.0,) * len(orders))
                return replace(found, thrust_saved=sum(stopped.thrusts) - sum(found.thrusts))
        return found

    def loads(self, conditions: Conditions, heading: float, surge: float, sway: float) -> Array:
        """Return X, Y and N on the ship in this motion over ground, with no thrust and no helm."""
        self._hull.set(conditions)
        self._values[self._unknowns] = 0.0
        self._values[self._unknowns[:3]] = heading, surge, sway
        return np.asarray(self._balance(0.0)[:3] * self._load_scale)

    def calm_resistance(self, conditions: Conditions, speed: float) -> float:
        """Return the calm-water resistance straight ahead, for which the ship needs no balance."""
        self.loads(conditions, conditions.course, speed, 0.0)
        return float(self._results(0.0)[len(self._water) + 1 + RESISTANCE_PARTS.index("calm")])

    def _find_orders(self, conditions: Conditions, ground_speed: float) -> Orders:
        def balance(orders: Orders) -> Trial | None:
            try:
                found = self._solve(conditions, ground_speed, orders)
            except InputError:
                return None
            return Trial(found.thrusts, found.inflows, found.rudder_angle, found.sails)

        return self.sail_trim.best(balance)

    def _solve(self, conditions: Conditions, ground_speed: float, orders: Orders) -> Sailing:
        self._hull.set(c := conditions)
        self._values[list(self._orders.values())] = orders
        bearing = c.current_to - c.course
        along = ground_speed - c.current_along
        if ground_speed and along < -1e-9:
            raise InputError(
                f"the current alone makes {ground_speed - along:.3g} m/s along the course, so at "
                f"{ground_speed:.3g} m/s the ship would go astern, where it cannot be steered",
                "sail faster",
            )
        crab = atan2(-c.current_speed * sin(bearing), max(along, 1e-6))
        found = self._find_balance(c.course, ground_speed, crab)
        if found is None and self._draws_air:
            raise Ventilated(
                f"the propellers draw air before they give the thrust for {ground_speed:.3g} m/s",
                "sail slower, or put them deeper with `z` or with more draught",
            )
        if found is None or (ground_speed and not self._find_offset(found[1])):
            raise InputError(
                f"the rudder cannot hold the course of {degrees(c.course) % 360:.0f} deg at "
                f"{ground_speed:.3g} m/s: wind, waves, current{', sails' * any(orders)} or uneven "
                "thrust would need "
                f"more than its {degrees(self._max_angle):.0f} deg can give",
                "sail faster, change the course, or give the rudder more area",
            )
        figures = self._results(0.0).tolist()
        water_speed, *results = figures[len(self._water) :]
        count = len(RESISTANCE_PARTS)
        points = (
            self._sail_points(0.0).reshape(len(orders), -1).tolist() if self._sail_points else []
        )
        through = atan2(-c.current_speed * sin(bearing), along) if ground_speed else 0.0
        return Sailing(
            leeway=float(through - found[0]),
            rudder_angle=float(found[1]),
            sails={name: SailPoint(*own) for name, own in zip(self._orders, points, strict=True)},
            thrusts=tuple((found[2] * self._shares).tolist()),
            inflows=tuple(results[count:]),
            water_speed=water_speed,
            resistance=dict(zip(RESISTANCE_PARTS, results[:count], strict=True)),
            water={"draught": self._draught} | dict(zip(self._water, figures, strict=False)),
            initial={name: float(self._values[slot]) for name, slot in self._initial.items()},
        )

    def _find_balance(self, course: float, speed: float, crab: float) -> Array | None:
        """The heading off the course, the rudder angle and the total thrust.

        A ship that pushes or pulls at rest heads along its course, and balances only its surge.
        """
        x, self._draws_air = np.array([crab if speed else 0.0, 0.0, 0.0]), False
        for iteration in range(_ITERATIONS):
            motion = course + x[0], speed * cos(x[0]), -speed * sin(x[0])
            angles = [side * x[1] for side in self._sides]
            self._values[self._unknowns] = *motion, *angles, *(x[2] * self._shares)
            linear = self._balance(0.0)
            net, slopes = linear[:3], linear[3:].reshape(3, 3).T
            if np.abs(net if speed else net[0]).max() < _TOLERANCE:
                return x if cos(x[0]) > 0 else None
            self._draws_air |= self._may_ventilate and bool(slopes[0, 2] < 0 and net[0] < 0)
            if iteration == 0 or not speed:  # Thrust first, as the rudder needs its race.
                x[2] -= net[0] / slopes[0, 2]
                continue
            try:
                step = np.linalg.solve(slopes, -net)
            except np.linalg.LinAlgError:
                return None
            x += step / max(1.0, np.abs(step[:2]).max() / _LONGEST_STEP)
            x[1] = min(max(x[1], -self._max_angle), self._max_angle)
        return None

    def _find_offset(self, angle: float) -> bool:
        """Set the autopilot's integral so that it orders this angle, if it can."""
        values, slot = self._values, self._offset
        values[slot] = 0.0
        values[slot] -= self._helm(0.0)[2]
        for _ in range(_ITERATIONS):
            demand, slope, _ = self._helm(0.0).tolist()
            if abs(demand - angle) < 1e-10:
                return bool(abs(values[slot]) <= LARGEST_OFFSET)
            if abs(slope) < 1e-9:
                break
            values[slot] += (angle - demand) / slope
        return False


SharedSailing = dict[bytes, SteadySailing]
"""Those that variants of a ship share, since their machinery plays no part in them."""


def shared_sailing(
    known: SharedSailing,
    builder: Builder,
    ship: Ship,
    screws: list[Screw],
    shares: Sequence[float],
    weather: Weather,
    forces: Mapping[str, Force],
) -> SteadySailing:
    sections = _WATER_SIDE | {k for k, kind in Unit.kinds.items() if issubclass(kind, Sail)}
    water_side = ship.model_dump(include=sections, warnings=False)
    water_side["folders"] = [builder.files.starts("ship", name) for name in sorted(sections)]
    kinds = calm(weather).model_dump(warnings=False)
    pulls = {name: force.given(ExternalForce) for name, force in forces.items()}
    key = pickle.dumps((water_side, screws, shares, "waterway" in builder.keys, kinds, pulls))
    if key not in known:
        known[key] = SteadySailing(builder, ship, screws, shares, weather, forces)
    return known[key]
