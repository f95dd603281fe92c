"""Drift-off by direction: how long a ship with no thrust takes to reach each watch circle."""

from dataclasses import dataclass
from math import radians

from ....components.control.dp.station_error import StationError
from ...operations.schema import Record
from ...operations.setup import Setup
from ...vessel.forces import add_forces
from ...vessel.hull import add_hull
from ...vessel.schema import Weather
from ...vessel.units.unit import Vessel
from ...vessel.watch_circles import add_watch_circles, watch_circle_figures
from .assessed_ship import AssessedShip
from .envelope import DIRECTIONS
from .trials import Trials


@dataclass
class DriftOff:
    """For each circle, the seconds by direction; None if the ship is inside after `duration`."""

    directions: range
    radii: dict[str, float]
    times: dict[str, list[float | None]]
    duration: float
    notices: list[str]


def drift_off(subject: AssessedShip) -> DriftOff | None:
    """In the scenario's own weather, from rest on each heading. None if there are no circles."""
    file, builder = subject.file, subject.setup.builder()
    if not (file.station and (radii := file.station.watch_circles)):
        return None
    add_hull(builder, subject.ship, file.weather or Weather())
    add_forces(builder, file.forces)
    builder.add("station", StationError, ("station",))
    builder.wire(*((f"hull.{k}", f"station.hull_{k}") for k in ("north", "east", "heading")))
    add_watch_circles(builder, radii, [])
    seldom = subject.setup.file.model_copy(
        update={"record": Record.model_validate({"interval": "10 s"})}
    )
    trials = Trials(Setup.of(seldom, builder, Vessel()), [("station", "position_error")])

    def reached() -> dict[str, float | None]:
        circles = watch_circle_figures(trials.simulator)
        return {name: circle.left_at_s for name, circle in circles.items()}

    found = []
    for direction in DIRECTIONS:
        heading = (subject.weather_from or 0.0) - radians(direction)
        trials.run({("hull", "heading"): heading}, lambda *_: None not in reached().values())
        found.append(reached())
    times = {name: [row[name] for row in found] for name in radii}
    return DriftOff(DIRECTIONS, radii, times, builder.duration, trials.notices)
