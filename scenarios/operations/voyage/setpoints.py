"""A planned step as the values of the controllers' inputs, and how those keep the bus balanced."""

from collections.abc import Iterator
from typing import Any

from ....components.electric.shaft_machine import GENERATING
from ....solvers.graph.system import Name
from ...vessel.burners import ON_BACKUP
from ...vessel.steady.machinery import Machinery
from ...vessel.steady.modes import units
from ...vessel.steady.search import Operation
from .plan import Step

Setpoints = dict[Name, float]
SWITCHED = (
    "wanted",
    "role",
    "connected",
    "speed_free",
    "moored",
    "holds_power",
    "lowered",
    ON_BACKUP,
)
"""These step at a stage's start; all others move smoothly over it."""
DRAWN = "drawn"
"""What a thruster will take from its bus. No controller has this input."""
SHIP_SPEED, MOORED, RECOVERY = (
    ("speed_pilot", "planned_speed"),
    ("mooring", "moored"),
    ("recovery", "planned_power"),
)


def genset_ratings(machinery: Machinery) -> dict[str, float]:
    return machinery.gensets[-1].ratings if machinery.gensets else {}


def steady_setpoints(step: Step) -> Setpoints:
    values: Setpoints = {SHIP_SPEED: step.case.speed, MOORED: step.case.in_port}
    values["speed_pilot", "most_speed"] = min(1.1 * step.case.speed, step.most_speed)
    drawn = dict(step.case.holding.drawn if step.case.holding else ())
    for operation in step.operation.parts:
        values |= _of_island(operation)
        values |= {(k, DRAWN): drawn.get(k, 0.0) for k in operation.machinery.side_thrusters}
    return values


def _of_island(operation: Operation) -> Setpoints:
    machinery = operation.machinery
    running = units(machinery, operation.mode)

    def figure(unit: str, name: str) -> float:
        return operation.figures.get(unit, {}).get(name, 0.0)

    values: Setpoints = {}
    for train, mode in zip(machinery.trains, operation.mode.trains, strict=True):
        values |= {
            (train.name, "planned_speed"): figure(train.name, "gearbox_speed"),
            (train.name, "planned_pitch"): figure(train.name, "pitch_ratio"),
            (train.name, "speed_free"): figure(train.name, "speed_free"),
            (train.name, "fast_gear"): mode.gear == 0,
        }
        if train.drive:
            values[train.name, DRAWN] = operation.drawn(train)
            values[f"{train.name}_converter", "wanted"] = not operation.problem.demand.in_port
        for name in train.engine_names:
            values |= {(name, "wanted"): name in running, (name, "share"): figure(name, "share")}
        for machine, role in zip(train.machines, mode.roles, strict=True):
            values |= {
                (machine.name, "role"): role,
                (machine.name, "planned_power"): figure(machine.name, "power"),
                (machine.name, "planned_torque"): max(-figure(machine.name, "load"), 0),
            }
    for name in _converters(machinery):
        values[name, DRAWN] = figure(name, "loss")
    values |= {(name, "wanted"): name in running for name in genset_ratings(machinery)}
    for name in machinery.shore:
        values[name, "connected"] = name in running
        values[name, "planned_power"] = figure(name, "power")
    for name, share in machinery.bank.shares.items() if machinery.bank else ():
        values[name, "planned_power"] = share * operation.battery
    if machinery.heat and machinery.heat.generates:
        values[RECOVERY] = figure("heat", "power")
    return values


def balance(machinery: Machinery, values: Setpoints) -> float:
    """Move the planned powers so that the gensets' part lies between nothing and their most.

    Gives the power that is still lacking.
    """
    load = sum(values[name, "demand"] for name in machinery.loads)
    load += sum(values[train.name, DRAWN] for train in machinery.trains if train.drive)
    load += sum(values[k, DRAWN] for k in (*_converters(machinery), *machinery.side_thrusters))
    own = [machine.name for train in machinery.trains for machine in train.machines]
    own += [*machinery.shore, *(machinery.bank.batteries if machinery.bank else ())]
    planned = [(name, "planned_power") for name in own]
    planned += [RECOVERY] if machinery.heat and machinery.heat.generates else []
    short = load - sum(values[name] for name in planned)
    if short < 0:
        giving = [name for name in planned if values[name] > 0]
        given = sum(values[name] for name in giving)
        values |= {name: max(1 + short / given, 0) * values[name] for name in giving}
        return 0.0
    running = sum(p for name, p in genset_ratings(machinery).items() if values[name, "wanted"])
    short = max(short - machinery.max_load * running, 0)
    for unit, most in _spare_sources(machinery, values):
        name = unit, "planned_power"
        more = min(short, max(machinery.max_load * most - values[name], 0))
        values[name], short = values[name] + more, short - more
    return short


def _converters(machinery: Machinery) -> list[str]:
    crossings = machinery.sections.crossings if machinery.sections else ()
    return [converter.name for crossing in crossings for converter in crossing.converters]


def _spare_sources(machinery: Machinery, values: Setpoints) -> Iterator[tuple[str, Any]]:
    yield from ((k, rating) for k, rating in machinery.shore.items() if values[k, "connected"])
    for name, battery in machinery.bank.batteries.items() if machinery.bank else ():
        yield name, battery.rated_power
    for train in machinery.trains:
        for machine in train.machines:
            if values[machine.name, "role"] == GENERATING:
                most = machine.numbers.rated_power * machine.numbers.converter_efficiency
                yield machine.name, most * values[train.name, "planned_speed"]
