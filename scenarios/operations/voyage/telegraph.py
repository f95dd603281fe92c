"""Wiring what takes the propellers from the plan: the approach to a stop, and a crash stop."""

from ....components.contract import InputError
from ....components.control.voyage.approach import Approach
from ....components.control.voyage.crash_stop import CrashStop
from ...vessel.builder import Builder
from ...vessel.units.propulsor import propelling
from ..schema import ScenarioFile
from .manoeuvring import Surge, stops
from .plan import Plan
from .sequence import NAVIGATOR, SEQUENCER

_ORDER = f"{NAVIGATOR}.crash_stop"


def add_telegraph(builder: Builder, plan: Plan, surge: Surge, file: ScenarioFile) -> None:
    """An azimuth with no pitch astern turns round. Any other such propeller can only coast."""
    ahead_only = [x for x in propelling(plan.vessel) if x.train.controllable]
    ahead_only = [x for x in ahead_only if x.train.pitches[0] >= 0]
    unable = [x.name for x in ahead_only if x.type != "azimuth"]
    # Steered by hand, the ship keeps its shafts' orders, and is not held to its planned speed.
    for target in (("speed_pilot", "held"), (SEQUENCER, "unsteady")):
        builder.system.wire(("autopilot", "hand_steering"), target)
    orders = _add_crash_stop(builder, file, unable)
    orders = _add_approach(builder, plan, surge, orders) or orders
    if not orders:
        return
    astern, stop, active = orders
    for train in plan.trains:
        builder.wire((astern, f"{train.name}.astern"), (stop, f"{train.name}.stop"))
    builder.wire((active, "speed_pilot.resting"))
    for unit in (x for x in ahead_only if x.type == "azimuth"):
        strut = unit.mounting.blade_name
        builder.wire((active, f"{strut}.astern"), (f"{strut}.turned", f"{unit.name}.turned"))


def _add_crash_stop(builder: Builder, file: ScenarioFile, unable: list[str]) -> tuple[str, ...]:
    """Return its signals for the share astern, the share withheld, and whether it is active."""
    for position, event in enumerate(file.events if unable else ()):
        if _ORDER in event.set:
            raise InputError(
                f"a crash stop needs thrust astern, which the pitch of {unable[0]} cannot give",
                "give its controllable_pitch a min_ratio below zero",
                ("events", position, "set", _ORDER),
            )
    if unable:
        return ()
    builder.add("crash_stop", CrashStop, ("voyage",))
    builder.alias(_ORDER, "crash_stop.ordered")
    builder.wire(
        *((f"hull.{k}", f"crash_stop.{k}") for k in ("north", "east", "heading", "surge", "sway")),
        ("crash_stop.active", f"{SEQUENCER}.held"),
    )
    return "crash_stop.astern", "crash_stop.active", "crash_stop.active"


def _add_approach(
    builder: Builder, plan: Plan, surge: Surge, crash: tuple[str, ...]
) -> tuple[str, ...]:
    """Return the same signals, if the ship ever stops."""
    rows = stops(surge, [x.stretch for x in plan.steps], [x.way for x in plan.steps])
    if not any(row.number for row in rows):
        return ()
    fixed, astern = not any(x.controllable for x in plan.trains), surge.astern_thrust / surge.mass
    builder.system.add("approach", Approach(rows, astern, fixed, surge.length))
    builder.wire(
        *((f"{NAVIGATOR}.{k}", f"approach.{k}") for k in ("leg", "way_left", "time_left")),
        ("autopilot.track_speed", "approach.speed"),
        ("approach.arrived", f"{NAVIGATOR}.cut_short"),
        ("approach.braking", f"{SEQUENCER}.unsteady"),
        *zip(crash[::2], ("approach.crash_astern", "approach.crash_active"), strict=False),
    )
    return "approach.astern", "approach.stop", "approach.active"
