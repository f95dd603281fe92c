"""Wiring a ship whose shafts, helm, heading or speed come from its log."""

from dataclasses import replace
from math import tau

from ....components.contract import InputError
from ....components.control.log_follower import LogFollower
from ....components.electric.shaft_machine import LOWEST_GENERATING_SPEED, OFF
from ...reading.fields import only_checking
from ...vessel.builder import Builder
from ...vessel.units.drivetrain import Drivetrain
from ...vessel.units.propulsor import Order, Propulsor, ShaftOrders
from ...vessel.units.unit import Vessel
from ..schema import ScenarioFile
from .as_fitted import DRAUGHT, replayed_loadings
from .feeding import Feeder

FOLLOWER = "log"
SPEEDS = "speed", "water_speed"
_HELM = "rudder.angle"
_LOCKED = 0.97
"""The least speed over rated of a shaft generator that has no converter."""
_SURGE_STIFFNESS = 5.0
"""How steeply thrust less resistance falls with the speed, over P / U² (assumed)."""


def motion_names(vessel: Vessel) -> list[str]:
    """Return what a log may give only to a ship that has no station and no voyage."""
    own = (k for x in vessel.of(Propulsor) for k in (x.speed_signal, *_others(x)))
    return [*SPEEDS, "heading", DRAUGHT, _HELM, *own]


def replayed(builder: Builder, vessel: Vessel, file: ScenarioFile, feeder: Feeder) -> Vessel:
    """Return a vessel that has no station and no voyage, made ready for its log."""
    ship, keys = vessel.keys, feeder.log.keys
    with only_checking():
        changed = [*file.inputs, *(name for event in file.events for name in event.set)]
        others = [*file.connect, *(file.record.signals or ())]
        moves = bool(ship.hull) and any(map(feeder.gives, motion_names(vessel)))
    spoken = " ".join(map(str, [*keys.inputs, *keys.measured, *changed, *others]))
    return replace(
        vessel,
        keys=ship.model_copy(
            update={"loadings": replayed_loadings(builder, ship, feeder) if moves else {}}
        ),
        follows_log=moves,
        named=frozenset(name for name in vessel.units if f"{name}." in spoken),
        load_step=0.0 if changed or file.connect else feeder.log.step,
    )


def _others(unit: Propulsor) -> tuple[str, str]:
    return f"{unit.name}.pitch_ratio", f"{unit.name}.azimuth"


def is_ordered(unit: Propulsor, feeder: Feeder) -> bool:
    """Whether the log, and no lever, moves it. A speed alone moves all the main propulsors."""
    if any(feeder.gives(name) for name in (unit.speed_signal, *_others(unit))):
        return True
    mains = [x for x in unit.vessel.of(Propulsor) if x.is_main]
    by_speed = any(map(feeder.gives, SPEEDS)) and not any(
        feeder.gives(x.speed_signal) for x in mains
    )
    return unit.is_main and by_speed


def follow_log(builder: Builder, vessel: Vessel, units: list[Propulsor], feeder: Feeder) -> None:
    """Wire the orders of `units`, the helm, and what holds the ship to its heading and speed."""
    words = [word for word in SPEEDS if feeder.gives(word)]
    if len(words) > 1:
        remedy = "give one, and name the other under `measured`"
        raise InputError("has two speeds", remedy, ("log", "given"))
    orders = {unit: unit.take_shaft_orders(builder) for unit in units}
    free = {
        unit: order
        for unit, own in orders.items()
        if (order := _feed_shaft(builder, unit, own, feeder, by_speed=bool(words)))
    }
    for unit in units:
        if isinstance(unit, Drivetrain) and unit.speed_signal in feeder.fed:
            _spare_generators(builder, unit, feeder)
    steered = _feed_helm(builder, vessel, units, feeder)
    mass = builder.system.components["hull"].values["mass_matrix"]
    settings = _pilot(free, mass[0, 0]) if free else {"holds_speed": bool(words)}
    follower = builder.add(
        FOLLOWER, LogFollower, ("log",), mass_matrix=mass, over_ground=words == ["speed"],
        holds_heading=feeder.gives("heading") or not steered, **settings,
    )  # fmt: skip
    builder.wire(("hull.motion", f"{FOLLOWER}.motion"))
    builder.show(FOLLOWER, "log", "speed", *["pull"] * bool(words))
    if free:
        builder.wire(("hull.net_force_x", f"{FOLLOWER}.net_force"))
    for k, (unit, order) in enumerate(free.items()):
        kind = "speed" if order is orders[unit].speed else "pitch"
        builder.wire((f"{FOLLOWER}.{kind}_{k}", order.input))
    for word in words:
        feeder.feed(word, f"{FOLLOWER}.logged_speed")
    if feeder.gives("heading"):
        feeder.feed("heading", f"{FOLLOWER}.logged_heading")
    if follower.holds_heading:
        follower.approximations.append(
            "the heading is held from outside, so the helm "
            + ("does not turn the ship" if steered else "stays amidships and adds no drag")
        )
    speed = _start(builder, feeder)
    for unit, own in orders.items() if builder.run.balanced else ():
        _start_shaft(builder, unit, own, feeder, speed)


def _feed_shaft(
    builder: Builder, unit: Propulsor, own: ShaftOrders, feeder: Feeder, *, by_speed: bool
) -> Order | None:
    """Return the order that is left for the follower to move, if there is one."""
    pitch_name = _others(unit)[0]
    if feeder.gives(pitch_name) and not own.pitch:
        cause = f"{unit.name} has a fixed pitch"
        raise InputError(cause, "remove it", ("log", "given", pitch_name))
    lacking = []
    for name, order in ((unit.speed_signal, own.speed), (pitch_name, own.pitch)):
        if order and feeder.gives(name):
            feeder.feed(name, order.input, lead=order.lag, scale=order.scale)
        elif order:
            lacking.append((name, order))
    free = lacking.pop()[1] if lacking and by_speed and unit.is_main else None
    for name, order in lacking:
        if order is own.pitch or not own.pitch:
            remedy = f"add `{name}: HEADING`" + ", or the ship's `speed`" * unit.is_main
            raise InputError(f"does not tell what {unit.name} pushes", remedy, ("log", "given"))
        builder.system.constants[builder.system.find(order.input, "input")] = order.top
        builder.notices.append(f"{unit.name}: the log gives no {name}, so it keeps its top speed")
    return free


def _spare_generators(builder: Builder, unit: Drivetrain, feeder: Feeder) -> None:
    """Switch off a shaft generator that the logged speed would trip, if its breaker is unlogged."""
    slowest = feeder.least(unit.speed_signal) / unit.keys.speed
    for machine in (x for x in unit.machines if x.standing_role > OFF):
        least = LOWEST_GENERATING_SPEED if machine.has_converter else _LOCKED
        if slowest < least and not feeder.gives(breaker := f"{machine.name}.closed"):
            machine.stand(builder, OFF)
            builder.notices.append(
                f"{machine.name}: the logged shaft is at times too slow for it, so it is off; the "
                f"log may give `{breaker}`"
            )


def _feed_helm(builder: Builder, vessel: Vessel, units: list[Propulsor], feeder: Feeder) -> bool:
    """Return whether the log steers the ship."""
    system, blades = builder.system, []
    for unit in (unit for unit in vessel.of(Propulsor) if unit.is_built):
        name, blade = _others(unit)[1], unit.mounting.blade_name
        if unit.mounting.blade:
            builder.wire((f"{blade}.force_x", "resistance.rudder_force"))
        if feeder.gives(name):
            if unit.type != "azimuth":
                raise InputError(f"{unit.name} cannot turn", "remove it", ("log", "given", name))
            unit.free_azimuth(builder)
            servo = f"{unit.name}_azimuth"
            feeder.feed(name, f"{servo}.demand", lead=unit.lag_of(builder, servo))
            system.initial[servo, "azimuth"] = feeder.first(name)
        elif unit.mounting.blade and (unit.rudder or unit in units):
            blades.append((unit, blade))
        elif unit.type == "azimuth" and unit in units:
            system.constants[f"{unit.name}_azimuth", "demand"] = unit.mounting.screw.axis
    if feeder.gives(_HELM) and not blades:
        raise InputError("the ship has no helm to take it", "remove it", ("log", "given", _HELM))
    for number, (unit, blade) in enumerate(blades if feeder.gives(_HELM) else ()):
        if not number:
            builder.show("rudder", "rudder", angle=f"{blade}.angle")
        servo = blade if unit.rudder else f"{unit.name}_azimuth"
        feeder.feed(_HELM, f"{blade}.demand", lead=unit.lag_of(builder, servo))
    return feeder.gives(_HELM) or any(x.is_main and feeder.gives(_others(x)[1]) for x in units)


def _pilot(free: dict[Propulsor, Order], mass: float) -> dict[str, object]:
    """The ship's top speed is taken as the pitch times the speed of its quickest propeller."""
    top = max(x.keys.speed / tau * x.propeller.diameter * x.train.pitches[1] for x in free)
    return {
        "levers": len(free),
        "tops": [order.top for order in free.values()],
        "least_lever": max(order.least / order.top for order in free.values()),
        "top_speed": top,
        "response_time": mass * top**2 / (_SURGE_STIFFNESS * sum(x.rated_power for x in free)),
    }


def _start(builder: Builder, feeder: Feeder) -> float:
    """Start with the log's heading and speed, given or measured. Return that speed."""
    initial = builder.system.initial
    if feeder.has("heading"):
        initial["hull", "heading"] = feeder.first("heading", "rad")
    word = next(filter(feeder.gives, SPEEDS), None) or next(filter(feeder.has, SPEEDS), None)
    if not word:
        builder.notices += ["the log has no speed, so the ship starts at rest"] * (
            not feeder.starts_moving
        )
        return 0.0
    speed = feeder.first(word, "m/s")
    ahead, abeam = feeder.current_at_start(initial.get(("hull", "heading"), 0.0))
    if word == "speed":
        surge = max(speed**2 - abeam**2, 0.0) ** 0.5 * (-1 if speed < 0 else 1)
    else:
        surge = speed + ahead
    initial["hull", "surge"], initial["hull", "sway"] = surge, abeam if speed else 0.0
    return float(surge - ahead)


def _start_shaft(
    builder: Builder, unit: Propulsor, own: ShaftOrders, feeder: Feeder, way: float
) -> None:
    """Give first guesses for the balance."""
    top, largest = unit.keys.speed, unit.train.pitches[1]
    share = min(abs(way) * tau / (top * unit.propeller.diameter * largest), 1.0)
    speed, pitch = (top, share * largest) if own.pitch else (share * top, largest)
    if feeder.gives(unit.speed_signal):
        speed = feeder.first(unit.speed_signal)
    if feeder.gives(name := _others(unit)[0]):
        pitch = feeder.first(name)
    unit.start_turning(builder, speed, pitch, way)
