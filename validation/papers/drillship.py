"""Kalikatzarakis et al., IEEE, 2022, beside `drillship-allocation`."""

from collections.abc import Iterator

import numpy as np

from ..evidence import PUBLISHED, Basis
from .paper import PRINTED, Account, Exhibit, Figure, FittedCase, Paper, Report, beside

_PROBLEMS = {
    "fuel": "1, least fuel",
    "power": "2a, least power",
    "power_fixed_pitch": "2b, at fixed pitch",
}
_LIMITING_WINDS = {0: 100, 45: 27, 90: 37, 135: 27, 180: 100}
"""In m/s by direction, from the caption of its figure 9."""


def _percent(share: float) -> str:
    return f"{100 * share:.2f} %"


def _account(report: Report) -> Account:
    winds = {limit["from_deg"]: limit["wind_m_s"] for limit in report["limits"]}
    slowest, open_screws = (
        next(x for label, x in report["sensitivities"].items() if label.startswith(start))
        for start in ("lowest speed", "open B4-70")
    )
    straw = report["mean_saving_on_least_thrust"]["power_fixed_pitch"]
    return Account(
        inputs="Its table of particulars was not at hand, so the ship is assumed, and nothing is "
        "fitted. Our baseline is least squares, the conventional allocator. The paper's problem 3 "
        "is printed as the least sum of thrusts (eq. 85), but the exact optimum of that idles "
        f"some thrusters, and 2b saves {_percent(straw)} against it. The paper finds 0.01 %, so "
        "its baseline must have shared the load evenly, as least squares does. As in its eq. 73, "
        "the propellers can all but stop; with the bundled ship's lowest speed, problem 1 saves "
        f"{_percent(slowest['fuel'])}.",
        reproduced="Problem 1 saves most, 2a less and 2b next to nothing. Problem 1 saves more in "
        "low sea states than in high ones. At the limit the thrust and the power are nearly the "
        "same from every direction, five gensets run, and the screws are at their design pitch.",
        missed="Our savings of 1 and 2a are several times smaller. That is a gap in the inputs, "
        "and no error of either side: our ducted screws are designed near their best pitch, so a "
        "free pitch gains little. With open screws, and no other change, the two save "
        f"{_percent(open_screws['fuel'])} and {_percent(open_screws['power'])}. Our limiting winds "
        "rest on assumed areas, but the paper's also look wrong in themselves. It needs about the "
        "same thrust for 27 m/s from 45° as for 37 m/s from abeam, so its quartering wind costs "
        "nearly twice what a beam wind of that speed does; ours holds "
        f"{winds[45]:.0f} and {winds[90]:.0f} m/s. And its five gensets at 74 % contradict its "
        "eq. 92, which would run four.",
    )


def _savings(report: Report, found: Report, fitted: bool) -> Iterator[Figure]:
    paper = report["paper"]
    for key, name in _PROBLEMS.items():
        target = fitted and key != "power_fixed_pitch"
        basis = PRINTED._replace(fitted="design pitch and best load" * target)
        ours = found["mean_saving"][key]
        yield beside(f"Mean saving of {name}", ours, paper[key], "%", main=not fitted, basis=basis)
    light = found["mean_saving_in_light_wind"]["fuel"]
    yield beside("Saving of 1 in light wind: our mean, and its largest", light, 0.06, "%")
    oceans = [savings["fuel"] for savings in found["sea_states"].values()]
    yield beside("Saving of 1 over two oceans' sea states", oceans, paper["sea_states"], "%")


def _figures(report: Report) -> Iterator[Figure]:
    yield from _savings(report, report, fitted=False)
    limits, willans = report["limits"], report["willans"]
    for limit in limits:
        angle = limit["from_deg"]
        yield beside(f"Most wind from {angle}°", limit["wind_m_s"], _LIMITING_WINDS[angle], "m/s")
    loads = [list(limit["source_loads"].values()) for limit in limits]
    yield beside("Gensets that run at the limit", list(map(len, loads)), 5)
    yield beside("Their load", np.concatenate(loads), 0.74, "%")
    motors = [x["motor"]["efficiency"] for limit in limits for x in limit["thrusters"].values()]
    yield beside("The motors' efficiency at the limit", motors, 0.96, "%")
    basis = Basis("Willans fit", PUBLISHED, "Kalikatzarakis et al., 2022, for their own motor")
    yield beside(
        "The Willans line's error over the map", willans["rms_error"], 0.04, "%", basis=basis
    )
    yield beside("Its largest error", willans["largest_error"], 0.2, "%", basis=basis)


def _fitted_account(report: Report) -> str:
    fitted = report["fitted"]
    return (
        "The paper's design pitch and fuel curve were not at hand. Two numbers are fitted to two, "
        "its mean savings of 1 and 2a. They give a design pitch ratio of "
        f"{fitted['design_pitch_ratio']:.2f} in the place of our 1.1, at the same rated speed, and "
        f"engines that burn least at {100 * fitted['best_load']:.0f} % load in the place of 85 %. "
        "So the first two rows agree by construction, and only the others are a test. The fit "
        "shows that plausible inputs give the paper's means, and not that they were its inputs: "
        "open screws come near too, and the fitted savings are least in light wind, where the "
        "paper's are largest."
    )


def _fitted_figures(report: Report) -> Iterator[Figure]:
    return _savings(report, report["fitted"], fitted=True)


_EXHIBITS = [
    Exhibit("Tables I and II", "Symbols and acronyms", why_not="They hold no result."),
    Exhibit("Tables III and IV", "The four problems", "[Objectives](optimiser.md#objectives)"),
    Exhibit("Figure 1", "A picture of the ship", why_not="It holds no result."),
    Exhibit("Table V", "The ship's particulars", "`keelsim list drillship`, with assumed figures"),
    Exhibit("Figure 2", "The power plant", "`keelsim check drillship --diagram plant.png`"),
    Exhibit("Figure 3", "Thrusters and forbidden sectors", "`limits.png`"),
    Exhibit(
        "Figure 4",
        "Its screw's four quadrants",
        why_not="They are MARIN's measurements, which are not public. Ours is a Ka 4-70.",
    ),
    Exhibit(
        "Figure 5",
        "Polynomials for thrust and torque by pitch",
        why_not="We need no such fit, as the optimiser reads the propeller model itself.",
    ),
    Exhibit(
        "Figure 6",
        "A fit to a gearbox's measured losses",
        why_not="We lack the measurements. `gearbox` has its formula, with assumed shares.",
    ),
    Exhibit("Figure 7", "The gensets' fuel curve", "`limits.png`, with no straight line fitted"),
    Exhibit("Figure 8", "The motor's map, and the Willans line's error", "`motor.png`"),
    Exhibit(
        "Table VI",
        "The solvers' settings",
        "`scenarios/papers/rival_allocators.py` has those of its text. We leave out the "
        "mixed-integer GA, which it could not make work",
    ),
    Exhibit("Figure 9", "Operating points at the limit", "`limits.png`"),
    Exhibit("Table VII", "Thrust and power at the limit", "The table of the most wind"),
    Exhibit("Table VIII", "Each thruster's force at the limit", "`limits` in `study.json`"),
    Exhibit("Figure 10", "Polar plots of fuel and savings, and a histogram", "`savings.png`"),
    Exhibit("Table IX", "Savings by sea state", "A table for each ocean, and `sea_states.png`"),
    Exhibit("Table X", "Savings over each ocean's year", "The first table"),
    Exhibit(
        "Figure 11",
        "Polar plots of fuel and time, by solver",
        "`solvers.png`, on a coarser grid, and against our solver in the place of the GA",
    ),
]

PAPER = Paper(
    "drillship-allocation",
    "Kalikatzarakis et al., IEEE, 2022",
    "studies.md#the-five-papers",
    "Savings against a conventional allocator",
    _account,
    _figures,
    _EXHIBITS,
    FittedCase(_fitted_account, _fitted_figures),
)
