"""The study `manoeuvres`: a ship's sea trials beside IMO's criteria, with tables and plots."""

from collections.abc import Iterator
from math import degrees, radians
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ...components.contract import InputError
from ...presenting.plots.manoeuvres import manoeuvre_figures
from ...results.table import Content, Table
from ...results.voyage_tables import speed_cell
from ...running import prepare
from ...scenarios.analyses.studies.changes import blaming, places_of_ship
from ...scenarios.analyses.studies.manoeuvres import (
    IMO_LENGTH,
    ManoeuvresFigures,
    ManoeuvresStudy,
    Sides,
    Tracks,
    Turning,
    imo_criteria,
    stop_figures,
    turn_figures,
    zigzag_figures,
)
from ...scenarios.analyses.studies.powering import top_speed
from ...scenarios.operations.scenario import Scenario, locating, planner_of
from ...scenarios.reading.document import Document
from ...scenarios.reading.usage import note_used
from ..sea_trials import SeaTrials
from .outcome import Outcome

Study = ManoeuvresStudy
_LEG = "voyage", "legs", "approach"
_IMO_LOAD = 0.85
"""The test speed is at least 90 % of the speed at this share of the engines' power."""
_ZIGZAGS = 10, 20
_SIDES = {"starboard": 1, "port": -1}


def compute(
    study: ManoeuvresStudy, document: Document
) -> tuple[ManoeuvresFigures, dict[str, Figure]]:

    speed, notices = study.speed, []
    if speed is None:
        with blaming(study.set, "set"):
            scenario = _approach(study, document, 1.0, max_load=_IMO_LOAD)
            planner = planner_of(scenario)
            with locating(scenario):
                speed = top_speed(planner)
        notices.append(f"no `speed` is given, so it is that at {_IMO_LOAD:.0%} load")
    with blaming(study.set, "set"):
        prepared = prepare(_approach(study, document, speed, max_load=1.0))
    trials = SeaTrials(prepared, speed)
    helm = study.rudder_angle or min(trials.hard_over, radians(35))
    if helm > trials.hard_over + 1e-9:
        cause = f"is past hard over, which is {degrees(trials.hard_over):.3g} deg"
        raise InputError(
            cause, "lower it, or raise the ship's `rudder.max_angle`", ("rudder_angle",)
        )
    tracks = _sail(trials, helm)
    report = _figures(trials, tracks, speed, helm, [*notices, *prepared.setup.notices])
    title = study.title or prepared.setup.vessel.keys.title or prepared.scenario.name
    return report, manoeuvre_figures(title, report, tracks, trials.helm_name)


def _approach(
    study: ManoeuvresStudy, document: Document, speed: float, max_load: float
) -> Scenario:
    """One leg in deep, calm water with a clean hull. It goes on for as long as a trial does."""
    leg: dict[str, Any] = {"duration": "1 s", "speed": f"{speed!r} m/s", "margin": 0}
    leg |= {"loading": study.loading} if study.loading else {}
    data = {
        "ship": document.data["ship"],
        "duration": "48 h",
        "record": {"interval": "1 min"},
        "voyage": {"legs": {_LEG[-1]: leg}, "max_load": max_load},
    }
    places = places_of_ship(document)
    places |= {_LEG: document.place(("speed",)), (*_LEG, "loading"): document.place(("loading",))}
    name = Path(study.ship).stem if isinstance(study.ship, str) else "manoeuvres"
    for own in data.keys() - {"ship"}:
        note_used(own)
    return Scenario(name, Document(data, places), places[()].folder).with_changes(study.set)


def _sail(trials: SeaTrials, helm: float) -> Tracks:
    turning = Sides(*(trials.turn(f"the turn to {k}", x * helm) for k, x in _SIDES.items()))
    zigzags = {
        angle: Sides(
            *(
                trials.zigzag(f"the {angle}/{angle} zig-zag to {k}", x * radians(angle))
                for k, x in _SIDES.items()
            )
        )
        for angle in _ZIGZAGS
        if radians(angle) <= trials.hard_over + 1e-9
    }
    return Tracks(
        turning, zigzags, trials.crash_stop("the crash stop") if trials.can_stop else None
    )


def _figures(
    trials: SeaTrials, tracks: Tracks, speed: float, helm: float, notices: list[str]
) -> ManoeuvresFigures:
    turning = Turning(
        rudder_angle_deg=degrees(helm),
        starboard=turn_figures(tracks.turning.starboard, 1),
        port=turn_figures(tracks.turning.port, -1),
    )
    zigzags = {angle: zigzag_figures(x, radians(angle)) for angle, x in tracks.zigzags.items()}
    stop = stop_figures(tracks.crash_stop) if tracks.crash_stop else None
    summaries = trials.summaries
    wrong = [f"In {name}: {text}" for name, x in summaries.items() for text in x.went_wrong]
    if not trials.can_stop:
        notices.append("there is no crash stop, as a propeller's pitch does not go astern")
    elif not stop:
        wrong.append("The crash stop did not stop the ship.")
    if trials.length < IMO_LENGTH:
        notices.append(
            f"below {IMO_LENGTH:g} m, IMO's criteria are meant only for chemical and gas tankers"
        )
    return ManoeuvresFigures(
        length_m=trials.length,
        speed_m_s=speed,
        turning=turning,
        zigzag_10=zigzags.get(10),
        zigzag_20=zigzags.get(20),
        crash_stop=stop,
        criteria=list(imo_criteria(trials.length, speed, turning, zigzags, stop)),
        energy_residual=max(x.energy_residual or 0.0 for x in summaries.values()),
        went_wrong=wrong,
        notices=notices,
    )


def outcome(report: ManoeuvresFigures) -> Outcome:
    met = f"{sum(x.passed for x in report.criteria)} of {len(report.criteria)}"
    return Outcome(
        [f"The ship meets {met} of IMO's criteria."], report.went_wrong, [f"meets {met}"]
    )


def tables(report: ManoeuvresFigures) -> Iterator[Content]:
    def far(metres: float | None) -> str:
        return "never" if metres is None else f"{metres:,.0f} m, {metres / report.length_m:.2f} L"

    def shown(value: float | None, form: str) -> str:
        return "never" if value is None else form.format(value)

    def fast(speed: float | None) -> str:
        return "never" if speed is None else speed_cell(speed, False)

    forms = {"lengths": "{:.2f} L", "deg": "{:.1f}°"}
    rows = (
        (
            x.name,
            *(shown(k, forms[x.unit]) for k in (x.value, x.limit)),
            "met" if x.passed else "NOT MET",
        )
        for x in report.criteria
    )
    title = f"IMO MSC.137(76), from {fast(report.speed_m_s)}"
    yield Table(title, rows, ("criterion", "worse side", "at most", ""))

    turns = report.turning.starboard, report.turning.port
    yield Table(
        f"Turning circles, with {report.turning.rudder_angle_deg:.3g}° of helm",
        [
            ("advance", *(far(x.advance_m) for x in turns)),
            ("transfer", *(far(x.transfer_m) for x in turns)),
            ("tactical diameter", *(far(x.tactical_diameter_m) for x in turns)),
            ("steady diameter", *(far(x.steady_diameter_m) for x in turns)),
            ("steady speed", *(fast(x.steady_speed_m_s) for x in turns)),
            ("time to 90°", *(shown(x.time_to_90_s, "{:.0f} s") for x in turns)),
            ("time to 180°", *(shown(x.time_to_180_s, "{:.0f} s") for x in turns)),
        ],
        ("", *_SIDES),
    )
    zigzags = (
        (
            f"{angle}/{angle}, first to {side}",
            far(x.initial_turning_m),
            *(shown(k, forms["deg"]) for k in (x.first_overshoot_deg, x.second_overshoot_deg)),
        )
        for angle, both in zip(_ZIGZAGS, (report.zigzag_10, report.zigzag_20), strict=True)
        if both
        for side, x in zip(_SIDES, (both, both.port), strict=True)
    )
    yield Table("Zig-zags", zigzags, ("", "to the first reversal", "first overshoot", "second"))
    if stop := report.crash_stop:
        aside = "starboard" if stop.lateral_deviation_m > 0 else "port"
        yield Table(
            "Crash stop, with the helm amidships",
            [
                ("track reach", far(stop.track_reach_m)),
                ("head reach", far(stop.head_reach_m)),
                (
                    "lateral deviation",
                    far(off := abs(stop.lateral_deviation_m)) + f" to {aside}" * (off >= 0.5),
                ),
                ("change of heading", f"{round(stop.heading_change_deg):+}°"),
                ("time", f"{stop.time_s:,.0f} s"),
            ],
        )
