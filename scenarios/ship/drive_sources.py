"""Wiring the engines and shaft machines of a gearbox."""

from collections.abc import Mapping
from typing import Any

from ...components.contract import InputError
from ...components.control.voyage.engine_control import EngineControl
from ...components.electric.shaft_machine import ShaftMachine
from ...components.engines.rack_engine import RackEngine
from ...components.propulsion.clutch import Clutch
from ...components.propulsion.gearbox import Gearbox
from ...components.propulsion.shaft import Shaft
from ...solvers.machinery import parts
from ..setup import Setup
from .common_keys import inertia_for
from .machinery_keys import ENGINE_MODELS, ROLES, Drivetrain, Engine, Machine
from .schema import Ship

CLUTCH_MARGIN = 1.6
"""A clutch's capacity over the rated torque (assumed)."""
_MESH_EFFICIENCY = 0.98
"""Of one pair of gears (Jaurola et al., 2019)."""


def usual_inertia(engine: RackEngine, seconds: float, source: str) -> float:
    """That which stores so many seconds of its power. It is named among its approximations."""
    inertia = inertia_for(seconds, engine.rated_power, engine.rated_speed)
    engine.approximations.append(
        f"inertia {inertia:,.{0 if inertia > 100 else 1}f} kg m², which stores {seconds:g} s of "
        f"its power ({source})"
    )
    return inertia


def add_engines(
    setup: Setup, train: Drivetrain, engines: Mapping[str, Engine]
) -> list[parts.Engines]:
    """Give them in groups of like ones."""
    groups: dict[str, parts.Engines] = {}
    for name, keys in engines.items():
        groups.setdefault(repr(keys), _add_engine(setup, train, name, keys)).names.append(name)
    return list(groups.values())


def _add_engine(setup: Setup, train: Drivetrain, name: str, keys: Engine) -> parts.Engines:
    """The engine's control takes its name, so that the log speaks of the engine."""
    key, kind = ("ship", "engines", name), ENGINE_MODELS[keys.model]
    for model, other in ENGINE_MODELS.items():
        if foreign := sorted(keys.given(other).keys() - kind.settings().keys()):
            raise InputError(
                f"belongs to the model {model}, but the model is {keys.model}",
                f"remove it, or write `model: {model}`",
                (*key, foreign[0]),
            )
    engine, shaft, clutch = (f"{name}_{part}" for part in ("engine", "shaft", "clutch"))
    rating, gearbox = {"rated_power": keys.power, "rated_speed": keys.speed}, keys.drivetrain
    setup.add(name, EngineControl, (*key, "control"), **rating, **keys.control.given())
    burner = setup.add(
        engine, kind, key, **rating, **keys.given(kind), fixed_pitch=not train.controllable_pitch
    )
    inertia = keys.inertia or usual_inertia(burner, burner.typical.inertia, "assumed")
    setup.add(shaft, Shaft, key, inertia=inertia, rated_speed=keys.speed)
    mesh = _add_mesh(setup, train, name, keys, keys.speed, train.speed)
    capacity = CLUTCH_MARGIN * keys.power / train.speed
    plates = setup.add(clutch, Clutch, key, capacity=capacity, rated_speed=train.speed)
    setup.wire(
        *((f"{shaft}.speed", f"{part}.speed") for part in (name, engine, f"{name}_mesh")),
        *((f"{engine}.{k}", f"{name}.{k}") for k in ("torque", "envelope_power", "rack_limit")),
        (f"{name}.rack_demand", f"{engine}.rack_demand"),
        (f"{name}.engagement", f"{clutch}.engagement"),
        (f"{engine}.torque", f"{shaft}.drive_torque"),
        (f"{name}_mesh.torque", f"{shaft}.load_torque"),
        (f"{name}_mesh.output_speed", f"{clutch}.speed"),
        (f"{clutch}.torque", f"{name}_mesh.load_torque"),
        (f"{gearbox}_shaft.speed", f"{clutch}.output_speed"),
        (f"{clutch}.output_torque", f"{gearbox}_shaft.drive_torque"),
    )
    shown = "power", "load", "fuel_rate", "fuel_used", "exhaust_temperature"
    setup.show(name, "engine", "speed", "engagement", **{k: f"{engine}.{k}" for k in shown})
    return parts.Engines([], burner, mesh, plates.numbers())


def add_machines(
    setup: Setup, ship: Ship, train: Drivetrain, machines: Mapping[str, Machine]
) -> list[parts.Machine]:
    found = []
    for name, keys in machines.items():
        key, speed = ("ship", "shaft_machines", name), keys.speed or train.speed
        machine = setup.add(
            name, ShaftMachine, key, rated_power=keys.power, rated_speed=speed,
            **keys.given(ShaftMachine),
        )  # fmt: skip
        mesh = _add_mesh(setup, train, name, keys, train.speed, speed)
        setup.wire(
            (ship.feeders(keys.bus, key), f"{name}.bus"),
            (f"{keys.drivetrain}_shaft.speed", f"{name}_mesh.speed"),
            (f"{name}_mesh.torque", f"{keys.drivetrain}_shaft.load_torque"),
            (f"{name}_mesh.output_speed", f"{name}.speed"),
            (f"{name}.torque", f"{name}_mesh.load_torque"),
        )
        setup.show(name, "shaft machine", "power", "role")
        found.append(parts.Machine(name, machine.numbers(), mesh, ROLES[keys.role]))
    return found


def _add_mesh(
    setup: Setup, train: Drivetrain, name: str, keys: Engine | Machine, speed: float, driven: float
) -> Any:
    mesh = setup.add(
        f"{name}_mesh", Gearbox, ("ship", "drivetrains", keys.drivetrain, "gearbox"),
        **{"efficiency": _MESH_EFFICIENCY} | train.gearbox.given(),
        rated_power=keys.power, rated_speed=speed, ratio=speed / driven,
    )  # fmt: skip
    return mesh.numbers()
