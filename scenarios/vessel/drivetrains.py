"""Wiring one drivetrain from its gearbox to the hull, and describing it to the optimiser.

engine - mesh - clutch -+- gearbox's shaft - [two gears - shaft] - bearings - propeller
shaft machine - mesh ---+

With a direct drive the engine has no mesh, clutch or shaft of its own.
"""

from typing import Any

import numpy as np

from ...components.contract import InputError
from ...components.contract.errors import Key, suggest
from ...components.contract.tables import Polyline
from ...components.control.voyage.drivetrain_control import DrivetrainControl
from ...components.propulsion.actuators import PitchActuator
from ...components.propulsion.clutch import Clutch
from ...components.propulsion.gearbox import ShaftBearings
from ...components.propulsion.propeller import Propeller
from ...components.propulsion.shaft import Shaft
from ..reading.fields import under
from .builder import Builder
from .common_keys import inertia_for
from .drive_sources import CLUTCH_MARGIN, add_engines, add_machines, is_direct
from .machinery_keys import Drivetrain
from .schema import Ship
from .screws import Screw, rotative_efficiency
from .steady.machinery import Train

_INERTIA_TIME = 0.7
"""Kinetic energy of gears, shaft and propeller over their power, in seconds (assumed)."""
_GEARBOX_SHARE = 0.3
"""Of that inertia, ahead of a two-speed gear (assumed)."""
_ASTERN_PITCH = 0.6
"""Of the largest pitch (assumed)."""


def screws(ship: Ship) -> list[Screw]:
    """What the hull needs to know of the propellers, once their keys are seen to fit together."""
    if not ship.drivetrains:
        raise InputError("a voyage needs a propeller", "add `drivetrains`", ("ship",))
    for section in ("engines", "shaft_machines"):
        for name, source in getattr(ship, section).items():
            if source.drivetrain not in ship.drivetrains:
                raise InputError(
                    f"there is no drivetrain '{source.drivetrain}'",
                    suggest(source.drivetrain, ship.drivetrains),
                    ("ship", section, name, "drivetrain"),
                )
    found = []
    for name, keys in ship.drivetrains.items():
        with under("ship", "drivetrains", name):
            _check(keys)
        hub = keys.controllable_pitch
        # Only the estimates for twin screws go by the pitch.
        design = hub.design_ratio if hub and len(ship.drivetrains) > 1 else None
        pitch = (design or min(hub.max_ratio, 1.0)) if hub else keys.pitch_ratio
        assert pitch
        found.append(
            Screw(
                name, keys.x, keys.y, keys.propeller.diameter, pitch,
                keys.wake_fraction, keys.thrust_deduction,
            )
        )  # fmt: skip
    return found


def _check(keys: Drivetrain) -> None:
    hub = keys.controllable_pitch
    if (keys.pitch_ratio is None) == (hub is None):
        raise InputError("needs one pitch", "give either pitch_ratio or controllable_pitch")
    for key in ("constant_speed", "combinator"):
        if getattr(keys, key) and not hub:
            raise InputError("needs a controllable pitch", "remove it, or add one", (key,))
    if keys.slow_speed and keys.slow_speed >= keys.speed:
        raise InputError("is not below speed", "give the slower gear's here", ("slow_speed",))
    if hub and hub.min_speed and hub.min_speed > (keys.slow_speed or keys.speed):
        raise InputError("is above the top speed", "lower it", ("controllable_pitch", "min_speed"))
    if hub and keys.combinator:
        for key, curve in keys.combinator.given().items():
            if (curve[0, 0], curve[-1, 0]) != (0, 1) or np.any(np.diff(curve[:, 1]) < 0):
                raise InputError(
                    "must run from the lever at 0 to the lever at 1, and never fall",
                    "write it like {0: 0.6, 0.5: 0.6, 1: 1}",
                    ("combinator", key),
                )
        if keys.combinator.pitch_ratio[-1, 1] > hub.max_ratio:
            raise InputError("goes above max_ratio", "lower it", ("combinator", "pitch_ratio"))


def add_drivetrain(builder: Builder, ship: Ship, screw: Screw) -> Train:
    name = screw.name
    keys, key = ship.drivetrains[name], ("ship", "drivetrains", name)
    engines = {k: e for k, e in ship.engines.items() if e.drivetrain == name and e.running}
    machines = {k: m for k, m in ship.shaft_machines.items() if m.drivetrain == name and m.running}
    motors = [m for m in machines.values() if m.role != "PTO"]
    if not (engines or any(m.converter for m in motors)):
        raise InputError(
            "nothing can start it", "give it an engine, or a shaft motor with a converter", key
        )
    power = sum(e.power for e in engines.values()) or sum(m.power for m in motors)
    inertia = keys.inertia or inertia_for(_INERTIA_TIME, power, keys.speed)
    share = _GEARBOX_SHARE if keys.slow_speed else 1
    gears = builder.add(
        f"{name}_shaft", Shaft, key, inertia=share * inertia, rated_speed=keys.speed
    )
    if not keys.inertia:
        gears.approximations.append(f"inertia of {_INERTIA_TIME} s of its power (assumed)")

    with under(*key):
        direct = is_direct(keys, {k: e for k, e in ship.engines.items() if e.drivetrain == name})
    groups = add_engines(builder, keys, engines, direct)
    idle_speed = max((g.engine.min_speed for g in groups if not g.engine.bursts), default=0.0)
    pitches = _add_control(builder, keys, name, idle_speed, [*engines, *machines])
    shaft, clutches = f"{name}_shaft", []
    if keys.slow_speed:
        most = sum(e.power for e in engines.values()) + sum(m.power for m in motors)
        clutches = _add_gears(builder, keys, name, most, (1 - share) * inertia)
        shaft = f"{name}_propeller_shaft"
    bearings, propeller = _add_propeller(builder, keys, name, shaft, power)
    if "rotative_efficiency" not in propeller.given:
        propeller.rotative_efficiency = rotative_efficiency(
            builder, screw, len(ship.drivetrains), propeller.area_ratio
        )
    drives = add_machines(builder, ship, keys, machines, direct)
    builder.wire(*((f"{name}.drivetrain", f"{k}.drivetrain") for k in (*engines, *machines)))
    for number, source in enumerate([*engines, *machines]):
        builder.wire((f"{source}.utilisation", f"{name}.utilisation_{number}"))
    _add_pitch(builder, keys, name, key)

    parts: list[Any] = [keys, *engines.values(), *machines.values()]
    hub, lever = keys.controllable_pitch, keys.combinator
    return Train(
        name=name,
        propeller=propeller,
        top_speeds=[keys.speed, *([keys.slow_speed] if keys.slow_speed else [])],
        gear_clutches=[clutch.numbers() for clutch in clutches],
        bearings=bearings.numbers(),
        pitches=pitches,
        engines=groups,
        machines=drives,
        idle_speed=idle_speed,
        min_speed=((hub and hub.min_speed) or 0.0) / keys.speed,
        constant_speed=keys.constant_speed,
        slips=not (hub or direct) if keys.slipping_clutch is None else keys.slipping_clutch,
        combinator=(Polyline(*lever.speed.T), Polyline(*lever.pitch_ratio.T)) if lever else None,
        design=[
            repr(part.model_copy(update=dict.fromkeys(("x", "y", "drivetrain", "bus"))))
            for part in parts
        ],
    )


def _add_control(
    builder: Builder, keys: Drivetrain, name: str, idle_speed: float, sources: list[str]
) -> tuple[float, float]:
    """Give the least and the largest pitch. The control takes the drivetrain's name."""
    hub, pitch = keys.controllable_pitch, keys.pitch_ratio or 0.0
    pitches = pitch, pitch
    if hub:
        astern = -_ASTERN_PITCH * hub.max_ratio if hub.min_ratio is None else hub.min_ratio
        pitches = astern, hub.max_ratio
    builder.add(
        name, DrivetrainControl, ("ship", "drivetrains", name, "control"), **keys.control.given(),
        rated_speed=keys.speed, min_speed=idle_speed, controllable=bool(hub),
        min_pitch=min(pitches[0], 0), max_pitch=pitches[1], sources=len(sources),
    )  # fmt: skip
    builder.wire((f"{name}_shaft.speed", f"{name}.speed"))
    return pitches


def _add_gears(
    builder: Builder, keys: Drivetrain, name: str, power: float, inertia: float
) -> list[Any]:
    """The clutches of the fast and the slow gear."""
    assert keys.slow_speed
    key, shaft, clutches = ("ship", "drivetrains", name), f"{name}_propeller_shaft", []
    builder.add(shaft, Shaft, key, inertia=inertia, rated_speed=keys.speed)
    for gear, top in (("fast", keys.speed), ("slow", keys.slow_speed)):
        clutch = f"{name}_{gear}_gear"
        settings = {"capacity": CLUTCH_MARGIN * power / keys.speed, "ratio": keys.speed / top}
        clutches.append(builder.add(clutch, Clutch, key, rated_speed=keys.speed, **settings))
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
    return clutches


def _add_propeller(
    builder: Builder, keys: Drivetrain, name: str, shaft: str, power: float
) -> tuple[Any, Any]:
    key, line, screw = ("ship", "drivetrains", name), f"{name}_shaft_line", f"{name}_propeller"
    bearings = builder.add(
        line, ShaftBearings, (*key, "shaft_line"), **keys.shaft_line.given(),
        rated_power=power, rated_speed=keys.speed,
    )  # fmt: skip
    propeller = builder.add(
        screw, Propeller, (*key, "propeller"),
        **keys.propeller.given(), zero_pitch_speed=keys.speed,
        water_density=builder.system.components["hull"].values["water_density"],
    )  # fmt: skip
    builder.wire(
        (f"{shaft}.speed", f"{line}.speed"),
        (f"{line}.torque", f"{shaft}.load_torque"),
        (f"{line}.output_speed", f"{screw}.speed"),
        (f"{screw}.torque", f"{line}.load_torque"),
        (f"{screw}.thrust", f"{name}_mount.thrust"),
        (f"{name}_mount.inflow", f"{screw}.inflow"),
    )
    builder.alias(f"{name}.propeller_speed", f"{screw}.speed")
    builder.show(
        name, "drivetrain", "propeller_speed",
        thrust=f"{name}_mount.net_thrust", **{k: f"{screw}.{k}" for k in ("pitch_ratio", "power")},
    )  # fmt: skip
    return bearings, propeller


def _add_pitch(builder: Builder, keys: Drivetrain, name: str, key: Key) -> None:
    if hub := keys.controllable_pitch:
        builder.add(f"{name}_pitch", PitchActuator, key, max_rate=hub.rate)
        builder.wire(
            (f"{name}.pitch_order", f"{name}_pitch.demand"),
            (f"{name}_pitch.pitch_ratio", f"{name}_propeller.pitch_ratio"),
        )
    else:
        assert keys.pitch_ratio
        builder.system.constants[f"{name}_propeller", "pitch_ratio"] = keys.pitch_ratio
