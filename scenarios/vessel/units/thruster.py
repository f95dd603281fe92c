"""A thruster: a propeller that an electric motor drives from a bus, through a converter."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from math import cos, radians, sqrt
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import BeforeValidator, Field, create_model

from ....components.contract import Flag, InputError
from ....components.control.allocation.actuator import THRUSTER_TYPES, Actuator, usual_direction
from ....components.control.load_limiter import LoadLimiter
from ....components.control.speed_control import SpeedControl
from ....components.electric.dual_feed import DualFeed
from ....components.electric.frequency_converter import FrequencyConverter, Inverter
from ....components.electric.machine_data import MachineRating
from ....components.port_types import SUPPLY
from ....components.propulsion.gearbox import Gearbox
from ....components.propulsion.impeller import Impeller
from ....components.propulsion.propeller import Propeller
from ....components.propulsion.retraction import Retraction
from ....components.propulsion.shaft import Shaft
from ....solvers.design.drive_loss import fit_drive_loss
from ....solvers.graph.model import Array
from ....solvers.graph.system import Name
from ...reading.fields import like, number, one_of, only_checking, section_of, under
from ..builder import Builder
from ..common_keys import Share, Speed, inertia_for
from ..component_keys import ConverterKeys, MotorKeys, SpeedKeys
from ..fmu.keys import MappedFmu
from ..fmu.machines import FmuModel
from ..schema import DriveModel
from ..steady.combinator import Bollard, Envelope
from ..steady.machinery import ElectricDrive, Train
from .propulsor import (
    INERTIA_TIME,
    RATE_USED,
    Order,
    Propulsor,
    PropulsorKeys,
    ShaftOrders,
    ThrustOrders,
)
from .unit import Size, UnitKeys, Vessel, figures_of

_MIN_SPEED = 0.3
"""A controllable-pitch propeller's lowest speed over its rated (assumed)."""
_MOST_TOE = radians(30)
_DRIVE = "converter", "motor", "vector_control", "speed_control", "shaft", "gearbox", "shaft_line"


class RetractionKeys(section_of(Retraction)):  # type: ignore[misc]
    """The gear of a retractable thruster.

    Its drive stops as soon as it starts to rise, and raised it has no thrust and no drag. Once it
    is down, the drive takes its `converter.restart_time` to be ready. On a voyage it is raised
    except on station, unless it `propels` or the ship has nothing else to drive it. It then stays
    down, and a leg that is faster than `max_speed` is refused.
    """

    lowered: Any = True
    """Whether it is to be down. An event can set this. Capability leaves out one that starts
    raised.
    """


def _true_or_section(given: Any) -> Any:
    return ({} if given else None) if isinstance(given, bool) else given


class Thruster(Propulsor):
    """A kind of its own is made by naming its `section`, and an `Impeller` as its `model`."""

    section, title, symbol, rank = "thrusters", "thruster", "M", 4
    model: ClassVar[type[Impeller]] = Propeller
    failure = "running", False

    class Keys(PropulsorKeys, UnitKeys):
        """A propeller that an electric motor drives.

        Its most thrust follows from the propeller, `speed` and the motor's rated torque. The gear
        ratio makes `speed` the motor's rated speed. For a pod or a rim drive, write `gearbox:
        {efficiency: 1}`.
        """

        type: Annotated[str, one_of(*THRUSTER_TYPES)]
        """An `azimuth` turns all round, a `tunnel` pushes sideways, and a `shaft_line` pushes
        ahead.
        """
        x: Annotated[float, number("m")]
        """Its place ahead of midships."""
        z: Annotated[float | None, number("m")] = None
        """The height of its axis above the keel. With it, the thruster loses thrust to ventilation,
        in runs and in every method of capability.
        """
        direction: Annotated[float | None, number("rad")] = None
        """The direction of positive thrust, clockwise from ahead: by default 90° for a tunnel, and
        else 0°.
        """
        propels: Annotated[bool | None, like(Flag())] = None
        """Whether it drives and steers the ship on a voyage. With no drivetrains, the azimuths and
        shaft lines aft of midships do by default, or all of them if none is aft. They share the
        thrust by their power, and the plan chooses their speed and pitch.
        """
        second_bus: str | None = None
        """A bus that gives half of its power, whether or not a tie joins the two. Both must be AC,
        or both DC. When one dies, the other takes over with no restart. If the thruster propels the
        ship on a voyage, closed ties must join the two.
        """
        power_on_one_bus: Annotated[float | None, like(DualFeed.power_on_one_bus)] = None
        """What it may draw with one of its two buses dead: by default half of the motor's rated
        power (assumed). Give more than the whole for a thruster that loses nothing. The allocator
        and capability count on this.
        """
        retractable: Annotated[RetractionKeys | None, BeforeValidator(_true_or_section)] = None
        """`true`, or a section, for one that can be raised."""
        motor: MotorKeys
        drive_model: DriveModel = None
        """In the place of the ship's."""
        azimuth_rate: Speed = radians(12)
        """How fast it turns. The allocator plans with 85 % of that."""
        ramp_time: Annotated[float, like(Actuator.ramp_time)] = Actuator.ramp_time.default
        """The allocator's time from no thrust to full thrust (assumed)."""
        forbidden: Annotated[Any, like(Actuator.forbidden)] = ()
        """Sectors of thrust direction that are never used, even after a failure, each clockwise
        from its first angle, like `[[70 deg, 110 deg]]`.
        """
        interaction: Annotated[Any, like(Actuator.interaction)] = None
        """An azimuth's share of thrust kept, by direction, like `{60 deg: 1, 90 deg: 0.6, 120 deg:
        1}`. It replaces the loss that follows from the geometry, and holds whether the neighbours
        work or not. `{0 deg: 1, 180 deg: 1}` gives no loss.
        """
        speed_loss: Share = None
        """The most thrust that a tunnel loses to water flowing past it: by default 50 % (assumed).
        At full thrust in 3 kn, a tunnel of 1,200 kW keeps about two thirds.
        """
        running: Any = True
        """Whether it is in service. If not, a voyage leaves it out, with its drag."""
        converter: ConverterKeys = Field(default_factory=ConverterKeys)
        """Its frequency converter, whose efficiency is 96.7 % at rated load, as in SINTEF's FEEMS.
        On DC it is an `inverter` alone, with 98.6 %, and the motor's voltage is taken to suit the
        bus's. On AC, `regenerative: true` gives it an active front end.
        """
        speed_control: SpeedKeys = Field(default_factory=SpeedKeys)
        fmu: MappedFmu | None = None
        """An FMU in the place of the whole thruster."""
        drive_fmu: MappedFmu | None = None
        """An FMU in the place of its converter, motor and speed loop."""

    keys: Keys
    motor: MachineRating
    gear: Gearbox

    def __init__(self, name: str, keys: Keys, vessel: Vessel) -> None:
        super().__init__(name, keys, vessel)
        with only_checking():
            if keys.retractable:
                vars(self).update(symbol="M↕", title=f"retractable {self.title}")

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        model: Any = cls.model
        own: dict[str, Any] = {"propeller": (section_of(model, omit="water_density"), ...)}
        if not issubclass(model, Propeller):
            own["pitch_ratio"] = Thruster.Keys.model_fields["pitch_ratio"].rebuild_annotation(), 1.0
        cls.Keys = create_model(cls.__name__, __base__=Thruster.Keys, **own)  # type: ignore[misc]

    @property
    def type(self) -> str:
        return self.keys.type

    @property
    def forbidden(self) -> Any:
        return self.keys.forbidden

    @property
    def interaction(self) -> Array | None:
        return self.keys.interaction  # type: ignore[no-any-return]

    @property
    def is_main(self) -> bool:
        """Unless the user says: with no drivetrain, those aft that are no tunnels, or else all.

        One that can be raised is left to the last.
        """
        if self.keys.propels is not None:
            return self.keys.propels
        with only_checking():
            units = self.vessel.of(Propulsor)
            others = [x.keys for x in units if isinstance(x, Thruster)]
            able = [k for k in others if k.type != "tunnel" and k.propels is not False]
            able = [keys for keys in able if not keys.retractable] or able
            chosen = [keys for keys in able if keys.x < 0] or able
            return len(others) == len(units) and any(keys is self.keys for keys in chosen)

    @property
    def laid_up(self) -> bool:
        """One that starts raised is still lowered for a station, but never to propel the ship."""
        gear = self.keys.retractable
        return not self.keys.running or bool(gear and not gear.lowered and self.is_main)

    @property
    def in_service(self) -> bool:
        return bool(self.vessel.starting_value(f"{self.name}.running")) and not self.raised

    @property
    def raised(self) -> bool:
        moves = bool(self.keys.retractable) and not self.vessel.planned
        return moves and not self.vessel.starting_value(f"{self.name}.lowered")

    @property
    def feeds(self) -> tuple[str, ...]:
        return ()

    @property
    def buses(self) -> tuple[str, ...]:
        return (self.bus, self.keys.second_bus) if self.keys.second_bus else (self.bus,)

    @property
    def _supply(self) -> str:
        """The name of what its drive hangs on."""
        return f"{self.name}_feed" if self.keys.second_bus else self.bus

    @property
    def nameplate_power(self) -> float:
        return float(self.keys.motor.rated_power)

    @property
    def rated_power(self) -> float:
        return float(self.motor.rated_power)

    @property
    def available(self) -> str:
        return f"{self.name}_converter.available"

    def build(self, builder: Builder) -> None:
        """On a voyage with no station, one that does not propel the ship is off, and left out."""
        planned = self.vessel.planned
        under_way = self.vessel.under_way and self.is_main
        if planned and not (under_way or self.vessel.takes_station):
            self._leave_out(builder, "it does not propel the ship, and is off on a voyage")
            return
        if self.vessel.follows_log and not (under_way or self.name in self.vessel.named):
            self._leave_out(builder, "it does not propel the ship, and the log has nothing of it")
            return
        if planned and self.laid_up:
            self._leave_out(builder, "it is out of service")
            return
        name, keys = self.name, self.keys
        self._check_pitch()
        if under_way and self.type == "tunnel":
            raise InputError("a tunnel cannot drive the ship", "remove it", (*self.key, "propels"))
        if under_way and self.type == "shaft_line" and cos(keys.direction or 0.0) < cos(_MOST_TOE):
            cause = "does not point ahead, so it cannot drive the ship"
            raise InputError(
                cause, "change it, or write `propels: false`", (*self.key, "direction")
            )
        self._add_feed(builder)
        if builder.system.twin and self.fmu_keys:
            self._add_fmu(builder)
        else:
            self._add_drive(builder)
            self._add_gear_and_propeller(builder)
        builder.wire((f"{self._supply}.feeders", f"{name}_converter.bus"))
        has_rudder = (
            not self.vessel.under_way
            and self.type == "shaft_line"
            and bool(self.vessel.keys.rudder.model_fields_set)
        )
        self._mount(
            builder, under_way or has_rudder, keys.x, z=keys.z,
            axis=usual_direction(self.type) if keys.direction is None else keys.direction,
            ducted=self.propeller.shrouded, speed_loss=keys.speed_loss, clear_at_rest=True,
            azimuth_rate=keys.azimuth_rate if self.type == "azimuth" else None,
        )  # fmt: skip
        servos = filter(builder.has, (f"{name}_pitch.powered", f"{name}_azimuth.powered"))
        builder.wire(*((self.available, powered) for powered in servos))
        if keys.retractable:
            self._add_retraction(builder, keys.retractable)
        builder.alias(f"{name}.running", f"{name}_converter.running")
        builder.feed(f"{name}.running", keys.running, (*self.key, "running"))
        shown = {
            "thrust": f"{name}_mount.net_thrust",
            "azimuth": f"{name}_mount.azimuth",
            "speed": f"{name}_propeller.speed",
            "pitch_ratio": f"{name}_propeller.pitch_ratio",
            "power": f"{name}_converter.power",
            "second_power": f"{name}_feed.second_power",
            "position": f"{name}_retraction.position",
            "propeller_power": f"{name}_propeller.power",
            "motor_torque": f"{name}_motor.torque",
            "ventilation": f"{name}_ventilation.kept",
        }
        builder.show(name, "thruster", **{k: at for k, at in shown.items() if builder.has(at)})

    def _add_feed(self, builder: Builder) -> None:
        """Add what joins its two buses, if it has two."""
        keys, ship, first = self.keys, self.vessel.keys, self.vessel.feeders(self)
        if not keys.second_bus:
            if "power_on_one_bus" in keys.model_fields_set:
                key = *self.key, "power_on_one_bus"
                raise InputError("needs a second bus", "add `second_bus`, or remove it", key)
            return
        second = ship.feeders(keys.second_bus, self.key, "second_bus")
        if second == first or ship.buses[keys.second_bus].dc != self.on_dc:
            remedy = f"name another {'DC' if self.on_dc else 'AC'} bus than {self.bus}"
            raise InputError("is no second bus of the same kind", remedy, (*self.key, "second_bus"))
        self.power_on_one_bus = keys.power_on_one_bus or (keys.motor.rated_power or 1.0) / 2
        feed = builder.add(
            self._supply, DualFeed, self.key,
            rated_voltage=ship.buses[self.bus].voltage, power_on_one_bus=self.power_on_one_bus,
        )  # fmt: skip
        if not keys.power_on_one_bus:
            feed.approximations.append("one bus alone can give it half its power (assumed)")
        builder.wire((first, f"{self._supply}.first"), (second, f"{self._supply}.second"))

    def _add_retraction(self, builder: Builder, keys: RetractionKeys) -> None:
        """One that propels the ship on a voyage stays down, and limits the speed of the plan."""
        name, gear, key = self.name, f"{self.name}_retraction", (*self.key, "retractable")
        if self.vessel.planned and self.is_main:
            self.most_water_speed = keys.max_speed or Retraction.max_speed.default
            return
        builder.add(gear, Retraction, key, **keys.given(Retraction))
        builder.wire(
            ("hull.motion", f"{gear}.motion"),
            (f"{gear}.position", f"{name}_mount.lowered"),
            (f"{gear}.locked", f"{name}_converter.wanted"),
        )
        builder.alias(f"{name}.lowered", f"{gear}.lowered")
        builder.feed(f"{name}.lowered", keys.lowered, (*key, "lowered"))

    def _add_fmu(self, builder: Builder) -> None:
        """What the FMU stands for keeps its data sheets, for the steady models."""
        name, keys = self.name, self.keys
        model = FmuModel(builder, name, self._supply, self.key)
        sheets: Mapping[str, Any] = builder.system.by_data_sheets.components
        self.motor = sheets[f"{name}_motor"]
        if keys.fmu and keys.drive_fmu:
            cause = "has both `fmu` and `drive_fmu`"
            raise InputError(cause, "a thruster includes its drive", self.key)
        if keys.fmu:
            model.as_thruster(keys.fmu, self.type, self.vessel.under_way and self.is_main)
            self.gear, self.bearings = sheets[f"{name}_gearbox"], sheets[f"{name}_shaft_line"]
            self.propeller = sheets[f"{name}_propeller"]
        elif keys.drive_fmu:
            if not model.as_drive(keys.drive_fmu):
                self._add_shaft(builder)
            self._add_gear_and_propeller(builder)

    def _add_shaft(self, builder: Builder) -> float:
        """Return the inertia of all that turns, at the motor."""
        machine, shaft, motor = self.motor, f"{self.name}_shaft", f"{self.name}_motor"
        given = self.keys.inertia
        inertia = given or inertia_for(INERTIA_TIME, machine.rated_power, machine.rated_speed)
        rotor = builder.add(
            shaft, Shaft, self.key, inertia=inertia, rated_speed=machine.rated_speed
        )
        if not given:
            rotor.approximations.append(f"inertia of {INERTIA_TIME} s of motor power (assumed)")
        builder.wire(
            (f"{shaft}.speed", f"{motor}.speed"), (f"{motor}.torque", f"{shaft}.drive_torque")
        )
        return inertia

    def _add_drive(self, builder: Builder) -> None:
        name, keys, key = self.name, self.keys, self.key
        kind = keys.motor.chosen((*key, "motor"))
        data = keys.motor.given(kind.motor)
        motor, converter, shaft, speed_loop, vector = (
            f"{name}_{part}"
            for part in ("motor", "converter", "shaft", "speed_control", "vector_control")
        )
        if (keys.drive_model or self.vessel.keys.drive_model) == "dq":
            self.motor = builder.add(motor, kind.motor, (*key, "motor"), **data)
            builder.add(vector, kind.control, (*key, "motor"), **data).approximations.clear()
            ports = [("terminals", f"{motor}.terminals"), ("control", f"{vector}.inverter")]
            torque_maker = vector
        else:
            overload = keys.converter.overload
            self.motor = builder.add(motor, kind.mapped, (*key, "motor"), **data, overload=overload)
            ports, torque_maker = [("feeder", f"{motor}.feeder")], motor

        machine = self.motor
        self.refuse_on_dc(keys.converter, "power_factor", "converter")
        builder.add(
            converter, Inverter if self.on_dc else FrequencyConverter, (*key, "converter"),
            **keys.converter.given(),
            rated_power=machine.rated_input, rated_voltage=machine.rated_voltage,
            rated_current=machine.rated_current / sqrt(2),
        )  # fmt: skip
        inertia = self._add_shaft(builder)
        builder.add(
            speed_loop, SpeedControl, (*key, "speed_control"), **keys.speed_control.given(),
            rated_power=machine.rated_power, inertia=inertia, rated_speed=machine.rated_speed,
        )  # fmt: skip
        builder.wire(
            *((f"{converter}.{port}", other) for port, other in ports),
            *((f"{shaft}.speed", f"{k}.speed") for k in (torque_maker, speed_loop) if k != motor),
            (f"{speed_loop}.torque_demand", f"{torque_maker}.torque_demand"),
            (f"{torque_maker}.granted_torque", f"{speed_loop}.granted_torque"),
            (self.available, f"{speed_loop}.available"),
        )

    def _add_gear_and_propeller(self, builder: Builder) -> None:
        motor, gearbox, shaft = self.motor, f"{self.name}_gearbox", f"{self.name}_shaft"
        self.gear = builder.add(
            gearbox, Gearbox, (*self.key, "gearbox"), **self.keys.gearbox.given(),
            rated_power=motor.rated_power, rated_speed=motor.rated_speed,
            ratio=motor.rated_speed / self.keys.speed,
        )  # fmt: skip
        builder.wire(
            (f"{shaft}.speed", f"{gearbox}.speed"), (f"{gearbox}.torque", f"{shaft}.load_torque")
        )
        self._add_propeller(
            builder, (f"{gearbox}.output_speed", f"{gearbox}.load_torque"),
            self.gear.efficiency * self.gear.rated_power, self.model,
            symmetric=self.type == "tunnel",
        )  # fmt: skip

    @cached_property
    def bollard(self) -> Bollard:
        name, keys, torque = self.name, self.keys, self.bearings.rated_output_torque
        if hub := keys.controllable_pitch:
            usual = -hub.max_ratio * (self.type != "azimuth")
            least = usual if hub.min_ratio is None else hub.min_ratio
            slowest = hub.min_speed or _MIN_SPEED * keys.speed
            limits = Envelope(slowest, keys.speed, torque, least, hub.max_ratio, hub.design_ratio)
        else:
            assert keys.pitch_ratio
            limits = Envelope(0, keys.speed, torque, keys.pitch_ratio, keys.pitch_ratio)
        with under(*self.key):
            loss = fit_drive_loss(
                self.vessel.system.by_data_sheets.part([f"{name}_{part}" for part in _DRIVE]),
                demand=(f"{name}_speed_control", "speed_demand"),
                load=(f"{name}_shaft_line", "load_torque"),
                power=(f"{name}_converter", "power"),
                ratio=self.gear.ratio,
                speed=keys.speed,
                torque=torque,
            )
        return Bollard(self.propeller, limits, 1 - self.mounting.mount.thrust_deduction, loss)

    @cached_property
    def train(self) -> Train:
        limits = self.bollard.limits
        return Train(
            name=self.name,
            propeller=self.propeller,
            top_speeds=[limits.max_speed],
            bearings=self.bearings.numbers(),
            pitches=(limits.min_pitch, limits.max_pitch),
            design=figures_of(self.keys, "x", "y", "forbidden", "interaction"),
            drive=ElectricDrive(self.rated_power, self.bollard),
            min_speed=limits.min_speed / limits.max_speed,
        )

    def take_thrust_orders(self, builder: Builder) -> ThrustOrders:
        name, keys, control = self.name, self.keys, f"{self.name}_control"
        with under(*self.key), only_checking():
            Actuator(type=self.type, x=0, forbidden=keys.forbidden, max_thrust=1, max_power=1)
        numbers = map(list(self.vessel.keys.buses).index, self.buses)
        orders = self._add_combinator(
            builder, self.gear.ratio, **dict(zip(("bus", "second_bus"), numbers, strict=False)),
            azimuth_rate=RATE_USED * keys.azimuth_rate if self.type == "azimuth" else None,
            **{k: getattr(keys, k) for k in ("forbidden", "interaction", "ramp_time")},
        )  # fmt: skip
        limiter, takers = f"{name}_limiter", (f"{name}.lever_speed", f"{name}.lever_pitch")
        if not builder.has(f"{name}.manoeuvring"):  # It follows no plan.
            takers = f"{name}_speed_control.speed_demand", f"{name}_pitch.demand"
            self._add_limiter(builder, self.combinator[-1, 4])
            builder.wire((f"{control}.planned_power", f"{limiter}.planned_power"))
        builder.wire(
            (f"{control}.speed_demand", takers[0]),
            *((f"{limiter}.{k}", f"{control}.{k}") for k in ("island", "power_budget")),
        )
        if keys.second_bus:
            thrusts, powers = self.combinator[self.combinator[:, 0] >= 0][:, [0, 4]].T
            left = np.interp(self.power_on_one_bus, powers, thrusts) / thrusts[-1]
            builder.system.constants[self._supply, "thrust_on_one_bus"] = float(left)
            builder.wire(*((f"{self._supply}.{k}", f"{control}.{k}") for k in SUPPLY[2:]))
        if keys.controllable_pitch:
            builder.wire((f"{control}.pitch_demand", takers[1]))
        return orders

    def follow_plan(self, builder: Builder) -> None:
        name, motor = self.name, self.motor
        self._add_load_control(builder, self.train.pitches, drive_speed=motor.rated_speed)
        limiter = self._add_limiter(builder, motor.rated_input)
        builder.wire(
            (f"{name}_shaft_line.output_speed", f"{name}.speed"),
            (f"{name}.speed_demand", f"{name}_speed_control.speed_demand"),
            (f"{name}_converter.power", f"{limiter}.planned_power"),
            (f"{limiter}.utilisation", f"{name}.utilisation_0"),
        )
        if builder.has(f"{name}_motor.torque"):
            builder.wire((f"{name}_motor.torque", f"{limiter}.torque"))

    def take_shaft_orders(self, builder: Builder) -> ShaftOrders:
        name, top, pitch = self.name, self.keys.speed * self.gear.ratio, None
        limiter = self._add_limiter(builder, self.motor.rated_input)
        builder.wire((f"{name}_converter.power", f"{limiter}.planned_power"))
        if self.keys.controllable_pitch:
            least, most = self.train.pitches
            pitch = Order(
                f"{name}_pitch.demand", most, least, self.lag_of(builder, f"{name}_pitch")
            )
        loop = f"{name}_speed_control"
        lag = self.lag_of(builder, loop)
        return ShaftOrders(Order(f"{loop}.speed_demand", top, -top, lag, self.gear.ratio), pitch)

    def start_turning(self, builder: Builder, speed: float, pitch: float, way: float) -> None:
        guesses = {"shaft.speed": speed * self.gear.ratio, "pitch.pitch_ratio": pitch}
        guesses["speed_control.reference"] = guesses["shaft.speed"]
        for dotted, value in guesses.items():
            if state := builder.system.lookup(f"{self.name}_{dotted}", "state"):
                builder.system.initial[state] = value

    def _add_limiter(self, builder: Builder, power: float) -> str:
        """A plan is a power management, so fast load reduction is then on unless the user says."""
        keys = self.vessel.keys.power_management
        planned = self.vessel.planned and keys.fast_load_reduction is not False
        enabled = planned or keys.has("fast_load_reduction")
        limiter, torque = f"{self.name}_limiter", self.motor.rated_power / self.motor.rated_speed
        builder.add(limiter, LoadLimiter, self.key, rated_power=power, rated_torque=torque)
        builder.system.constants[limiter, "enabled"] = enabled
        builder.wire(
            (f"{self._supply}.feeders", f"{limiter}.bus"),
            (f"{limiter}.power_limit", f"{self.name}_speed_control.power_limit"),
        )
        if self.keys.second_bus:
            builder.wire((f"{self._supply}.most_power", f"{limiter}.most_power"))
        return limiter

    @property
    def readiness(self) -> Name:
        """The input with which a plan makes it ready for a station."""
        if self.keys.retractable:
            return f"{self.name}_retraction", "lowered"
        return f"{self.name}_converter", "wanted"

    def start_at(self, builder: Builder, figures: Mapping[str, Mapping[str, float]]) -> None:
        super().start_at(builder, figures)
        speed = figures[self.name]["speed"] * self.gear.ratio
        builder.system.initial[f"{self.name}_shaft", "speed"] = speed
        builder.system.initial[f"{self.name}_speed_control", "reference"] = speed

    def sizes(self) -> Iterator[Size]:
        yield from super().sizes()
        if self.is_built:
            speed, pitch = self.keys.speed, self.bollard.limits.max_pitch
            taken = speed * float(self.propeller.loads(speed, pitch)[1]) / self.rated_power
            what = "the propeller's power at top speed over the motor's"
            yield Size(self.key, what, taken, 0.5, 3)
