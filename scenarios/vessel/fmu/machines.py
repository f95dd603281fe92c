"""An FMU as the model of a genset's engine, of a thruster's drive, or of a whole thruster.

The unit builds the FMU and a stand-in, in the place of those parts. The stand-in takes its figures
from the same unit in the twin, which is the ship by its data sheets. It answers to the names of
the signals that those parts would have, so the rest of the ship is wired to it as to them.

A signal is written `part.signal`, where `shaft` stands for the component `NAME_shaft`, an empty
part for `NAME` itself, and `bus` for its bus. docs/fmu-import.md says what each port means.

Every machine may take `bus_frequency` and `bus_voltage`, and give `loss` (a power) and
`stored_energy`. These are their other ports:

- A genset's `fmu` replaces the engine, the governor and the inertia of the whole set. It must take
  one of `torque`, `shaft_power`, `power` (electric) and `load` (that over rated), and give `speed`.
  It may take `speed_setpoint`, `running` and `closed`, and give `fuel_rate` and `power_limit`, the
  most brake power now. Without those two, they come from the data sheet. Its `fuel_rate` is taken
  as all its heat, in its own fuel.
- A thruster's `drive_fmu` replaces the converter, the motor, the speed loop and the inertia of all
  that turns. It must take `speed_demand` and `load_torque`, and give `speed` and electric `power`.
  It may take `running` and `power_limit`, and give `reactive_power` and `torque`. All are at the
  motor. One that gives `torque` and no `speed` leaves the inertia to keelsim, and may take `speed`
  in the place of `load_torque`.
- A thruster's `fmu` replaces all from the bus to the thrust, and the steering too if it gives
  `azimuth`. It must take one of `thrust_demand`, `speed_demand` and `pitch_demand`, and give
  `thrust` and `power`. It may take `azimuth_demand`, `inflow`, `running` and `power_limit`, and
  give `reactive_power`, `speed` and `pitch_ratio`. All are at the propeller, and `thrust` is before
  the hull's deduction. The allocator is told that true thrust.

A genset keeps keelsim's generator, voltage regulator, sequence and protection. `speed_setpoint`
carries the run-up, the synchronising, and the load sharing or droop, so the FMU's governor should
have no droop of its own. With no `step`, the FMU's own is divided until it is 20 ms or less, if the
FMU allows that. A step that you give should be 50 ms or less.

On a voyage, a thruster's `fmu` must give `speed`, and cannot take `thrust_demand`, as a plan orders
speed and pitch. Load control sees a drive's torque only if the FMU gives `torque`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ....components.contract import InputError
from ....components.contract.errors import Key
from ....components.stand_ins import (
    DriveStandIn,
    GensetStandIn,
    StandIn,
    ThrusterStandIn,
    TorqueStandIn,
)
from ....solvers.graph.system import Name
from ..builder import Builder
from .keys import MappedFmu
from .port_map import PortMap

GENSET_STEP = 0.02
"""In seconds. A longer one shows in how a genset shares its load, and can make it hunt."""


@dataclass(frozen=True)
class Role:
    """What an FMU is to its unit."""

    stand_in: type[StandIn]
    parts: tuple[str, ...]
    """Those from whose data sheets the stand-in takes its settings. It has the first one's name."""
    answers_to: Mapping[str, str]
    """The signals of other parts for which it has one of its own."""
    offers: Mapping[str, tuple[str, ...]]
    """What the FMU may take: the first of these signals that the ship has."""
    needs: tuple[tuple[str, ...], ...]
    """It must have one port of each of these groups."""
    seeds: Mapping[str, str]
    """What it may give, and the twin's signal that this stands for."""
    loads: tuple[str, ...] | None
    """The ports that rise along a ramp after its run-up. None if it cannot run alone."""
    missed: Mapping[str, str]
    """What follows if a port is left out."""
    sheet: Mapping[str, str] = field(default_factory=dict)
    """Further settings of the stand-in."""
    optional: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """More of `answers_to`, for each port that the FMU need not give."""


def _same(part: str, *signals: str) -> dict[str, str]:
    return {f"{part}.{signal}": signal for signal in signals}


def _of(part: str, *signals: str) -> dict[str, tuple[str, ...]]:
    return {signal: (f"{part}.{signal}",) for signal in signals}


_BUS = {f"bus_{signal}": found for signal, found in _of("bus", "frequency", "voltage").items()}
_GENSET_LOADS = "power", "load", "torque", "shaft_power"

_GENSET = Role(
    GensetStandIn,
    parts=("engine", "governor"),
    sheet={"generator_power": "generator.rated_power"},
    answers_to={
        **_same("governor", "load", "speed_reference", "share", "fuel_on", "closed", "bus"),
        **_same("shaft", "speed", "load_torque"),
    },
    offers={
        **_of("generator", "power", "load", "torque"),
        **_of("engine", "speed_setpoint"),
        "shaft_power": ("engine.power",),
        "running": (".fuel_on",),
        "closed": (".closed",),
        **_BUS,
    },
    needs=(("speed",), _GENSET_LOADS),
    seeds={"speed": "shaft.speed", **{k: f"engine.{k}" for k in ("fuel_rate", "power_limit")}},
    loads=_GENSET_LOADS,
    missed={
        "speed_setpoint": "nothing makes it synchronise or share the load",
        "running": "it runs on when the set is stopped or has tripped",
        "fuel_rate": "its fuel comes from the data sheet",
    },
)

_FED = {"speed_control.power_limit": "allowed_power", "speed_control.speed_demand": "motor_demand"}
_FED_OFFERS = {"running": ("converter.available",), **_of("converter", "power_limit"), **_BUS}
_FED_MISSED = {
    "running": "it runs on when it is off or its bus is dead, and draws nothing",
    "power_limit": "fast load reduction does not act on it",
}
_DRIVE_OFFERS = {"speed_demand": ("converter.motor_demand",), **_FED_OFFERS}

_DRIVE = Role(
    DriveStandIn,
    parts=("converter",),
    answers_to=_FED | _same("shaft", "speed", "load_torque"),
    offers={"load_torque": ("gearbox.torque",), **_DRIVE_OFFERS},
    needs=(("speed",), ("power",), ("speed_demand",), ("load_torque",)),
    seeds={"speed": "shaft.speed", "power": "converter.power"},
    loads=("load_torque",),
    optional={"torque": _same("motor", "torque")},
    missed=_FED_MISSED,
)

_TORQUE_DRIVE = replace(
    _DRIVE,
    stand_in=TorqueStandIn,
    answers_to=_FED | _same("motor", "speed", "torque"),
    offers=_of("shaft", "speed") | _DRIVE_OFFERS,
    needs=(("torque",), ("power",), ("speed_demand",)),
    seeds={"torque": "motor.torque", "power": "converter.power"},
    loads=None,
    optional={},
)

_THRUSTER = Role(
    ThrusterStandIn,
    parts=("converter",),
    sheet={"thrust_deduction": "mount.thrust_deduction", "ratio": "gearbox.ratio"},
    answers_to={
        **_FED,
        **_same("propeller", "thrust", "inflow"),
        "shaft.speed": "motor_speed",
        "shaft_line.output_speed": "speed",
        "pitch.pitch_ratio": "pitch_ratio",
        "pitch.demand": "pitch_demand",
    },
    offers={
        **_of("converter", "thrust_demand", "speed_demand", "inflow"),
        "pitch_demand": ("control.pitch_demand", ".pitch_order"),
        "azimuth_demand": ("control.azimuth_demand", "strut.azimuth_demand"),
        **_FED_OFFERS,
    },
    needs=(("thrust",), ("power",), ("thrust_demand", "speed_demand", "pitch_demand")),
    seeds={"thrust": "propeller.thrust", "power": "converter.power", "azimuth": "mount.azimuth"},
    loads=(),
    optional={
        "azimuth": {"azimuth.azimuth": "azimuth", "azimuth.demand": "azimuth_demand"},
        **{name: _same("propeller", name) for name in ("speed", "pitch_ratio")},
    },
    missed=_FED_MISSED,
)


@dataclass(frozen=True)
class FmuModel:
    """Builds the FMU of the unit `name`, which is on `bus` and stands at `key` in the file."""

    builder: Builder
    name: str
    bus: str
    key: Key

    def as_engine(self, keys: MappedFmu) -> None:
        """For a genset's engine, its governor and its shaft."""
        self._add(self._ports(keys, "fmu", GENSET_STEP), _GENSET)

    def as_drive(self, keys: MappedFmu) -> bool:
        """For a converter, a motor and their control. Return whether it has the shaft too."""
        ports = self._ports(keys, "drive_fmu")
        has_shaft = "speed" in ports.gives or "torque" not in ports.gives
        self._add(ports, _DRIVE if has_shaft else _TORQUE_DRIVE)
        return has_shaft

    def as_thruster(self, keys: MappedFmu, type: str, under_way: bool) -> None:
        """For all between the bus and the mount."""
        ports = self._ports(keys, "fmu")
        if "azimuth" in ports.gives and type != "azimuth":
            with ports.at(ports.gives["azimuth"]):
                raise InputError(f"a {type} thruster does not turn", "remove it")
        for theirs in (k for k, ours in ports.takes.items() if ours == "thrust_demand"):
            if under_way:
                with ports.at(theirs):
                    raise InputError(
                        "a voyage orders speed and pitch, and no thrust",
                        "map `speed_demand` or `pitch_demand`, or give a `drive_fmu` instead",
                    )
        needs = (*_THRUSTER.needs, ("speed",)) if under_way else _THRUSTER.needs
        self._add(ports, replace(_THRUSTER, needs=needs))
        if not under_way:
            self.builder.waiting.append(self._report_thrust)

    def _report_thrust(self) -> None:
        """The allocator is told the thrust itself, as the FMU need give no speed or pitch."""
        system, signal = self.builder.system, self._signal
        system.wire(signal("control.thrust_demand"), signal("converter.net_demand"))
        system.rewire(signal("control.order.estimated_thrust"), signal("mount.net_thrust"))

    def _ports(self, keys: MappedFmu, key: str, longest_step: float = 0.0) -> PortMap:
        return PortMap(self.builder, f"{self.name}_fmu", keys, (*self.key, key), longest_step)

    def _signal(self, text: str) -> Name:
        part, _, signal = text.partition(".")
        return {"": self.name, "bus": self.bus}.get(part, f"{self.name}_{part}"), signal

    def _add(self, ports: PortMap, role: Role) -> None:
        _check(ports, role)
        system, name = self.builder.system, self._signal(role.parts[0])[0]
        sheets = system.by_data_sheets.components
        sheet = {
            setting: value
            for part in reversed(role.parts)
            for setting, value in sheets[self._signal(part)[0]].values.items()
        }
        for setting, text in role.sheet.items():
            owner, figure = self._signal(text)
            sheet[setting] = sheets[owner].values[figure]
        system.add(name, role.stand_in(list(ports.gives), sheet))
        self.builder.keys[name] = self.key
        for answers in (role.answers_to, *(role.optional.get(port, {}) for port in ports.gives)):
            for text, own in answers.items():
                system.aliases[".".join(self._signal(text))] = name, own
        for ours, theirs in ports.gives.items():
            with ports.at(theirs):
                system.wire((ports.name, theirs), (name, f"fmu_{ours}"))
            if ours in role.seeds:
                system.seeds[ports.name, theirs] = self._signal(role.seeds[ours])
        ports.block.runs_up = role.loads is not None
        ports.block.loads = [k for k, ours in ports.takes.items() if ours in (role.loads or ())]
        ports.block.stand_in = name
        self.builder.waiting.append(lambda: self._feed(ports, role))

    def _feed(self, ports: PortMap, role: Role) -> None:
        offers, lookup = {}, self.builder.system.lookup
        for theirs, ours in ports.takes.items():
            found = (lookup(".".join(self._signal(k)), "signal") for k in role.offers.get(ours, ()))
            if signal := next(filter(None, found), None):
                offers[ours] = signal
            elif ours in role.offers:
                with ports.at(theirs):
                    raise InputError(f"on a voyage, this unit gets no '{ours}'", "remove it")
        ports.feed(offers)


def _check(ports: PortMap, role: Role) -> None:
    ports.check_names(role.offers, role.stand_in.takes)
    mapped = {*ports.gives, *ports.takes.values()}
    for group in role.needs:
        if mapped.isdisjoint(group):
            wanted = " or ".join(map(repr, group))
            with ports.at():
                raise InputError(f"nothing is mapped to {wanted}", f"add `ITS_NAME: {group[0]}`")
    ports.block.notices += [
        f"has no port `{port}`, so {effect}"
        for port, effect in role.missed.items()
        if port not in mapped
    ]
