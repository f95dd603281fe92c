"""The machines whose place an FMU can take: the parts that go, and the names in a port map.

A signal is written `part.signal`, where `shaft` stands for the component `NAME_shaft`, an empty
part for `NAME` itself, and `bus` for its bus. docs/fmu-import.md says what each name means.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ....components.stand_ins import (
    DriveStandIn,
    GensetStandIn,
    StandIn,
    ThrusterStandIn,
    TorqueStandIn,
)


@dataclass(frozen=True)
class Role:
    stand_in: type[StandIn]
    parts: tuple[str, ...]
    """Those that go. The stand-in takes the first one's name."""
    sheet: Mapping[str, str]
    """Settings of the stand-in, where they are not those of the same name in `parts`."""
    moved: Mapping[str, str]
    """The signals of those parts, and the stand-in's that inherit their wires and names."""
    offers: Mapping[str, str]
    """What the FMU may take."""
    needs: tuple[tuple[str, ...], ...]
    """It must have one port of each of these groups."""
    seeds: Mapping[str, str]
    """What it may give, and the built-in signal that this stands for."""
    loads: tuple[str, ...] | None
    """The ports that rise along a ramp after its run-up. None if it cannot run alone."""
    optional: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """More of `moved`, for each port that it need not give."""
    missed: Mapping[str, str] = field(default_factory=dict)
    """What follows if a port is left out."""


def _same(part: str, *signals: str) -> dict[str, str]:
    return {f"{part}.{signal}": signal for signal in signals}


_BUS = {"bus_frequency": "bus.frequency", "bus_voltage": "bus.voltage"}
_GENSET_LOADS = "power", "load", "torque", "shaft_power"

GENSET = Role(
    GensetStandIn,
    parts=("engine", "governor", "shaft"),
    sheet={"generator_power": "generator.rated_power"},
    moved={
        **_same("engine", "power", "power_limit", "fuel_rate", "fuel_used"),
        **_same("engine", "exhaust_flow", "exhaust_temperature", "air_excess_ratio"),
        **_same("governor", "load", "speed_reference", "share", "fuel_on", "closed", "bus"),
        **_same("shaft", "speed", "load_torque"),
    },
    offers={
        **{name: f"generator.{name}" for name in ("power", "load", "torque")},
        "shaft_power": "engine.power",
        "speed_setpoint": "engine.speed_setpoint",
        "running": ".fuel_on",
        "closed": ".closed",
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

_DRIVE_PARTS = "converter", "motor", "vector_control", "speed_control"
_FED = {
    **_same("converter", "running", "bus", "power", "available"),
    "speed_control.power_limit": "allowed_power",
}
_FED_OFFERS = {"running": "converter.available", "power_limit": "converter.power_limit", **_BUS}
_FED_MISSED = {
    "running": "it runs on when it is off or its bus is dead, and draws nothing",
    "power_limit": "fast load reduction does not act on it",
}

DRIVE = Role(
    DriveStandIn,
    parts=(*_DRIVE_PARTS, "shaft"),
    sheet={},
    moved=_FED | _same("shaft", "speed", "load_torque"),
    offers={"speed_demand": "control.speed_demand", "load_torque": "gearbox.torque", **_FED_OFFERS},
    needs=(("speed",), ("power",), ("speed_demand",), ("load_torque",)),
    seeds={"speed": "shaft.speed", "power": "converter.power"},
    loads=("load_torque",),
    optional={"torque": _same("motor", "torque")},
    missed=_FED_MISSED,
)

TORQUE_DRIVE = replace(
    DRIVE,
    stand_in=TorqueStandIn,
    parts=_DRIVE_PARTS,
    moved=_FED | _same("motor", "speed", "torque"),
    offers={"speed_demand": "control.speed_demand", "speed": "shaft.speed", **_FED_OFFERS},
    needs=(("torque",), ("power",), ("speed_demand",)),
    seeds={"torque": "motor.torque", "power": "converter.power"},
    loads=None,
    optional={},
)

THRUSTER = Role(
    ThrusterStandIn,
    parts=(*_DRIVE_PARTS, "shaft", "gearbox", "shaft_line", "propeller", "pitch"),
    sheet={"thrust_deduction": "mount.thrust_deduction", "ratio": "gearbox.ratio"},
    moved={
        **_FED,
        **_same("propeller", "thrust", "inflow"),
        "speed_control.speed_demand": "motor_demand",
    },
    offers={
        **{name: f"converter.{name}" for name in ("thrust_demand", "speed_demand", "inflow")},
        **{name: f"control.{name}" for name in ("pitch_demand", "azimuth_demand")},
        **_FED_OFFERS,
    },
    needs=(("thrust",), ("power",), ("thrust_demand", "speed_demand", "pitch_demand")),
    seeds={"thrust": "propeller.thrust", "power": "converter.power", "azimuth": "mount.azimuth"},
    loads=(),
    optional={
        "azimuth": _same("azimuth", "azimuth"),
        **{name: _same("propeller", name) for name in ("speed", "pitch_ratio")},
    },
    missed=_FED_MISSED,
)
