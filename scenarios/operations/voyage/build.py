"""Wiring a voyage: the ship, its plan, and the controllers that carry the plan out."""

from collections.abc import Mapping
from functools import partial

from ....components.contract import InputError
from ....components.control.dp.controller import DpController
from ....components.control.voyage.drivetrain_control import LOAD_LIMIT
from ....components.control.voyage.navigator import Navigator
from ....components.control.voyage.speed_pilot import SpeedPilot
from ...vessel.build import add_vessel, check_names
from ...vessel.builder import Builder
from ...vessel.forces import add_forces
from ...vessel.steady.plant import SteadyPlant
from ...vessel.steady_sailing import SharedSailing, shared_sailing
from ...vessel.steering import add_steering
from ...vessel.units.propulsor import propelling
from ...vessel.units.unit import Vessel
from ..schema import ScenarioFile
from .channels import Channels, whole_weather
from .courses import courses
from .fairway import Fairway, is_confined
from .indices import CarbonIntensity
from .machinery import machinery_of
from .manoeuvring import Surge
from .ocean_parts import add_globe, add_order_pilot
from .plan import Plan, Planner, range_notices
from .positioning import KEEPER, add_positioning, add_station_keeper
from .route import stretches
from .sequence import NAVIGATOR, SEQUENCER, add_sequence
from .slowing import SlowDown, slow_downs, slowed_legs
from .stations import StationPlanner
from .stowage import stow
from .telegraph import add_telegraph

_OWN_NAMES = (
    NAVIGATOR, SEQUENCER, "hull", "wind", "waves", "current", "calm_water", "resistance", "rudder",
    "autopilot", "mooring", "speed_pilot", "standby", "crash_stop", "heat", "exhaust", "recovery",
    "waterway", "approach", "swell", "globe", "order_pilot",
    "sensor", "station", "dp", "observer", "allocator", KEEPER,
)  # fmt: skip
_KEY = ("voyage",)
_PATIENCE, _LEAST_PATIENCE = 1.5, 3600.0
"""A run with no duration is given up after this many planned times, and these seconds more."""
_DRIVEN_BACK = 3.0
"""The hours that it may take to make good an hour of a storm that left the ship no headway."""


def equip(builder: Builder, file: ScenarioFile, sailings: SharedSailing | None = None) -> Planner:
    """Wire the vessel and its steering, and return what plans for them."""
    ship, voyage = file.ship, file.voyage
    if not (ship and voyage):
        raise InputError("needs a ship and a voyage", "add `ship` and `voyage`")
    if file.station:
        remedy = "remove one of the two, or give the voyage a leg with `on_station: true`"
        raise InputError("has no place on a voyage", remedy, ("station",))
    check_names(ship, _OWN_NAMES)
    route = stretches(voyage)
    builder.duration = file.duration or route[-1].end
    stowage = stow(builder, ship, voyage)
    legs = list(stowage.legs.values())
    confined = is_confined(ship, legs) or bool(stowage.loadings)
    ship = ship.model_copy(update={"loadings": stowage.loadings})
    for stretch in route:
        leg = stretch.leg
        if leg.water_speed and (leg.current or (file.weather and file.weather.current)):
            raise InputError(
                "only a river_current is added to it",
                "give the speed over ground, or the current as `river_current`",
                (*stretch.key, "water_speed"),
            )
    weather = whole_weather(file.weather, legs)
    takes_station = any(leg.on_station for leg in legs)
    vessel = Vessel(ship, builder.system, planned=True, takes_station=takes_station)
    heat = add_vessel(builder, vessel, weather, file.limits, confined)
    add_forces(builder, file.forces)
    propulsors = propelling(vessel)
    mountings = [unit.mounting for unit in propulsors]
    add_steering(builder, ship, mountings)
    for unit in propulsors:
        unit.follow_plan(builder)
        # Halfway from the fullest plan to the load limit.
        builder.system.constants[unit.name, "lift_from"] = (voyage.max_load + LOAD_LIMIT) / 2
    orders = add_positioning(builder, vessel) if takes_station else {}
    builder.system.components["hull"].approximations += stowage.assumptions
    machinery = machinery_of(SteadyPlant(vessel), voyage, heat)
    if ship.cii:
        CarbonIntensity(ship.cii, voyage.year)
    screws, shares = [x.screw for x in mountings], [x.train.rating for x in propulsors]
    trim = shared_sailing(
        {} if sailings is None else sailings, builder, ship, screws, shares, weather, file.forces
    )
    trains = [unit.train for unit in propulsors]
    fairway = Fairway(builder, ship, voyage, mountings, trim, trains, file.start_date)
    channels = partial(Channels, builder, vessel, fairway, voyage.start)
    dp = builder.system.components.get("dp")
    stations = StationPlanner(trim, orders, dp) if isinstance(dp, DpController) else None
    planner = Planner(vessel, voyage, stowage.legs, channels, machinery, trim, fairway, stations)
    return planner.reckon()


def add_voyage(builder: Builder, file: ScenarioFile, plan: Plan | None = None) -> Plan:
    """Wire the ship and what carries out its plan. That is made here, unless it is given."""
    planner = equip(builder, file)
    plan = plan or planner.plan()
    builder.notices += range_notices(plan)
    if not file.duration:
        driven = sum(step.time for step in plan.steps if step.stretch.weather_share < 1)
        builder.duration = _PATIENCE * (plan.duration + _DRIVEN_BACK * driven) + _LEAST_PATIENCE
    pilot = plan.vessel.keys.speed_pilot.given() | {"response_time": planner.surge.response_time}
    slowed = slow_downs(planner, plan, pilot["response_time"])
    _add_navigator(builder, plan, planner.surge, slowed, ends_run=not file.duration)
    _add_speed_pilot(builder, plan, pilot)
    add_order_pilot(builder, plan)
    add_globe(builder, plan, planner.channels.chart)
    plan.slows_for = slowed_legs(plan, slowed)
    add_sequence(builder, plan, planner.channels, slowed)
    add_telegraph(builder, plan, planner.surge, file)
    if plan.vessel.takes_station:
        add_station_keeper(builder, plan)
    _set_start(builder, plan)
    return plan


def _add_navigator(
    builder: Builder, plan: Plan, surge: Surge, slowed: Mapping[int, SlowDown], ends_run: bool
) -> None:
    steering = builder.system.components["autopilot"].values
    route, early = [step.stretch for step in plan.steps], {k: x.loss for k, x in slowed.items()}
    for k, step in enumerate(plan.steps):
        if step.way and any(x.stays for x in route[k + 1 : k + 2]):
            early[k] = early.get(k, 0.0) + surge.stopping(step.way, step.way.speed).time
    lines = courses(route, steering["length"], steering["max_rate"], early)
    builder.system.add(NAVIGATOR, Navigator(lines, ends_run))
    builder.wire(
        *((f"hull.{k}", f"{NAVIGATOR}.hull_{k}") for k in ("north", "east", "heading")),
        *((f"{NAVIGATOR}.track_{k}", f"autopilot.track_{k}") for k in ("north", "east")),
        (f"{NAVIGATOR}.track_course", "autopilot.course"),
        (f"{NAVIGATOR}.to_swing", "mooring.turn"),
        *((f"{NAVIGATOR}.{k}", f"mooring.{k}") for k in ("berth_ahead", "berth_abeam")),
    )
    if builder.has("hull.to_swing"):
        builder.wire((f"{NAVIGATOR}.to_swing", "hull.to_swing"), ("mooring.holding", "hull.moored"))


def _add_speed_pilot(builder: Builder, plan: Plan, settings: Mapping[str, float]) -> None:
    builder.add(
        "speed_pilot",
        SpeedPilot,
        ("ship", "speed_pilot"),
        **settings,
        propellers=len(plan.trains),
    )
    builder.wire(
        ("autopilot.track_speed", "speed_pilot.speed"),
        *((f"autopilot.{k}", f"speed_pilot.{k}") for k in ("far_off", "heads_off")),
        (f"{NAVIGATOR}.behind", "speed_pilot.behind"),
        *(("speed_pilot.trim", f"{train.name}.trim") for train in plan.trains),
        *((f"{x.name}.withheld", f"speed_pilot.withheld_{k}") for k, x in enumerate(plan.trains)),
    )
    builder.show(NAVIGATOR, "voyage", "leg", planned_speed="speed_pilot.planned_speed")


def _set_start(builder: Builder, plan: Plan) -> None:
    """Where the ship is, and first guesses from which the balance is soon found."""
    first, initial = plan.steps[0], builder.system.initial
    initial["hull", "north"], initial["hull", "east"] = first.stretch.origin
    leaving = next((step for step in plan.steps if not step.case.in_port), plan.steps[-1])
    initial["hull", "heading"] = leaving.stretch.course
    if leaving.case.holding:
        initial["hull", "heading"] = leaving.case.holding.heading
    if loading := dict(first.case.conditions.others).get(("hull", "loading")):
        initial["hull", "present_loading"] = loading
    if not builder.run.balanced:
        return
    initial |= first.sailing.initial if first.sailing else {}
    initial["speed_pilot", "reference"] = first.case.speed
    for unit in propelling(plan.vessel):
        if unit.name in first.operation.figures:
            unit.start_at(builder, first.operation.figures)
