"""Wiring what only some voyages need: the globe and its weather, and the pilot for an order."""

from math import pi

from ....components.control.voyage.order_pilot import OrderPilot
from ....components.environment.weather_field import WeatherField, as_channels
from ....components.hull.globe import Globe
from ...vessel.builder import Builder
from .chart import Chart, gives_own
from .plan import Plan, Step
from .setpoints import Setpoints

_PILOT = "order_pilot"


def add_globe(builder: Builder, plan: Plan, chart: Chart | None) -> None:
    start = plan.voyage.start
    if start.latitude is None:
        return
    builder.add(
        "globe", Globe, ("voyage", "start"), start_latitude=start.latitude,
        start_longitude=start.longitude,
    )  # fmt: skip
    builder.wire(("hull.north", "globe.north"), ("hull.motion", "globe.motion"))
    builder.show("hull", "hull", latitude="globe.latitude", longitude="globe.longitude")
    if not chart:
        return
    for kind in chart.corridors:
        name = f"{kind}_grid"
        builder.system.add(name, WeatherField(kind, chart.patch(kind, builder.duration)))
        builder.wire(
            ("globe.latitude", f"{name}.latitude"),
            ("globe.unwrapped_longitude", f"{name}.longitude"),
        )
    for target, gridded in chart.inputs.items():
        del builder.system.constants[target]
        builder.system.sources[target] = [(f"{gridded.kind}_grid", gridded.figure)]


def weather_setpoints(builder: Builder, plan: Plan, step: Step) -> Setpoints:
    """What a leg puts in the place of gridded weather."""
    met, values = step.case.conditions, Setpoints()
    own = {
        "wind": (met.wind_speed, met.wind_from + pi),
        "waves": (met.wave_height, met.waves_from, met.wave_period),
        "swell": (met.swell_height, met.swell_from, met.swell_period),
        "current": (met.current_speed, met.current_to),
    }
    for kind in dict.fromkeys(x.kind for x in builder.gridded.values()):
        if any(gives_own(other.stretch.leg, kind) for other in plan.steps):
            values[f"{kind}_grid", "by_leg"] = given = gives_own(step.stretch.leg, kind)
            channels = enumerate(as_channels(*own[kind]))
            values |= {(f"{kind}_grid", f"leg_{k}"): given * float(x) for k, x in channels}
    return values


def add_order_pilot(builder: Builder, plan: Plan) -> None:
    """It stands between the speed pilot and the propellers."""
    if not has_orders(plan):
        return
    builder.add(_PILOT, OrderPilot, ("voyage",), propellers=len(plan.trains))
    builder.wire(
        ("speed_pilot.trim", f"{_PILOT}.speed_trim"), ("speed_pilot.kick", f"{_PILOT}.kick")
    )
    for k, train in enumerate(plan.trains):
        builder.system.sources["speed_pilot", f"withheld_{k}"] = [(_PILOT, "unused_trim")]
        builder.system.sources[train.name, "trim"] = [(_PILOT, "trim")]
        builder.wire(
            (f"{train.name}_propeller.power", f"{_PILOT}.power"),
            (f"{train.name}.withheld", f"{_PILOT}.withheld_{k}"),
        )


def has_orders(plan: Plan) -> bool:
    return any(step.stretch.leg.order for step in plan.steps)


def order_setpoints(builder: Builder, plan: Plan, step: Step) -> Setpoints:
    """A ship that slows down for what lies ahead holds its speed again."""
    if _PILOT not in builder.system.components:
        return {}
    engaged = step.stretch.by_order and step.case.speed == step.stretch.speed
    figures = step.operation.figures
    power = sum(figures[x.name]["power"] for x in plan.trains if x.name in figures)
    return {
        (_PILOT, "engaged"): engaged,
        (_PILOT, "holds_power"): engaged and bool(step.stretch.leg.shaft_power),
        (_PILOT, "ordered_power"): max(power, 0.0),
    }
