"""Wiring the engines and shaft machines of a gearbox."""

from collections.abc import Mapping
from math import isclose
from typing import Any

from ...components.contract import InputError
from ...components.control.voyage.engine_control import EngineControl
from ...components.electric.shaft_machine import ShaftMachine
from ...components.engines.engine_class import TWO_STROKE
from ...components.propulsion.clutch import Clutch
from ...components.propulsion.gearbox import Gearbox
from ...components.propulsion.shaft import Shaft
from .builder import Builder
from .common_keys import usual_inertia
from .machinery_keys import ENGINE_MODELS, ROLES, Drivetrain, Engine, Machine
from .schema import Ship
from .steady import machinery as parts

CLUTCH_MARGIN = 1.6
"""A clutch's capacity over the rated torque (assumed)."""
_MESH_EFFICIENCY = 0.98
"""Of one pair of gears (Jaurola et al., 2019)."""


def is_direct(train: Drivetrain, engines: Mapping[str, Engine]) -> bool:
    """Whether there is no gear and no clutch, as with one engine of the propeller's own speed."""
    obstacles = {
        "it has several engines": len(engines) > 1,
        "its engine's speed is not the propeller's": any(
            not _same_speed(engine.speed, train.speed) for engine in engines.values()
        ),
        "it has a slow_speed": train.slow_speed,
        "it has a slipping_clutch": train.slipping_clutch,
        "it has a gearbox": train.gearbox.given(),
    }
    found = [text for text, stands in obstacles.items() if stands]
    if train.direct_drive and found:
        raise InputError(
            f"cannot be, as {' and '.join(found)}", "change that, or remove it", ("direct_drive",)
        )
    return bool(engines and not found) if train.direct_drive is None else train.direct_drive


def _same_speed(first: float, second: float) -> bool:
    return isclose(first, second, rel_tol=1e-3)


def add_engines(
    builder: Builder, train: Drivetrain, engines: Mapping[str, Engine], direct: bool
) -> list[parts.Engines]:
    """Give them in groups of like ones."""
    groups: dict[tuple[float, str], parts.Engines] = {}
    for name, keys in engines.items():
        group = _add_engine(builder, train, name, keys, direct)
        # A plan reads only the first of a group. The others' speed counts by putting them in it.
        groups.setdefault((keys.speed, repr(keys)), group).names.append(name)
    return list(groups.values())


def _add_engine(
    builder: Builder, train: Drivetrain, name: str, keys: Engine, direct: bool
) -> parts.Engines:
    """The engine's control takes its name, so that the log speaks of the engine."""
    key, kind = ("ship", "engines", name), ENGINE_MODELS[keys.model]
    for model, other in ENGINE_MODELS.items():
        if foreign := sorted(keys.given(other).keys() - kind.settings().keys()):
            raise InputError(
                f"belongs to the model {model}, but the model is {keys.model}",
                f"remove it, or write `model: {model}`",
                (*key, foreign[0]),
            )
    engine, shaft = f"{name}_engine", f"{keys.drivetrain if direct else name}_shaft"
    rating, fixed = {"rated_power": keys.power, "rated_speed": keys.speed}, bool(train.pitch_ratio)
    builder.add(
        name, EngineControl, (*key, "control"), **rating, **keys.control.given(),
        has_clutch=not direct,
    )  # fmt: skip
    burner = builder.add(
        engine, kind, key, **rating, **keys.given(kind), fixed_pitch=fixed, bursts=direct and fixed
    )
    inertia = keys.inertia or usual_inertia(
        burner, keys.power, keys.speed, burner.typical.inertia, "assumed"
    )
    if direct:
        builder.system.components[shaft].values["inertia"] += inertia
        group = parts.Engines([], burner, None, None)
    else:
        builder.add(shaft, Shaft, key, inertia=inertia, rated_speed=keys.speed)
        group = parts.Engines([], burner, *_add_gear_and_clutch(builder, train, name, keys))
    if train.direct_drive is None and (direct or burner.typical is TWO_STROKE):
        burner.approximations.append(
            "coupled directly to its propeller, as they have one speed"
            if direct
            else f"drives through a clutch and a gear of ratio {keys.speed / train.speed:.3g}; "
            "alone and at the propeller's speed, it would be coupled directly"
        )
    builder.wire(
        *((f"{shaft}.speed", f"{part}.speed") for part in (name, engine)),
        *((f"{engine}.{k}", f"{name}.{k}") for k in ("torque", "envelope_power", "rack_limit")),
        (f"{name}.rack_demand", f"{engine}.rack_demand"),
        (f"{engine}.torque", f"{shaft}.drive_torque"),
    )
    shown = "power", "load", "fuel_rate", "fuel_used", "exhaust_temperature"
    builder.show(name, "engine", "speed", "engagement", **{k: f"{engine}.{k}" for k in shown})
    return group


def _add_gear_and_clutch(
    builder: Builder, train: Drivetrain, name: str, keys: Engine
) -> tuple[parts.Numbers, parts.Numbers]:
    shaft, clutch, gearbox = f"{name}_shaft", f"{name}_clutch", f"{keys.drivetrain}_shaft"
    mesh = _add_mesh(builder, train, name, keys, keys.speed, train.speed, _MESH_EFFICIENCY)
    plates = builder.add(
        clutch, Clutch, ("ship", "engines", name),
        capacity=CLUTCH_MARGIN * keys.power / train.speed, rated_speed=train.speed,
    )  # fmt: skip
    builder.wire(
        (f"{shaft}.speed", f"{name}_mesh.speed"),
        (f"{name}.engagement", f"{clutch}.engagement"),
        (f"{name}_mesh.torque", f"{shaft}.load_torque"),
        (f"{name}_mesh.output_speed", f"{clutch}.speed"),
        (f"{clutch}.torque", f"{name}_mesh.load_torque"),
        (f"{gearbox}.speed", f"{clutch}.output_speed"),
        (f"{clutch}.output_torque", f"{gearbox}.drive_torque"),
    )
    return mesh, plates.numbers()


def add_machines(
    builder: Builder, ship: Ship, train: Drivetrain, machines: Mapping[str, Machine], direct: bool
) -> list[parts.Machine]:
    """One of the propeller's own speed sits on its shaft, and loses nothing in a gear."""
    found = []
    for name, keys in machines.items():
        key, speed = ("ship", "shaft_machines", name), keys.speed or train.speed
        machine = builder.add(
            name, ShaftMachine, key, rated_power=keys.power, rated_speed=speed,
            **keys.given(ShaftMachine),
        )  # fmt: skip
        on_shaft = _same_speed(speed, train.speed) and (direct or keys.speed)
        efficiency = 1.0 if on_shaft and train.direct_drive is not False else _MESH_EFFICIENCY
        mesh = _add_mesh(builder, train, name, keys, train.speed, speed, efficiency)
        builder.wire(
            (ship.feeders(keys.bus, key), f"{name}.bus"),
            (f"{keys.drivetrain}_shaft.speed", f"{name}_mesh.speed"),
            (f"{name}_mesh.torque", f"{keys.drivetrain}_shaft.load_torque"),
            (f"{name}_mesh.output_speed", f"{name}.speed"),
            (f"{name}.torque", f"{name}_mesh.load_torque"),
        )
        builder.show(name, "shaft machine", "power", "role")
        found.append(parts.Machine(name, machine.numbers(), mesh, ROLES[keys.role]))
    return found


def _add_mesh(
    builder: Builder,
    train: Drivetrain,
    name: str,
    keys: Engine | Machine,
    speed: float,
    driven: float,
    efficiency: float,
) -> Any:
    mesh = builder.add(
        f"{name}_mesh", Gearbox, ("ship", "drivetrains", keys.drivetrain, "gearbox"),
        **{"efficiency": efficiency} | train.gearbox.given(),
        rated_power=keys.power, rated_speed=speed, ratio=speed / driven,
    )  # fmt: skip
    return mesh.numbers()
