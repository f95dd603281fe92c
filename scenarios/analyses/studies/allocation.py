"""The study `allocation`: the best answer to each of some demands."""

from collections.abc import Mapping

import numpy as np

from ....components.contract import InputError
from ....components.contract.maths import wrap
from ....components.control.allocation.actuator import Actuator
from ....solvers.optimise.static_allocation import StaticAllocation
from ...reading.figures import Figures
from ...vessel.steady.combinator import LEVELS, thrust_costs
from .schema import AllocationStudy

_SHARES = np.linspace(-1, 1, 2 * LEVELS + 1)


class Force(Figures):
    x: float
    y: float
    yaw: float


class Share(Figures):
    """One thruster's part of an answer, in SI."""

    x: float
    y: float
    thrust: float
    azimuth: float
    power: float


class Answer(Figures):
    feasible: bool
    power: float
    thrusters: dict[str, Share]
    demand: Force
    shortfall: Force
    gap: float | None
    """The most by which it can lie above the optimum, as a share."""


class AllocationFigures(Figures):
    objective: str
    results: list[Answer]
    notices: list[str]


def allocate(study: AllocationStudy) -> AllocationFigures:
    thrusters = {name: limits.given() for name, limits in study.thrusters.items()}
    if not study.demands:
        raise InputError("is empty", "add one, like {x: 100 kN, y: 0, yaw: 0}", ("demands",))
    for name, settings in thrusters.items():
        if settings["type"] == "azimuth" and "max_astern_thrust" in settings:
            key = "thrusters", name, "max_astern_thrust"
            raise InputError("an azimuth turns instead of reversing", "remove it", key)
    if study.objective != "power":
        for settings in thrusters.values():
            most = max(settings["max_thrust"], settings.get("max_astern_thrust", 0))
            thrusts = most * _SHARES * np.abs(_SHARES)
            costs = thrust_costs(thrusts, settings["max_thrust"])[study.objective]
            settings["cost_curve"] = np.column_stack([thrusts, costs])
    solver = StaticAllocation(thrusters)
    results = []
    for demand in study.demands:
        answer = solver.solve([demand.x, demand.y, demand.yaw])
        powers, shares = solver.powers(answer), {}
        for k, (name, actuator) in enumerate(solver.actuators.items()):
            thrust, angle = float(answer.thrusts[k]), float(answer.angles[k])
            force = thrust * float(actuator.kept(angle))
            shares[name] = Share(
                x=force * float(np.cos(angle).round(15)),
                y=force * float(np.sin(angle).round(15)),
                thrust=thrust,
                azimuth=wrap(angle),
                power=powers[k],
            )
        x, y, yaw = answer.shortfall.tolist()
        results.append(
            Answer(
                feasible=answer.feasible,
                power=sum(powers),
                thrusters=shares,
                demand=Force(x=demand.x, y=demand.y, yaw=demand.yaw),
                shortfall=Force(x=x, y=y, yaw=yaw),
                gap=solver.gap(answer) if answer.feasible else None,
            )
        )
    notices = solver.notices + _jets_left_out(solver.actuators)
    return AllocationFigures(objective=study.objective, results=results, notices=notices)


def _jets_left_out(fleet: Mapping[str, Actuator]) -> list[str]:
    """An azimuth with no size, sectors or curve may blow on a neighbour, and nothing tells."""
    blind = [name for name, a in fleet.items() if a.steers and not (a.branches or a.diameter)]
    if not blind or sum(a.type != "tunnel" for a in fleet.values()) < 2:
        return []
    return [f"{', '.join(blind)}: with no `diameter`, its jet costs the neighbours nothing"]
