"""A drivetrain: a propeller with a rudder, and the gearbox of its engines and shaft machines.

engine - mesh - clutch -+- gearbox's shaft - [two gears - shaft] - bearings - propeller
shaft machine - mesh ---+

With a direct drive the engine has no mesh, clutch or shaft of its own.
"""

# mypy: disable-error-code="misc"
from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ....components.contract import Curve, Flag, InputError
from ....components.contract.tables import Polyline
from ....components.control.voyage.barred_range import CLEARANCE, BarredRange
from ....components.control.voyage.drivetrain_control import MANOEUVRING_PACE, DrivetrainControl
from ....components.electric.shaft_machine import GENERATING, MOTORING, OFF
from ....components.propulsion.clutch import Clutch
from ....components.propulsion.open_water import LARGEST_PITCH
from ....components.propulsion.propeller import Propeller
from ....components.propulsion.shaft import Shaft
from ....solvers.design.drive_loss import loss_polynomial
from ...reading.fields import Section, like, number, section_of, under
from ..astern import ReversingKeys, add_reversing, follow_reversing
from ..builder import Builder
from ..common_keys import Switch, inertia_for
from ..gearing import CLUTCH_MARGIN, Gearing, same_speed
from ..steady.combinator import Bollard, Envelope
from ..steady.machinery import Engines, Numbers, Train
from .engine import Engine
from .geared import Geared
from .propulsor import INERTIA_TIME, Order, Propulsor, PropulsorKeys, ShaftOrders, ThrustOrders
from .shaft_machine import ShaftMachine
from .unit import figures_of

_GEARBOX_SHARE = 0.3
"""Of the inertia, ahead of a two-speed gear (assumed)."""
_ASTERN_PITCH = 0.6
"""Of the largest pitch (assumed)."""
_IDLING_LOAD = 0.15
"""A first guess at an engine's load with no thrust ordered."""
_SUPPLIED = "rated_speed min_speed controllable min_pitch max_pitch sources drive_speed max_speed"


class Combinator(Section):
    """By the lever's position, from 0 to 1."""

    speed: Annotated[Any, like(Curve("1", above=0, at_most=1))]
    """The speed over rated by the lever from 0 to 1, like `{0: 0.6, 0.5: 0.6, 1: 1}`."""
    pitch_ratio: Annotated[Any, like(Curve("1", at_least=0, at_most=LARGEST_PITCH))]
    """The pitch ratio by the lever."""


class DrivetrainControlKeys(section_of(DrivetrainControl, omit=_SUPPLIED)):
    pass


class Drivetrain(Propulsor):
    section, title, rank = "drivetrains", "propeller", 6

    class Keys(PropulsorKeys):
        """One propeller with its rudder, and the gearbox that its engines and shaft machines name.

        It needs `pitch_ratio` or `controllable_pitch`. Each mesh of its gears has an efficiency of
        0.98 by default. Several propellers share the thrust by their power.
        """

        x: Annotated[float | None, number("m")] = None
        """Its place ahead of midships. By default it is aft."""
        z: Annotated[float | None, number("m")] = None
        """The height of its axis above the keel, for ventilation."""
        slow_speed: Annotated[float | None, number("rad/s", above=0)] = None
        """The propeller's speed in the second gear of a two-speed gearbox."""
        max_speed: Annotated[float | None, number("1", at_least=1, at_most=1.1)] = None
        """How fast a fixed pitch may turn, over `speed`: by default 105 % on a two-stroke, and else
        100 %.
        """
        barred_speeds: Annotated[Any, like(BarredRange.speeds)] = None
        """The two ends of a barred range, in the propeller's speeds, like `[44 rpm, 53 rpm]`. Plans
        and orders stay 1 % of the rated speed clear of it. A leg whose speed lies inside is
        refused, with the nearest speed on each side. Where the plan chooses the speed it takes the
        faster side, and weather that pushes the shaft into the range slows the ship to below it. In
        a run the shaft passes through quickly. If the engine lacks the torque to pass in 2 min, it
        stays below and tries again later.
        """
        constant_speed: Switch = False
        """Whether it turns at `speed` whenever the ship is at sea."""
        combinator: Combinator | None = None
        """The maker's own schedule of speed and pitch. Without it the optimiser chooses both."""
        direct_drive: Annotated[bool | None, like(Flag())] = None
        """Whether there is no gear and no clutch, as in a pod. By default that is so if its one
        engine has the propeller's `speed`, and it has no `slow_speed`, `slipping_clutch` or
        `gearbox`.
        """
        slipping_clutch: Annotated[bool | None, like(Flag())] = None
        """Whether one engine may idle and slip its clutch, to turn the propeller slower still. By
        default a fixed pitch behind a gear may.
        """
        reversing: ReversingKeys = Field(default_factory=ReversingKeys)
        control: DrivetrainControlKeys = Field(default_factory=DrivetrainControlKeys)
        """Its load control. Full astern is as fast as that allows, so give a maker's lower limit as
        `astern_speed`. A stop at 80 % speed is about a quarter longer.
        """

    keys: Keys
    control: DrivetrainControl
    _train: Train

    @property
    def units(self) -> list[Geared]:
        """Those on its gearbox, in service or not."""
        return [unit for unit in self.vessel.of(Geared) if unit.drivetrain == self.name]

    @property
    def engines(self) -> list[Engine]:
        return [unit for unit in self.units if isinstance(unit, Engine) and unit.in_service]

    @property
    def machines(self) -> list[ShaftMachine]:
        return [unit for unit in self.units if isinstance(unit, ShaftMachine) and unit.in_service]

    @property
    def laid_up(self) -> bool:
        starters = [x for x in self.units if _can_start(x)]
        return bool(starters) and not any(unit.in_service for unit in starters)

    @property
    def rated_power(self) -> float:
        """Of its engines; or with none, of its motors."""
        return sum(x.keys.power for x in self.engines) or self._motor_power

    @property
    def _motor_power(self) -> float:
        return sum(x.keys.power for x in self.machines if MOTORING in x.roles)

    @property
    def available(self) -> str:
        return f"{self.name}.available"

    @property
    def train(self) -> Train:
        return self._train

    def build(self, builder: Builder) -> None:
        name, keys, engines, machines = self.name, self.keys, self.engines, self.machines
        if self.laid_up:
            for unit in self.machines:
                cause = f"nothing that can start {name} is in service"
                raise InputError(cause, "give it `running: false` too", unit.key)
            self._leave_out(builder, "it is out of service")
            return
        self._check()
        inertia = keys.inertia or inertia_for(INERTIA_TIME, self.rated_power, keys.speed)
        share, shaft = _GEARBOX_SHARE if keys.slow_speed else 1, f"{name}_shaft"
        gears = builder.add(shaft, Shaft, self.key, inertia=share * inertia, rated_speed=keys.speed)
        if not keys.inertia:
            gears.approximations.append(f"inertia of {INERTIA_TIME} s of its power (assumed)")
        gearing = self._gearing()
        if gearing.fixed_pitch:
            add_reversing(builder, gearing, keys.reversing, engines)
        groups = self._add_engines(builder, gearing)
        idle_speed = max((g.engine.min_speed for g in groups if not g.engine.bursts), default=0.0)

        driving = f"{name}_propeller_shaft" if keys.slow_speed else shaft
        if keys.slow_speed:
            builder.add(
                driving, Shaft, self.key, inertia=(1 - share) * inertia, rated_speed=keys.speed
            )
        self._add_propeller_and_rudder(builder, driving)
        sources: list[Geared] = [*engines, *machines]
        self.control = self._add_load_control(
            builder, self._pitches, ("control",), **keys.control.given(), min_speed=idle_speed,
            sources=len(sources), max_speed=(max_speed := self._max_speed(groups)),
        )  # fmt: skip
        if gearing.fixed_pitch:
            follow_reversing(builder, gearing)
        builder.wire((f"{gearing.shaft}.speed", f"{name}.speed"))
        clutches = self._add_gears(builder, driving) if keys.slow_speed else []
        builder.alias(f"{name}.propeller_speed", f"{name}_propeller.speed")
        builder.show(
            name, "drivetrain", "propeller_speed", thrust=f"{name}_mount.net_thrust",
            **{k: f"{name}_propeller.{k}" for k in ("pitch_ratio", "power")},
        )  # fmt: skip
        drives = [machine.build_on(builder, gearing) for machine in machines]
        for count, source in enumerate(sources):
            builder.wire(
                (f"{name}.drivetrain", f"{source.name}.drivetrain"),
                (f"{source.name}.utilisation", f"{name}.utilisation_{count}"),
            )

        hub, lever = keys.controllable_pitch, keys.combinator
        slips = (
            not (hub or gearing.direct) if keys.slipping_clutch is None else keys.slipping_clutch
        )
        self._train = Train(
            name=name,
            propeller=self.propeller,
            top_speeds=[keys.speed, *([keys.slow_speed] if keys.slow_speed else [])],
            bearings=self.bearings.numbers(),
            pitches=self._pitches,
            design=[figures_of(unit.keys, "x", "y") for unit in (self, *sources)],
            gear_clutches=clutches,
            engines=groups,
            machines=drives,
            idle_speed=idle_speed,
            min_speed=((hub and hub.min_speed) or 0.0) / keys.speed,
            max_speed=max_speed,
            barred=self._add_barred_range(builder, driving),
            constant_speed=keys.constant_speed,
            slips=slips,
            combinator=(Polyline(*lever.speed.T), Polyline(*lever.pitch_ratio.T))
            if lever
            else None,
        )
        if not self.vessel.planned:
            self._stand(builder)

    def _check(self) -> None:
        keys, hub = self.keys, self.keys.controllable_pitch
        self._check_pitch()
        with under(*self.key):
            for key in ("constant_speed", "combinator"):
                if getattr(keys, key) and not hub:
                    raise InputError("needs a controllable pitch", "remove it, or add one", (key,))
            if keys.slow_speed and keys.slow_speed >= keys.speed:
                raise InputError(
                    "is not below speed", "give the slower gear's here", ("slow_speed",)
                )
            if hub and hub.min_speed and hub.min_speed > (keys.slow_speed or keys.speed):
                raise InputError(
                    "is above the top speed", "lower it", ("controllable_pitch", "min_speed")
                )
            if hub and keys.combinator:
                _check_combinator(keys.combinator, hub.max_ratio)
            if not any(map(_can_start, self.units)):
                raise InputError(
                    "nothing can start it", "give it an engine, or a shaft motor with a converter"
                )

    @property
    def _pitches(self) -> tuple[float, float]:
        """The least and the largest."""
        if not (hub := self.keys.controllable_pitch):
            return (self.keys.pitch_ratio or 0.0,) * 2
        astern = -_ASTERN_PITCH * hub.max_ratio if hub.min_ratio is None else hub.min_ratio
        return astern, hub.max_ratio

    def _max_speed(self, groups: list[Engines]) -> float:
        """Over rated. A controllable pitch has no need to pass its rated speed."""
        if not self.keys.pitch_ratio:
            return 1.0
        usual = min((group.engine.typical.max_speed for group in groups), default=1.0)
        return self.keys.max_speed or usual

    def _add_barred_range(self, builder: Builder, shaft: str) -> tuple[float, float] | None:
        """Return the speeds over rated between which no plan may lie."""
        name, keys, part = self.name, self.keys, f"{self.name}_barred_range"
        if keys.barred_speeds is None:
            return None
        if keys.slow_speed:
            cause = "cannot be kept clear of with two gears"
            raise InputError(cause, "remove it, or slow_speed", (*self.key, "barred_speeds"))
        low, high = np.divide(keys.barred_speeds, keys.speed).tolist()
        if not low < high < 1 - 2 * CLEARANCE:
            cause, remedy = "must be two rising speeds below `speed`", "write [42 rpm, 50 rpm]"
            raise InputError(cause, remedy, (*self.key, "barred_speeds"))
        builder.add(part, BarredRange, self.key, rated_speed=keys.speed, speeds=keys.barred_speeds)
        builder.wire(
            (f"{shaft}.speed", f"{part}.speed"),
            (f"{name}.side_order", f"{part}.ordered"),
            (f"{name}.trimmed_speed", f"{part}.wanted"),
            (f"{part}.shift", f"{name}.barred_shift"),
            (f"{part}.hurry", f"{name}.hurry"),
        )
        builder.show(name, "drivetrain", barred_time=f"{part}.time_inside")
        return low - CLEARANCE, high + CLEARANCE

    def _gearing(self) -> Gearing:
        keys, engines = self.keys, [unit for unit in self.units if isinstance(unit, Engine)]
        obstacles = {
            "it has several engines": len(engines) > 1,
            "its engine's speed is not the propeller's": any(
                not same_speed(engine.keys.speed, keys.speed) for engine in engines
            ),
            "it has a slow_speed": keys.slow_speed,
            "it has a slipping_clutch": keys.slipping_clutch,
            "it has a gearbox": keys.gearbox.given(),
        }
        found, stated = [text for text, stands in obstacles.items() if stands], keys.direct_drive
        if stated and found:
            cause = f"cannot be, as {' and '.join(found)}"
            raise InputError(cause, "change that, or remove it", (*self.key, "direct_drive"))
        direct = bool(engines and not found) if stated is None else stated
        fixed = bool(keys.pitch_ratio)
        return Gearing(self.name, keys.speed, keys.gearbox, fixed, direct, stated is not None)

    def _add_engines(self, builder: Builder, gearing: Gearing) -> list[Engines]:
        """Return them in groups of like ones."""
        groups: dict[tuple[float, str], Engines] = {}
        for engine in self.engines:
            group = engine.build_on(builder, gearing)
            # A plan reads only the first of a group. The others' speed counts by grouping them.
            groups.setdefault((engine.keys.speed, repr(engine.keys)), group).names.append(
                engine.name
            )
        return list(groups.values())

    def _add_propeller_and_rudder(self, builder: Builder, shaft: str) -> None:
        driven = f"{shaft}.speed", f"{shaft}.load_torque"
        self._add_propeller(builder, driven, self.rated_power, Propeller)
        stern, propeller = self._mount(builder, True, self.keys.x, z=self.keys.z), self.propeller
        if stern and "rotative_efficiency" not in propeller.given:
            factors = stern.factors(self.mounting.screw, propeller.values["area_ratio"])
            propeller.rotative_efficiency = factors.rotative_efficiency

    def _add_gears(self, builder: Builder, shaft: str) -> list[Numbers]:
        """Return the clutches of the fast and the slow gear."""
        name, keys, clutches = self.name, self.keys, []
        power = sum(engine.keys.power for engine in self.engines) + self._motor_power
        for gear, top in (("fast", keys.speed), ("slow", keys.slow_speed or keys.speed)):
            clutch = f"{name}_{gear}_gear"
            settings = {"capacity": CLUTCH_MARGIN * power / keys.speed, "ratio": keys.speed / top}
            clutches.append(
                builder.add(clutch, Clutch, self.key, rated_speed=keys.speed, **settings)
            )
            builder.wire(
                (f"{name}_shaft.speed", f"{clutch}.speed"),
                (f"{shaft}.speed", f"{clutch}.output_speed"),
                (f"{clutch}.torque", f"{name}_shaft.load_torque"),
                (f"{clutch}.output_torque", f"{shaft}.drive_torque"),
            )
        builder.wire(
            (f"{name}.fast_engagement", f"{name}_fast_gear.engagement"),
            (f"{name}.slow_backing", f"{name}_slow_gear.backing"),
        )
        if keys.pitch_ratio:
            builder.wire((f"{name}.slow_engagement", f"{name}_slow_gear.engagement"))
        return [clutch.numbers() for clutch in clutches]

    def _stand(self, builder: Builder) -> None:
        """With no plan, every engine runs. Machines generate, or with no engine they motor.

        Only a propeller with a controllable pitch keeps turning for a generator.
        """
        for engine in self.engines:
            builder.system.constants[engine.name, "share"] = engine.keys.power / self.rated_power
        for machine in self.machines:
            role = GENERATING if self.engines else MOTORING
            able = self.train.controllable if self.engines else machine.has_converter
            machine.stand(builder, role if able and role in machine.roles else OFF)
            if not machine.standing_role:
                builder.notices.append(
                    f"{machine.name}: only a voyage's plan uses it, so it is off"
                )

    @cached_property
    def bollard(self) -> Bollard:
        """An engine that reverses on air does so for a lever, but has too few starts for DP."""
        train, hub, top = self.train, self.keys.controllable_pitch, self.keys.speed
        locked = train.constant_speed or any(x.standing_role == GENERATING for x in self.machines)
        lowest = max(train.min_speed, train.idle_speed, 0.3) if hub else 0.0
        shares = np.linspace(0, 1, 21)
        torques = train.most_torque(shares)
        limits = Envelope(
            top * (1.0 if locked else lowest), top, torques[-1], *train.pitches,
            design_pitch=hub.design_ratio if hub else None,
            reverses=self.vessel.by_levers or not train.direct,
            torque_curve=(top * shares, torques),
            lever=None if locked else train.combinator,
        )  # fmt: skip

        def loss(n: float, q: float) -> float:
            speed, torque = n * top, q * limits.max_torque
            return train.brake_power(speed, torque) - speed * torque

        kept = 1 - self.mounting.mount.thrust_deduction
        return Bollard(self.propeller, limits, kept, loss_polynomial(loss))

    def take_thrust_orders(self, builder: Builder) -> ThrustOrders:
        """Its power is its own, so the allocator counts it as an island beside the buses'."""
        name, control, vessel = self.name, f"{self.name}_control", self.vessel
        island = len(vessel.keys.buses) + vessel.of(Drivetrain).index(self)
        stroke = self.train.pitches[1] if self.train.controllable else 1.0
        rate = MANOEUVRING_PACE * self.control.rate_limit
        if self.train.controllable:
            rate = min(rate, builder.system.components[f"{name}_pitch"].values["max_rate"])
        orders = self._add_combinator(builder, 1.0, bus=island, ramp_time=stroke / rate)
        builder.system.constants[control, "island"] = island
        if not vessel.planned:
            builder.system.constants |= {(name, "manoeuvring"): 1, (name, "planned_speed"): 0}
        builder.wire(
            (f"{control}.speed_demand", f"{name}.lever_speed"),
            (f"{control}.pitch_demand", f"{name}.lever_pitch"),
            (f"{name}.spare_power", f"{control}.power_budget"),
        )
        if builder.run.balanced and not vessel.planned:
            rows = self.combinator
            speed, pitch = (float(np.interp(0, rows[:, 0], rows[:, k])) for k in (1, 2))
            self.start_turning(builder, speed, pitch, 0.0)
        return orders

    @property
    def speed_signal(self) -> str:
        return f"{self.name}.propeller_speed"

    def take_shaft_orders(self, builder: Builder) -> ShaftOrders:
        name, top, lag = self.name, self.keys.speed, self.lag_of(builder, self.name)
        lag /= MANOEUVRING_PACE
        builder.system.constants |= {(name, "manoeuvring"): 1, (name, "planned_speed"): 0}
        speed = Order(f"{name}.lever_speed", top * self.train.max_speed, 0.0, lag)
        if not self.train.controllable:
            return ShaftOrders(speed, None)
        (least, most), servo = self.train.pitches, self.lag_of(builder, f"{name}_pitch")
        return ShaftOrders(speed, Order(f"{name}.lever_pitch", most, least, lag + servo))

    def start_turning(self, builder: Builder, speed: float, pitch: float, way: float) -> None:
        top, inflow = self.keys.speed, way * (1 - self.mounting.mount.wake_fraction)
        taken = speed * float(self.propeller.loads(speed, pitch, inflow)[1]) if way else 0.0
        figures = {self.name: {"gearbox_speed": speed / top, "speed": speed, "pitch_ratio": pitch}}
        if n := max(speed / top, self.train.idle_speed):
            for engine in self.engines:
                load = max(n * _IDLING_LOAD, min(taken / self.rated_power, n))
                figures[engine.name] = {"speed": n * engine.keys.speed, "load": load}
        self.start_at(builder, figures)

    def start_at(self, builder: Builder, figures: Mapping[str, Mapping[str, float]]) -> None:
        super().start_at(builder, figures)
        name, initial, own = self.name, builder.system.initial, figures[self.name]
        initial[f"{name}_shaft", "speed"] = own["gearbox_speed"] * self.keys.speed
        if self.keys.slow_speed:
            initial[f"{name}_propeller_shaft", "speed"] = own["speed"]
        for engine in self.engines:
            if point := figures.get(engine.name):
                engine.start_at(builder, point["speed"], point["load"])
                if own["gearbox_speed"] < self.train.idle_speed:
                    torque = point["load"] * engine.keys.speed / point["speed"]
                    initial[name, "grip_integral"] = torque / CLUTCH_MARGIN


def _can_start(unit: Geared) -> bool:
    return not isinstance(unit, ShaftMachine) or (MOTORING in unit.roles and unit.has_converter)


def _check_combinator(combinator: Combinator, largest_pitch: float) -> None:
    for key, curve in combinator.given().items():
        if (curve[0, 0], curve[-1, 0]) != (0, 1) or np.any(np.diff(curve[:, 1]) < 0):
            raise InputError(
                "must run from the lever at 0 to the lever at 1, and never fall",
                "write it like {0: 0.6, 0.5: 0.6, 1: 1}",
                ("combinator", key),
            )
    if combinator.pitch_ratio[-1, 1] > largest_pitch:
        raise InputError("goes above max_ratio", "lower it", ("combinator", "pitch_ratio"))
