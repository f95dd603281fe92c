"""A plan's figures, step by step."""

from math import pi
from typing import Any

from .accounts import planned_accounts, report
from .lateness import in_words, lateness
from .plan import Plan, Step, range_notices


def planned_report(plan: Plan) -> dict[str, Any]:
    """With the steps of the first lap. Those of a leg that only locks divide are one."""
    steps: dict[object, dict[str, Any]] = {}
    for step in plan.steps:
        stretch = step.stretch
        key = stretch.name, stretch.window, step.case, round(step.operation.battery)
        if not stretch.lap:
            figures = steps.get(key) or steps.setdefault(key, _figures(plan, step))
            figures["duration_s"] += stretch.duration
            figures["distance_m"] += stretch.distance
            figures["fuel_kg"] += stretch.duration * step.operation.total("fuel_rate")
    whole = report(plan, planned_accounts(plan))
    late = lateness(plan)
    return {
        **whole,
        **late.to_dict(),
        "steps": list(steps.values()),
        "went_wrong": in_words(plan, late),
        "notices": range_notices(plan),
    }


def _figures(plan: Plan, step: Step) -> dict[str, Any]:
    """Engines give brake power. All else is electric, and negative if taken from the bus."""
    operation, bank, trains = step.operation, plan.machinery.bank, plan.machinery.trains
    powers = {name: figures["power"] for name, figures in operation.figures.items()}
    turning = [k for k, train in enumerate(trains) if powers.pop(train.name, None) is not None]
    machines = [machine.name for train in trains for machine in train.machines]
    passed = {name: powers.pop(name) for name in machines if name in powers}
    powers |= {k: share * operation.battery for k, share in bank.shares.items()} if bank else {}
    sailing, leg = step.sailing, step.stretch.leg
    under_way = sailing and {
        "water_speed_m_s": sailing.water_speed,
        "resistance_n": sailing.resistance["total"],
        "speed_limit_m_s": leg.speed_limit,
        **({f"{name}_m": metres for name, metres in sailing.water.items()} if leg.depth else {}),
    }
    return {
        "leg": step.stretch.name,
        **dict.fromkeys(("duration_s", "distance_m", "fuel_kg"), 0.0),
        "speed_m_s": step.stretch.speed,
        **(under_way or {}),
        "mode": operation.description,
        "engine_speeds_rpm": {
            name: operation.figures[name]["speed"] * 30 / pi
            for train in trains
            for name in train.engine_names
            if name in operation.figures
        },
        "binding": operation.binding,
        "propellers": {trains[k].name: _propeller(plan, step, k) for k in turning},
        "powers_w": {name: float(watts) for name, watts in powers.items() if abs(watts) >= 1},
        "shaft_machines_w": passed,
    }


def _propeller(plan: Plan, step: Step, number: int) -> dict[str, float]:
    train, sailing = plan.machinery.trains[number], step.sailing
    own, screw = step.operation.figures[train.name], train.propeller
    thrust, inflow = (sailing.thrusts[number], sailing.inflows[number]) if sailing else (0.0, 0.0)
    open_water_power = own["power"] * screw.rotative_efficiency
    return {
        "speed_rpm": own["speed"] * 30 / pi,
        "pitch_ratio": own["pitch_ratio"],
        "power_w": own["power"],
        "thrust_n": thrust,
        "advance_ratio": 2 * pi * inflow / max(own["speed"] * screw.diameter, 1e-9),
        "open_water_efficiency": thrust * inflow / max(open_water_power, 1e-9),
    }
