"""Wiring a plan's setpoints to the controllers that follow them.

- Changes of mode make before they break. Ahead of a leg, engines start and clutch in, breakers
  close, loads are handed over and gears shift. The setpoints then move along one ramp, and what is
  no longer needed stops. The notices name a leg that is too short for that.
- A speed pilot trims pitch or shaft speed by up to 25 %. Load control holds the pitch back at the
  engines' envelope, and first raises the shaft speed where that is free. The notices name each leg
  on which the ship stayed 2 % or more below its speed.
- A battery follows its planned charge. What manoeuvres took beyond the plan waits for shore power,
  as far as the charge allows, and is else made up at sea. Shore power, shaft generators and
  batteries give no more of their planned power than their island can use.
- A lost engine or shaft motor starts the engines on its gearbox, and a bus in trouble starts every
  genset of its island. Those run on while buses that the plan joins are split, or a planned set is
  out of action. A tripped engine starts again 30 s after its fault has gone, and a shaft machine
  after 10 s.
- For a port, a lock or a station the ship brakes evenly, with about a quarter of its thrust astern,
  and arrives at about 1 kn. The plant is changed over first, so a shaft generator has left the bus
  before its shaft slows down. On the way out, the gensets carry the bus until the shaft is fast
  enough for its generator.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

from ....components.contract import InputError
from ....components.contract.maths import NEVER
from ....components.control.voyage.charge_keeper import ChargeKeeper, Charges
from ....components.control.voyage.sequencer import Sequencer, Setpoint, Stage
from ....solvers.graph.system import Name
from ...vessel.builder import Builder
from ...vessel.burners import fuel_orders
from ...vessel.power_management import add_power_management
from ...vessel.units.propulsor import works_aside
from ...vessel.units.sail import Sail
from ...vessel.units.thruster import Thruster
from .changeover import Changeover
from .channels import Channels
from .ocean_parts import order_setpoints, weather_setpoints
from .plan import Plan, Step
from .route import Stretch
from .setpoints import DRAWN, SWITCHED, Setpoints, steady_setpoints
from .slowing import SlowDown

NAVIGATOR, SEQUENCER = "voyage", "plan"
_RAMP_AT_REST = 45.0
"""In seconds, between two legs at rest, where only the machinery has to follow (assumed)."""
_RAMP_AT_A_STOP = 10.0
"""The same where the ship arrives, as the approach has taken the thrust off already."""
_BEFORE_BRAKING = 25.0
_AFTER_WAITING = 1 / 3
"""The share of a leg that is left when the gensets wait no longer for a shaft generator."""
_CHARGE_RESERVE = 0.03
"""What a battery keeps from either end of its allowed charge at sea (assumed)."""


def add_sequence(
    builder: Builder, plan: Plan, channels: Channels, slowed: Mapping[int, SlowDown]
) -> None:
    system = builder.system
    aside = [unit for unit in plan.vessel.of(Thruster) if works_aside(unit)]
    steady = [
        steady_setpoints(step)
        | {k: values[k] for k in (*channels.by_leg, *channels.loads)}
        | _of_sails(plan, step)
        | {unit.readiness: step.stretch.leg.on_station for unit in aside}
        | order_setpoints(builder, plan, step)
        | weather_setpoints(builder, plan, step)
        for step, values in zip(plan.steps, channels.values, strict=True)
    ]
    if any(step.case.fuel for step in plan.steps):
        for values, step in zip(steady, plan.steps, strict=True):
            values |= fuel_orders(system, step.case.fuel)
    slow = {
        k: (steady[k] | steady_setpoints(x.step) | _of_sails(plan, x.step), x.lead)
        for k, x in slowed.items()
    }
    for k, x in slowed.items():
        slow[k][0].update(order_setpoints(builder, plan, x.step))
    for name in channels.by_leg:
        if name in system.sources:
            raise InputError(
                f"{'.'.join(name)} is given both by a leg and as a series",
                "give it in one of the two ways",
                ("voyage", "legs"),
            )
    targets = {k: k for k in steady[0] if k in channels.by_leg or k not in channels.loads}
    planned = add_power_management(builder, plan.vessel, f"{NAVIGATOR}.leg")
    wanted = {(source, "wanted"): target for source, target in planned.items()}
    targets = {k: x for k, x in targets.items() if k[1] != DRAWN and k not in wanted} | wanted
    for number in range(len(plan.islands)):
        targets |= _add_charge_keepers(builder, plan, number)
    setpoints = {
        " ".join(name): Setpoint(channels.declaration(target).unit, name[1] not in SWITCHED)
        for name, target in targets.items()
    }
    stages = list(_stages(builder, plan, channels, steady, slow, list(targets)))
    system.add(SEQUENCER, Sequencer(setpoints, stages))
    for name, target in targets.items():
        system.constants.pop(target, None)
        system.sources[target] = [(SEQUENCER, " ".join(name))]
    _follow_legs(builder, SEQUENCER)
    if any(stage.power for stage in stages):
        for machine in (x for train in plan.trains for x in train.machines if x.numbers.converter):
            builder.wire((f"{machine.name}.most_power", f"{SEQUENCER}.shaft_power"))


def _of_sails(plan: Plan, step: Step) -> Setpoints:
    """Return each sail's order, and the power for which a change of mode must leave room."""
    values: Setpoints = {}
    for sail in plan.vessel.of(Sail):
        point = step.sailing.sails[sail.name] if step.sailing else None
        values[sail.part, "order"] = point.order if point else 0.0
        values[sail.name, "demand"] = point.demand if point else sail.demand
    return values


def _follow_legs(builder: Builder, name: str) -> None:
    builder.wire(*((f"{NAVIGATOR}.{k}", f"{name}.{k}") for k in ("leg", "time_left")))


def _stages(
    builder: Builder,
    plan: Plan,
    channels: Channels,
    steady: list[Setpoints],
    slow: Mapping[int, tuple[Setpoints, float]],
    names: Sequence[Name],
) -> Iterator[Stage]:
    """A stretch counts as steady in its second half, until the next one is prepared.

    `slow` gives the stretches at whose end the ship slows down, with the setpoints and their lead.
    """

    def stage(
        values: Setpoints, duration: float, leg: int, lead: float = 0, steady: bool = False
    ) -> Stage:
        return Stage({" ".join(name): values[name] for name in names}, duration, leg, lead, steady)

    def changeover(old: Setpoints, new: Setpoints) -> Changeover:
        return Changeover(plan.islands, builder.system.components, channels.loads, old, new)

    steps, hurried, old, used = plan.steps, {}, steady[0], 0.0
    for number, new in enumerate(steady):
        last, stretch = (_as_timed(steps[k]) for k in (number - 1, number))
        ramp_time = min(plan.voyage.ramp_time, stretch.duration / 4)
        if not (last.speed or stretch.speed or "ramp_time" in plan.voyage.model_fields_set):
            ramp_time = min(ramp_time, _RAMP_AT_REST)
        if stretch.stays and last.speed:
            ramp_time = min(ramp_time, _RAMP_AT_A_STOP)
        slower, early = slow.get(number, (None, 0.0))
        awaited = 0.0
        if number:
            change = changeover(old, slower if slower and early > stretch.duration else new)
            before, after = change.before(), change.after(ramp_time)
            lead = sum(duration for _, duration in before)
            if used + lead > last.duration:
                hurried[last.name] = True
            if stretch.stays and (way := steps[number - 1].way):  # Ready before it brakes.
                lead += way.speed / way.deceleration / (1 + last.by_distance) + _BEFORE_BRAKING
            for values, duration in before:
                yield stage(values, duration, number, lead)
                lead -= duration
            following = [stage(values, duration, number) for values, duration in after]
            if following[1:] and (awaited := change.awaited_power()):
                latest = max(_AFTER_WAITING * stretch.duration, early + 1)
                following[1] = replace(following[1], leg=number + 1, lead=latest, power=awaited)
            yield from following
            used = sum(duration for _, duration in after)
            if slower and early > stretch.duration:
                old = slower
                continue
        half = min(stretch.duration / 2, max(stretch.duration - early - 1, 1.0))
        if awaited:  # How long it has waited is not known here.
            yield stage(new, 1.0, number + 1, stretch.duration - half, early < stretch.duration / 2)
        elif used < half or not number:
            yield stage(new, half - used, number)
            yield stage(new, 1.0, number, steady=early < stretch.duration / 2)
            used = half
        old = slower or new
        if slower:
            change = changeover(new, slower)
            before = change.before()
            lead = min(early + sum(duration for _, duration in before), NEVER)
            for values, duration in (*before, *change.after(ramp_time)):
                yield stage(values, duration, number + 1, lead)
    if hurried:
        builder.notices.append(
            f"{', '.join(hurried)}: too short for the changes of mode, so the next leg's come late"
        )


def _as_timed(step: Step) -> Stretch:
    """Positioning has no time but that which the plan adds."""
    return replace(step.stretch, duration=step.time) if step.stretch.positioning else step.stretch


def _add_charge_keepers(builder: Builder, plan: Plan, island: int) -> dict[Name, Name]:
    """Give the input that takes each battery's planned power."""
    if not (bank := plan.islands[island].bank):
        return {}
    rating = sum(battery.rated_power for battery in bank.batteries.values())
    for name, battery in bank.batteries.items():
        drained = (sum(x.drains[name] * time for x, time in step.spells) for step in plan.steps)
        pairs = zip(drained, plan.steps, strict=True)
        falls = [energy / battery.capacity / step.stretch.duration for energy, step in pairs]
        legs = _charges(plan, island, battery, falls)
        keeper = f"{name}_keeper"
        builder.system.add(keeper, ChargeKeeper(legs, battery.capacity, bank.shares[name], rating))
        _follow_legs(builder, keeper)
        builder.wire(
            (f"{name}.charge", f"{keeper}.charge"),
            (f"{keeper}.power", f"{name}.planned_power"),
            (plan.vessel.feeders(plan.vessel.units[name]), f"{keeper}.bus"),
        )
        builder.system.constants[name, "scheduled"] = 1
        builder.show(name, "battery", planned_charge=f"{keeper}.planned_charge")
    return {(name, "planned_power"): (f"{name}_keeper", "planned_power") for name in bank.batteries}


def _charges(plan: Plan, island: int, battery: Any, falls: Sequence[float]) -> list[Charges]:
    """Where shore power is to come, a difference waits for it, as far as the charge allows."""
    taken = accumulate(x * step.stretch.duration for x, step in zip(falls, plan.steps, strict=True))
    legs, slack = [], 0.0
    for step, fall, gone in reversed(list(zip(plan.steps, falls, taken, strict=True))):
        end = battery.target_charge - gone
        room = min(end - battery.min_charge, battery.max_charge - end) - _CHARGE_RESERVE
        shore = step.operation.parts[island].mode.shore
        slack = 1.0 if shore else max(min(slack, room), 0)
        legs.append(Charges(end, fall, slack * (not shore)))
    return legs[::-1]
