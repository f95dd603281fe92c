"""Wiring a voyage: the ship, its plan, and the controllers that carry the plan out."""

from collections.abc import Mapping
from functools import partial

from ....components.contract import InputError
from ....components.control.voyage.crash_stop import CrashStop
from ....components.control.voyage.navigator import Navigator
from ....components.control.voyage.speed_pilot import SpeedPilot
from ....components.engines.engine_map import rack_for
from ...vessel.build import check_names
from ...vessel.builder import Builder
from ...vessel.drive_sources import CLUTCH_MARGIN
from ...vessel.drivetrains import screws
from ...vessel.hull import add_bare_hull
from ...vessel.sailing import add_sailing
from ...vessel.schema import Ship
from ...vessel.steady_sailing import SharedSailing, shared_sailing
from ...vessel.units.unit import Vessel
from ..schema import ScenarioFile
from .channels import Channels, whole_weather
from .courses import courses
from .fairway import Fairway, is_confined
from .indices import CarbonIntensity
from .machinery import add_machinery
from .plan import Plan, Planner, range_notices
from .route import stretches
from .schema import Voyage
from .sequence import NAVIGATOR, SEQUENCER, add_sequence
from .slowing import SlowDown, slow_downs, slowed_legs
from .stowage import Stowage

_OWN_NAMES = (
    NAVIGATOR, SEQUENCER, "hull", "wind", "waves", "current", "calm_water", "resistance", "rudder",
    "autopilot", "mooring", "speed_pilot", "standby", "crash_stop", "heat", "exhaust", "recovery",
    "waterway",
)  # fmt: skip
_KEY = ("voyage",)
_PATIENCE, _LEAST_PATIENCE = 1.5, 3600.0
"""A run with no duration is given up after this many planned times, and these seconds more."""


def equip(
    builder: Builder, vessel: Vessel, file: ScenarioFile, sailings: SharedSailing | None = None
) -> Planner:
    """Wire the hull and the machinery, and give what plans for them."""
    ship, voyage = file.ship, file.voyage
    if not (ship and voyage):
        raise InputError("needs a ship and a voyage", "add `ship` and `voyage`")
    for key in ("station", "forces"):
        if getattr(file, key):
            raise InputError("has no place on a voyage", "remove one of the two", (key,))
    check_names(ship, _OWN_NAMES)
    route = stretches(voyage)
    builder.duration = file.duration or route[-1].end
    propellers = screws(ship)
    stowage = _stow(builder, ship, voyage, max(screw.diameter for screw in propellers))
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
    add_sailing(builder, ship, weather, propellers, confined)
    builder.system.components["hull"].approximations += stowage.assumptions
    machinery = add_machinery(builder, vessel, voyage, file.limits, propellers)
    if ship.cii:
        CarbonIntensity(ship.cii, voyage.year)
    shares = [train.rating for train in machinery.trains]
    trim = shared_sailing(
        {} if sailings is None else sailings, builder, ship, propellers, shares, weather
    )
    fairway = Fairway(builder, ship, voyage, propellers, trim)
    channels = partial(Channels, builder, vessel, fairway)
    return Planner(vessel, voyage, stowage.legs, channels, machinery, trim, fairway)


def _stow(builder: Builder, ship: Ship, voyage: Voyage, propeller: float) -> Stowage:
    apart = builder.afresh()
    hull = add_bare_hull(apart, ship.model_copy(update={"loadings": {}}), under_way=True)
    return Stowage(ship, voyage, hull, propeller)


def add_voyage(builder: Builder, vessel: Vessel, file: ScenarioFile) -> Plan:
    planner = equip(builder, vessel, file)
    plan = planner.plan()
    builder.notices += range_notices(plan)
    if not file.duration:
        builder.duration = _PATIENCE * plan.steps[-1].stretch.end + _LEAST_PATIENCE
    pilot = {"response_time": _response_time(builder, plan)} | plan.vessel.keys.speed_pilot.given()
    slowed = slow_downs(planner, plan, pilot["response_time"])
    _add_navigator(builder, plan, slowed, ends_run=not file.duration)
    _add_speed_pilot(builder, plan, pilot)
    plan.slows_for = slowed_legs(plan, slowed)
    add_sequence(builder, plan, planner.channels, slowed)
    _add_crash_stop(builder, plan, file)
    _set_start(builder, plan)
    return plan


def _add_navigator(
    builder: Builder, plan: Plan, slowed: Mapping[int, SlowDown], ends_run: bool
) -> None:
    steering = builder.system.components["autopilot"].values
    route, early = [step.stretch for step in plan.steps], {k: x.loss for k, x in slowed.items()}
    lines = courses(route, steering["length"], steering["max_rate"], early)
    builder.system.add(NAVIGATOR, Navigator(lines, ends_run))
    builder.wire(
        *((f"hull.{k}", f"{NAVIGATOR}.hull_{k}") for k in ("north", "east", "heading")),
        *((f"{NAVIGATOR}.track_{k}", f"autopilot.track_{k}") for k in ("north", "east")),
        (f"{NAVIGATOR}.track_course", "autopilot.course"),
        (f"{NAVIGATOR}.to_swing", "mooring.turn"),
    )


def _response_time(builder: Builder, plan: Plan) -> float:
    """Thrust falls with speed by about 0.4 ρ n D³, and resistance adds half of that (assumed)."""
    hull = builder.system.components["hull"].values
    damping = sum(
        0.6 * hull["water_density"] * train.top_speeds[-1] / 6.28 * train.propeller.diameter**3
        for train in plan.machinery.trains
    )
    return float(2 * hull["mass_matrix"][0, 0] / damping)


def _add_speed_pilot(builder: Builder, plan: Plan, settings: Mapping[str, float]) -> None:
    builder.add(
        "speed_pilot",
        SpeedPilot,
        ("ship", "speed_pilot"),
        **settings,
        propellers=len(plan.machinery.trains),
    )
    builder.wire(
        ("autopilot.ground_speed", "speed_pilot.speed"),
        (f"{NAVIGATOR}.behind", "speed_pilot.behind"),
        *(("speed_pilot.trim", f"{train.name}.trim") for train in plan.machinery.trains),
        *((f"{train.name}.withheld", "speed_pilot.withheld") for train in plan.machinery.trains),
    )
    builder.show(NAVIGATOR, "voyage", "leg", planned_speed="speed_pilot.planned_speed")


def _add_crash_stop(builder: Builder, plan: Plan, file: ScenarioFile) -> None:
    order, trains = f"{NAVIGATOR}.crash_stop", plan.machinery.trains
    if not all(train.controllable for train in trains):
        for position, event in enumerate(file.events):
            if order in event.set:
                raise InputError(
                    "a crash stop needs controllable pitch, as no gear here reverses",
                    "give every drivetrain a controllable_pitch",
                    ("events", position, "set", order),
                )
        return
    builder.add("crash_stop", CrashStop, _KEY)
    builder.alias(order, "crash_stop.ordered")
    builder.wire(
        *((f"hull.{k}", f"crash_stop.{k}") for k in ("north", "east", "heading", "surge", "sway")),
        *(("crash_stop.astern", f"{train.name}.astern") for train in trains),
        *(("crash_stop.active", f"{train.name}.stop") for train in trains),
        ("crash_stop.active", f"{SEQUENCER}.held"),
    )


def _set_start(builder: Builder, plan: Plan) -> None:
    """Where the ship is, and first guesses from which the balance is soon found."""
    first, initial = plan.steps[0], builder.system.initial
    initial["hull", "north"], initial["hull", "east"] = first.stretch.origin
    leaving = next((step for step in plan.steps if not step.case.in_port), plan.steps[-1])
    initial["hull", "heading"] = leaving.stretch.course
    if loading := dict(first.case.conditions.others).get(("hull", "loading")):
        initial["hull", "present_loading"] = loading
    if not builder.run.balanced:
        return
    initial |= first.sailing.initial if first.sailing else {}
    initial["speed_pilot", "reference"] = first.case.speed
    for train in plan.machinery.trains:
        if not (figures := first.operation.figures.get(train.name)):
            continue
        initial[f"{train.name}_shaft", "speed"] = figures["gearbox_speed"] * train.top_speeds[0]
        initial[train.name, "speed_order"] = figures["gearbox_speed"]
        if train.gear_clutches:
            initial[f"{train.name}_propeller_shaft", "speed"] = figures["speed"]
        if train.controllable:
            initial[train.name, "pitch_order"] = figures["pitch_ratio"]
            initial[f"{train.name}_pitch", "pitch_ratio"] = figures["pitch_ratio"]
        for name in train.engine_names:
            if engine := first.operation.figures.get(name):
                numbers = builder.system.components[f"{name}_engine"].values
                n = engine["speed"] / numbers["rated_speed"]
                rack = float(rack_for(numbers["friction"], n, engine["load"] / n))
                if not train.direct:
                    initial[f"{name}_shaft", "speed"] = engine["speed"]
                initial[f"{name}_engine", "rack"] = initial[name, "integral"] = rack
                if figures["gearbox_speed"] < train.idle_speed:
                    initial[train.name, "grip_integral"] = engine["load"] / n / CLUTCH_MARGIN
