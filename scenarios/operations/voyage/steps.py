"""A plan's figures, step by step."""

from collections import defaultdict
from math import degrees, fsum, pi

from ....components.engines.fuel_types import Consumption
from ..fuel_use import FuelUse, fuel_notices
from .accounts import planned_accounts, report
from .figures import PlanFigures, PropellerPoint, SailFigures, StepFigures, UnderSail, UnderWay
from .lateness import in_words, lateness
from .plan import Plan, Step, range_notices


def planned_report(plan: Plan) -> PlanFigures:
    alike: dict[object, list[Step]] = defaultdict(list)
    for step in plan.steps:
        if not (stretch := step.stretch).lap:
            key = (
                stretch.name,
                stretch.window,
                step.case,
                *(round(x.battery) for x in step.operation.parts),
            )
            alike[key].append(step)
    whole, late = report(plan, planned_accounts(plan)), lateness(plan)
    return PlanFigures(
        **vars(whole) | vars(late),
        steps=[_figures(plan, steps) for steps in alike.values()],
        went_wrong=in_words(plan, late),
        notices=range_notices(plan) + plan_fuel_notices(plan, whole),
    )


def plan_fuel_notices(plan: Plan, use: FuelUse) -> list[str]:
    burnt = Consumption.of(step.operation.burnt for step in plan.steps)
    return fuel_notices(burnt, use, plan.voyage, plan.vessel.system)


def _figures(plan: Plan, steps: list[Step]) -> StepFigures:
    """Of steps that have the same setpoints."""
    step = steps[0]
    operation, trains, holding = step.operation, plan.trains, step.case.holding
    powers = {name: own["power"] for name, own in operation.figures.items() if "power" in own}
    turning = [k for k, train in enumerate(trains) if powers.pop(train.name, None) is not None]
    machines = [machine.name for train in trains for machine in train.machines]
    passed = {name: powers.pop(name) for name in machines if name in powers}
    powers |= operation.battery_powers
    spells = [spell for own in steps for spell in own.spells]
    return StepFigures(
        leg=step.stretch.name,
        duration_s=fsum(own.time for own in steps),
        distance_m=fsum(own.stretch.distance for own in steps),
        fuel_kg=fsum(time * x.total("fuel_rate") for x, time in spells),
        fuel_energy_j=fsum(time * x.burnt.heat for x, time in spells),
        speed_m_s=step.stretch.speed,
        under_way=_under_way(step),
        heading_deg=degrees(holding.heading) % 360 if holding else None,
        under_sail=_under_sail(step),
        mode=operation.description,
        engine_speeds_rpm={
            name: operation.figures[name]["speed"] * 30 / pi
            for train in trains
            for name in train.engine_names
            if name in operation.figures
        },
        binding=operation.binding,
        propellers={trains[k].name: _propeller(plan, step, k) for k in turning},
        powers_w={name: float(watts) for name, watts in powers.items() if abs(watts) >= 1},
        shaft_machines_w=passed,
        drives_w={x.name: -operation.drawn(x) for x in trains if operation.drawn(x)}
        | {name: -power for name, power in (holding.drawn if holding else ())},
    )


def _under_way(step: Step) -> UnderWay | None:
    if not (sailing := step.sailing):
        return None
    water = sailing.water if step.stretch.leg.depth else {}
    return UnderWay(
        water_speed_m_s=sailing.water_speed,
        resistance_n=sailing.resistance["total"],
        speed_limit_m_s=step.stretch.leg.speed_limit,
        draught_m=water.get("draught"),
        depth_m=water.get("depth"),
        squat_m=water.get("squat"),
    )


def _under_sail(step: Step) -> UnderSail | None:
    if not ((sailing := step.sailing) and sailing.sails):
        return None
    sails = {
        name: SailFigures(
            order=x.order, speed_rpm=abs(x.speed) * 30 / pi, thrust_n=x.force_x,
            side_force_n=x.force_y, yaw_moment_n_m=x.moment_z, power_w=x.demand,
        )
        for name, x in sailing.sails.items()
    }  # fmt: skip
    return UnderSail(
        sails=sails,
        leeway_deg=degrees(sailing.leeway),
        rudder_deg=degrees(sailing.rudder_angle),
        thrust_saved_n=sailing.thrust_saved,
    )


def _propeller(plan: Plan, step: Step, number: int) -> PropellerPoint:
    train, sailing = plan.trains[number], step.sailing
    own, screw = step.operation.figures[train.name], train.propeller
    thrust, inflow = (sailing.thrusts[number], sailing.inflows[number]) if sailing else (0.0, 0.0)
    thrust = dict(step.case.holding.thrusts)[train.name] if step.case.holding else thrust
    open_water_power = own["power"] * screw.rotative_efficiency
    return PropellerPoint(
        speed_rpm=own["speed"] * 30 / pi,
        pitch_ratio=own["pitch_ratio"],
        power_w=own["power"],
        thrust_n=thrust,
        advance_ratio=2 * pi * inflow / max(own["speed"] * screw.diameter, 1e-9),
        open_water_efficiency=thrust * inflow / max(open_water_power, 1e-9),
        outside_series=screw.outside_curves(own["speed"], own["pitch_ratio"], inflow),
    )
