"""What pushes a ship: prime movers, a transmission, a propeller and its steering."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from math import inf, pi, radians
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import Field

from ....components.contract import InputError
from ....components.control.rudder_control import RudderControl
from ....components.control.thruster_control import ThrusterControl
from ....components.control.voyage.drivetrain_control import DrivetrainControl
from ....components.propulsion.actuators import PitchActuator
from ....components.propulsion.gearbox import ShaftBearings
from ....components.propulsion.impeller import Impeller
from ....components.propulsion.jet_interaction import Flushing
from ....components.propulsion.open_water import LARGEST_PITCH
from ....components.propulsion.rudder import Rudder
from ....solvers.graph.model import Array
from ...reading.fields import Section, number, only_checking, under
from ..builder import Builder
from ..common_keys import ControllablePitch, Inertia, Share, Speed
from ..component_keys import BearingKeys, GearKeys, PropellerKeys
from ..screws import Mounting, Screw, Stern, add_mounting
from ..steady.combinator import LEVELS, Bollard, cost_curves
from ..steady.machinery import Train
from .unit import Size, Unit, Vessel

INERTIA_TIME = 0.7
"""Kinetic energy of all that turns with a propeller over its power, in seconds (assumed)."""
RATE_USED = 0.85
"""The share of a steering gear's rate that the allocator plans with, so that the gear keeps up."""
_LARGEST_HELM = radians(30)
"""On station, as in DNV-ST-0111. More would stall a rudder in a cross current."""
_ASTERN_WEDGE = radians(0.2)
"""The allocator's directions are arcs, so straight astern is one of this half width."""


class PropulsorKeys(Section):
    y: Annotated[float, number("m")] = 0.0
    """Its place to starboard of the centre line."""
    propeller: PropellerKeys
    """The screw. Its `zero_pitch_power` is that at `speed`, and a tunnel's is `symmetric`."""
    speed: Speed
    """A thruster's highest propeller speed, or a drivetrain's while its engines run at theirs."""
    pitch_ratio: Annotated[float | None, number("1", above=0, at_most=LARGEST_PITCH)] = None
    """For a fixed pitch, the pitch over the diameter."""
    controllable_pitch: ControllablePitch | None = None
    inertia: Inertia = None
    """That of all that turns: for a thruster at its motor, and for a drivetrain without its
    engines. By default it stores 0.7 s of the rated power (assumed).
    """
    wake_fraction: Share = None
    """How much slower than the ship the water reaches the propeller. By default it is 0 at rest,
    and estimated under way.
    """
    thrust_deduction: Share = None
    """The share of the thrust that the hull takes back. By default it is 0 at rest, and estimated
    under way. A tunnel's is 0.25, as DNV-ST-0111 gives it 0.75 of a nozzle's thrust.
    """
    propeller_walk: Annotated[float | None, number("1", at_least=-0.5, at_most=0.5)] = None
    """On a shaft line, the side force over the thrust astern, positive for a stern that goes to
    port. By default it is 8 % (assumed), as of a right-handed fixed pitch or a left-handed
    controllable one. A screw to port of the centre line has −8 %, so twin screws cancel, and one in
    a nozzle has none. A run with a `station` leaves it out.
    """
    gearbox: GearKeys = Field(default_factory=GearKeys)
    shaft_line: BearingKeys = Field(default_factory=BearingKeys)


class RudderFan(NamedTuple):
    """What a rudder makes of its propeller's thrust ahead, at bollard, by rising direction."""

    directions: Array
    shares: Array
    angles: Array


class ThrustOrders(NamedTuple):
    """How a propulsor takes an allocator's orders."""

    port: str
    actuator: dict[str, Any]
    """Its settings as the allocator's `Actuator`."""


class Order(NamedTuple):
    """The input that takes an order of shaft speed or of pitch."""

    input: str
    top: float
    least: float
    lag: float
    """The seconds by which the propeller follows a slow change."""
    scale: float = 1.0
    """The input over the propeller's own figure."""


class ShaftOrders(NamedTuple):
    speed: Order
    pitch: Order | None


class Propulsor(Unit):
    """A propeller and all that drives and steers it. `thrusters` and `drivetrains` spell it.

    Once built, it takes either thrust orders, from an allocator or a lever, or the speed and pitch
    of a plan or a log. A steady analysis asks for its `bollard` curves, or its `train`.
    """

    keys: PropulsorKeys
    propeller: Impeller
    bearings: ShaftBearings
    mounting: Mounting
    flushings: Mapping[str, Flushing] = {}
    """The neighbours that its jet can strike."""
    power_on_one_bus: float = inf
    """What it may draw while only one of its two buses is live."""
    most_water_speed: float = inf
    """Above this speed of the ship it cannot work."""

    @property
    def type(self) -> str:
        """Whether it is an azimuth, a tunnel or a shaft line."""
        return "shaft_line"

    @property
    def is_main(self) -> bool:
        """Whether it is one of those that drive and steer the ship on a voyage."""
        return True

    @property
    def laid_up(self) -> bool:
        """Whether the file takes it out of service for the whole run."""
        raise NotImplementedError

    @property
    def raised(self) -> bool:
        """Whether it starts drawn up into the hull."""
        return False

    @property
    def is_built(self) -> bool:
        return "mounting" in vars(self)

    @property
    def forbidden(self) -> Any:
        """The sectors in which it gives no thrust."""
        return ()

    @property
    def interaction(self) -> Array | None:
        """The user's curve of the thrust that it keeps, by direction."""
        return None

    @property
    def rated_power(self) -> float:
        """Of its prime movers."""
        raise NotImplementedError

    @property
    def available(self) -> str:
        """The signal that says whether it can give thrust."""
        raise NotImplementedError

    @property
    def train(self) -> Train:
        """Its steady model at any inflow."""
        raise NotImplementedError

    @property
    def bollard(self) -> Bollard:
        """Its steady model at rest in still water."""
        raise NotImplementedError

    @property
    def x(self) -> float:
        return float(self.mounting.mount.x)

    @property
    def y(self) -> float:
        return self.keys.y

    @property
    def rudder(self) -> Rudder | None:
        return self.mounting.blade if isinstance(self.mounting.blade, Rudder) else None

    @cached_property
    def combinator(self) -> Array:
        """Rows of (thrust, speed, pitch, propeller power, power drawn), from astern to ahead."""
        bollard = self.bollard
        with under(*self.key, "controllable_pitch"):
            return bollard.combinator(self.vessel.keys.dp.objective)

    @cached_property
    def rudder_fan(self) -> RudderFan:
        if not self.rudder:
            return RudderFan(np.zeros(1), np.ones(1), np.zeros(1))
        angles = min(self.rudder.max_angle, _LARGEST_HELM) * np.linspace(1, -1, 13)
        ahead, abeam = self.rudder.at_bollard(self.combinator[-1, 0], angles)
        directions = np.arctan2(abeam, ahead)
        useful = np.abs(angles) <= abs(angles[directions.argmax()]) + 1e-9  # It stalls beyond.
        return RudderFan(directions[useful], np.hypot(ahead, abeam)[useful], angles[useful])

    def take_thrust_orders(self, builder: Builder) -> ThrustOrders:
        """Wire what turns a thrust and its direction into speed, pitch and steering."""
        raise NotImplementedError

    def follow_plan(self, builder: Builder) -> None:
        """Wire what follows a plan's speed and pitch. That control takes the unit's name."""

    @property
    def speed_signal(self) -> str:
        """The name under which its propeller's speed is recorded."""
        return f"{self.name}.speed"

    def take_shaft_orders(self, builder: Builder) -> ShaftOrders:
        """Wire what follows a bare speed and pitch, as a log gives them."""
        raise NotImplementedError

    def start_turning(self, builder: Builder, speed: float, pitch: float, way: float) -> None:
        """Give first guesses for the balance under those orders, at `way` through the water."""
        raise NotImplementedError

    @staticmethod
    def lag_of(builder: Builder, part: str) -> float:
        """Return the lag of one of its servos or controls. That of an FMU is not known."""
        values = builder.system.components[part].values
        return float(values.get("time_constant") or values.get("smoothing") or 0.0)

    def free_azimuth(self, builder: Builder) -> None:
        """Take an azimuth off the ship's helm, so that it can have orders of its own."""
        builder.system.sources.pop((f"{self.name}_azimuth", "demand"), None)

    def start_at(self, builder: Builder, figures: Mapping[str, Mapping[str, float]]) -> None:
        """Give first guesses for the balance, from the figures of a planned operation."""
        initial, own = builder.system.initial, figures[self.name]
        initial[self.name, "speed_order"] = own["gearbox_speed"]
        if self.keys.controllable_pitch:
            initial[self.name, "pitch_order"] = own["pitch_ratio"]
            initial[f"{self.name}_pitch", "pitch_ratio"] = own["pitch_ratio"]

    def sizes(self) -> Iterator[Size]:
        if not self.is_built:
            return
        key, diameter = self.key, self.propeller.diameter
        yield Size((*key, "speed"), "the tip speed", self.keys.speed * diameter / 2, 12, 60, " m/s")
        loading = self.rated_power / 1e3 / (pi / 4 * diameter**2)
        yield Size(key, "the power on the disc", loading, 30, 1500, " kW/m²")
        hull = self.vessel.system.components["hull"].values
        if hull["draught"]:
            yield Size(
                (*key, "propeller"), "diameter over draught", diameter / hull["draught"], 0.05, 1.1
            )
        for axis, word in (("x", "length"), ("y", "breadth")):
            if hull[word]:
                yield Size(
                    (*key, axis),
                    f"{axis} over the {word}",
                    getattr(self, axis) / hull[word],
                    -0.55,
                    0.55,
                )

    def _leave_out(self, builder: Builder, why: str) -> None:
        builder.system.left_out[self.name] = why
        if self.is_main:
            builder.notices.append(f"{self.name}: {why}, so its drag and its steering are left out")

    def _check_pitch(self) -> None:
        hub = self.keys.controllable_pitch
        if (self.keys.pitch_ratio is None) == (hub is None):
            remedy = "give either pitch_ratio or controllable_pitch"
            raise InputError("needs one pitch", remedy, self.key)
        with only_checking():
            if hub and (hub.design_ratio or 0) > hub.max_ratio:
                key = *self.key, "controllable_pitch", "design_ratio"
                raise InputError("is above max_ratio", "lower it", key)

    def _add_propeller(
        self, builder: Builder, shaft: tuple[str, str], power: float, kind: Any, **settings: Any
    ) -> None:
        """`shaft` is the speed that drives the shaft line, and the input that takes its load."""
        name, keys = self.name, self.keys
        line, screw = f"{name}_shaft_line", f"{name}_propeller"
        self.bearings = builder.add(
            line, ShaftBearings, (*self.key, "shaft_line"), **keys.shaft_line.given(),
            rated_power=power, rated_speed=keys.speed,
        )  # fmt: skip
        settings |= {
            "zero_pitch_speed": keys.speed,
            "water_density": builder.system.components["hull"].values["water_density"],
        }
        usual = {k: value for k, value in settings.items() if k in kind.settings()}
        self.propeller = builder.add(
            screw, kind, (*self.key, "propeller"), **usual | keys.propeller.given()
        )
        builder.wire(
            (shaft[0], f"{line}.speed"),
            (f"{line}.torque", shaft[1]),
            (f"{line}.output_speed", f"{screw}.speed"),
            (f"{screw}.torque", f"{line}.load_torque"),
        )
        if hub := keys.controllable_pitch:
            builder.add(f"{name}_pitch", PitchActuator, self.key, max_rate=hub.rate)
            builder.wire((f"{name}_pitch.pitch_ratio", f"{screw}.pitch_ratio"))
        else:
            builder.system.constants[screw, "pitch_ratio"] = keys.pitch_ratio or 0.0

    def _mount(
        self, builder: Builder, steers: bool, x: float | None, **placing: Any
    ) -> Stern | None:
        """Put the propeller in the water. If it `steers`, return the stern that it is behind."""
        name, keys, hub = self.name, self.keys, self.keys.controllable_pitch
        count = max(sum(unit.is_main for unit in self.vessel.of(Propulsor)), 1) if steers else 0
        # Only the estimates for twin screws go by the pitch.
        design = hub.design_ratio if hub and count > 1 else None
        pitch = (design or min(hub.max_ratio, 1.0)) if hub else keys.pitch_ratio or 0.0
        hull = builder.system.components["hull"]
        if steers and self.type == "shaft_line" and hull.values["manoeuvres"]:
            placing |= {"walk": keys.propeller_walk, "ducted": self.propeller.shrouded}
        screw = Screw(
            name, x, keys.y, self.propeller.diameter, pitch, keys.wake_fraction,
            keys.thrust_deduction, self.key, self.type, **placing,
            out_of_service=count - len(propelling(self.vessel)) if steers else 0,
        )  # fmt: skip
        stern = Stern.of(builder, count) if steers else None
        self.mounting = add_mounting(builder, self.vessel.keys, screw, stern)
        builder.wire(
            (f"{name}_propeller.thrust", f"{name}_mount.thrust"),
            (f"{name}_mount.inflow", f"{name}_propeller.inflow"),
        )
        return stern

    def _add_load_control(
        self,
        builder: Builder,
        pitches: tuple[float, float],
        key: tuple[str, ...] = (),
        **settings: Any,
    ) -> DrivetrainControl:
        name, controllable = self.name, bool(self.keys.controllable_pitch)
        control = builder.add(
            name, DrivetrainControl, (*self.key, *key), **settings, rated_speed=self.keys.speed,
            controllable=controllable, min_pitch=min(pitches[0], 0), max_pitch=pitches[1],
        )  # fmt: skip
        if controllable:
            builder.wire((f"{name}.pitch_order", f"{name}_pitch.demand"))
        return control

    def _add_combinator(self, builder: Builder, ratio: float, **actuator: Any) -> ThrustOrders:
        """Add the `thruster_control`, for a driving shaft that turns `ratio` times as fast."""
        name, bollard, top = self.name, self.bollard, self.keys.speed
        control, screw = f"{name}_control", self.mounting.screw
        thrusts, speeds, pitches, _, powers = self.combinator[:: LEVELS // 16].T
        by_pitch = np.column_stack([bollard.pitches, bollard.thrusts * top**2])[::5]
        invertible = bollard.controllable and (np.diff(by_pitch[:, 1]) > 0).all()
        builder.add(
            control, ThrusterControl, self.key,
            speed_curve=np.column_stack([thrusts, speeds * ratio]),
            pitch_curve=np.column_stack([thrusts, pitches]), exact=bool(invertible),
            power_curve=np.column_stack([thrusts, powers]),
            bollard_curve=by_pitch if bollard.controllable else np.add(by_pitch, [[0, 0], [1, 0]]),
            rated_speed=top * ratio, astern_ratio=-bollard.astern[0] / bollard.thrusts[-1],
        )  # fmt: skip
        builder.wire(
            (f"{name}_shaft.speed", f"{control}.speed"), (self.available, f"{control}.available")
        )
        if bollard.controllable:
            builder.wire((f"{name}_pitch.pitch_ratio", f"{control}.pitch_ratio"))
        else:
            builder.system.constants[control, "pitch_ratio"] = bollard.limits.max_pitch
        if self.type == "azimuth":
            if self.vessel.follows_log:
                self.free_azimuth(builder)
            builder.wire(
                (f"{control}.azimuth_demand", f"{name}_azimuth.demand"),
                (f"{name}_azimuth.azimuth", f"{control}.azimuth"),
            )
        else:
            builder.system.constants[control, "azimuth"] = screw.axis
        builder.alias(f"{name}.drive_off", f"{control}.drive_off")
        builder.show(name, builder.roles[name], thrust_demand=f"{control}.thrust_demand")
        placing = {"type": self.type, "x": self.x, "y": self.y, "direction": screw.axis}
        curves = cost_curves(self.combinator, self.vessel.keys.dp.objective)
        return ThrustOrders(
            f"{control}.order", curves | placing | {"diameter": screw.diameter} | actuator
        )

    def with_rudder(self, builder: Builder, orders: ThrustOrders) -> ThrustOrders:
        """Let an allocator use the rudder too: it then sees an azimuth with two narrow arcs."""
        if not self.rudder:
            return orders
        control, rudder = f"{self.name}_rudder_control", self.mounting.blade_name
        (directions, shares, angles), thrusts = self.rudder_fan, self.combinator[:, 0]
        astern = min(abs(thrusts[0]) / thrusts[-1], 1.0)
        builder.add(
            control, RudderControl, self.key,
            angle_curve=np.column_stack([directions, angles]), astern_ratio=astern,
        )  # fmt: skip
        builder.wire(
            (f"{control}.propeller", orders.port),
            (f"{control}.angle_demand", f"{rudder}.demand"),
            (f"{rudder}.angle", f"{control}.angle"),
        )
        builder.show(rudder, "rudder", "angle")
        widest, behind = directions[-1], (pi - _ASTERN_WEDGE, pi + _ASTERN_WEDGE)
        kept = [(-widest, min(shares[0], 1)), (0, 1), (widest, min(shares[-1], 1))]
        forbidden = [(widest, behind[0]), (behind[1], -widest)] if astern else [(widest, -widest)]
        steered = {
            "type": "azimuth",
            "jumps": True,
            "forbidden": forbidden,
            "interaction": dict(kept + [(angle, astern) for angle in behind if astern]),
            "azimuth_rate": RATE_USED * self.rudder.max_rate * widest / angles[0],
        }
        return ThrustOrders(f"{control}.order", orders.actuator | steered)


def propelling(vessel: Vessel) -> list[Propulsor]:
    """Return the propulsors that drive the ship on a voyage."""
    return [unit for unit in vessel.of(Propulsor) if unit.is_main and not unit.laid_up]


def works_aside(unit: Propulsor) -> bool:
    """Whether a voyage uses it, but only on station."""
    return unit.is_built and not unit.is_main
