"""Drift-off by direction: how long a ship with no thrust takes to reach each watch circle."""

from dataclasses import dataclass
from math import radians

from ....components.control.dp.station_error import StationError
from ...vessel.build import add_hull
from ...vessel.forces import add_forces
from ...vessel.schema import Weather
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
    file, setup = subject.file, subject.scratch()
    if not (file.station and (radii := file.station.watch_circles)):
        return None
    add_hull(setup, subject.ship, file.weather or Weather())
    add_forces(setup, file.forces)
    setup.add("station", StationError, ("station",))
    setup.wire(*((f"hull.{k}", f"station.hull_{k}") for k in ("north", "east", "heading")))
    add_watch_circles(setup, radii, [])
    setup.interval = 10.0
    trials = Trials(setup, [("station", "position_error")])

    def reached() -> dict[str, float | None]:
        circles = watch_circle_figures(trials.simulator)["watch_circles"]
        return {name: circle["left_at_s"] for name, circle in circles.items()}

    found = []
    for direction in DIRECTIONS:
        heading = (subject.weather_from or 0.0) - radians(direction)
        trials.run({("hull", "heading"): heading}, [], lambda *_: None not in reached().values())
        found.append(reached())
    times = {name: [row[name] for row in found] for name in radii}
    return DriftOff(DIRECTIONS, radii, times, setup.duration, trials.notices)
