"""Tian et al., J. Marine Science and Engineering 12, 1579, 2024, beside `yangtze-pitch`."""

from collections.abc import Iterator
from math import pi

import numpy as np

from .paper import PRINTED, Account, Exhibit, Figure, Paper, Report, beside

_RIVER, _ROUND_TRIP = "1: the whole river", "3: down laden, back in ballast"
_ASTERN, _SPEEDS, _SHARES = "3: current astern both ways", "2: legs 7 to 14 at {} kn", "table 6"
_DIAMETER, _DENSITY, _INSTALLED = 1.693, 1000.0, 480.0


def _thrusts(case: Report) -> dict[str, tuple[float, float]]:
    """By leg, ours and the paper's."""
    return {
        step["leg"]: (
            sum(screw["thrust_n"] for screw in step["propellers"].values()),
            case["paper"]["legs"][step["leg"]]["thrust"],
        )
        for step in case["steps"]
    }


def _mean_thrusts(cases: Report, knots: int) -> tuple[float, float]:
    case = cases[_SPEEDS.format(knots)]
    return case["thrust_n"], case["paper"]["thrust"]


def _off(ours: float, theirs: float) -> str:
    return f"{abs(100 * (ours / theirs - 1)):.1f} % {'above' if ours > theirs else 'below'}"


def _hourly(case: Report) -> float:
    """The paper's fuel over the time that its distances, speed and currents take."""
    return case["paper"]["fuel"] / case["duration_s"] * 3600


def _ideal_efficiency(case: Report, leg: str) -> float:
    """Of an actuator disc at the paper's thrust, in Holtrop's wake."""
    screw = next(step for step in case["steps"] if step["leg"] == leg)["propellers"]["port"]
    inflow = screw["advance_ratio"] * screw["speed_rpm"] / 60 * _DIAMETER
    loading = _thrusts(case)[leg][1] / (_DENSITY * inflow**2 * pi / 4 * _DIAMETER**2)
    return 2 / (1 + (1 + loading) ** 0.5)


def _account(report: Report) -> Account:
    cases, methods = report["cases"], report["searches"]["methods"]
    river, trip, astern = cases[_RIVER], cases[_ROUND_TRIP], cases[_ASTERN]
    slow, middle, fast = (_mean_thrusts(cases, kn) for kn in (4, 7, 11))
    thrusts = _thrusts(river)
    worst = max(thrusts.values(), key=lambda pair: pair[0] / pair[1])
    plain, improved = (100 * np.median(method["excess"]) for method in methods.values())
    slow_leg = [
        angle
        for name, case in cases.items()
        if name.startswith(_SHARES)
        for angle in case["searches"]["methods"]["improved GA"]["pitch_angles_deg"]["4 kn"]
    ]
    return Account(
        inputs="The resistance is Holtrop's with its eq. 14, in which we read the speed as m/s. "
        "Displacement, gear ratio, blades and fuel curve are assumed. Nothing is fitted, except "
        "that the cases of table 6 take the thrusts of table 5 as their resistance, on larger "
        "engines.",
        reproduced=f"At 7 kn on leg 13, in its deepest water, our thrust is "
        f"{_off(*thrusts['leg 13'])} its own. Its improved GA beats the plain one: they end "
        f"{improved:.1f} and {plain:.1f} % above our own search. As in its table 6, the GA "
        f"neglects a leg that weighs little: its pitch at 4 kn wanders from {min(slow_leg):+.1f}° "
        f"to {max(slow_leg):+.1f}°. The true best does not depend on the shares of time.",
        missed=f"Pitch saves {100 * river['saving']:.2f} % here, against its 4.78 %. Our blades "
        "and gear ratio are assumed and move the best pitch, so part of that may be ours. But its "
        "efficiency on leg 10, 0.63, is near the "
        f"{_ideal_efficiency(river, 'leg 10'):.2f} of an ideal disc, and legs 12 and 13 have 0.55 "
        "and 0.61 at almost the same thrust and setting. "
        f"In shallows our thrust is up to {_off(*worst)} its own, which on legs 4 to 7 shows "
        "nothing of its eq. 3. "
        f"Eq. 14 does not give table 5: our thrust is {_off(*slow)} it at 4 kn, {_off(*middle)} at "
        f"7 kn, and {fast[0] / fast[1]:.1f} times it at 11 kn. That table is in "
        "error: it has 37.65 kN where table 3 has about 57 kN on the same legs, and its 11 kn "
        f"needs {fast[1] * 11 * 1852 / 3.6e6:.0f} kW of thrust times speed from "
        f"engines of {_INSTALLED:.0f} kW. "
        f"Its round trip seems to have a sign error. We burn {trip['fuel_kg']:,.0f} kg with the "
        f"current against the ship on the way back, and {astern['fuel_kg']:,.0f} kg with it astern "
        f"both ways; it prints {trip['paper']['fuel']:,.0f} kg. Its own figures say the same: it "
        f"burns {_hourly(river):.0f} kg/h in scenario 1, and at nearly the same thrust its round "
        f"trip would be {_hourly(trip):.0f} kg/h with the right sign, or {_hourly(astern):.0f} "
        "kg/h with the wrong one.",
    )


def _figures(report: Report) -> Iterator[Figure]:
    cases = report["cases"]
    river, trip = cases[_RIVER], cases[_ROUND_TRIP]
    thrusts = _thrusts(river)
    yield beside("Thrust at 7 kn on leg 13, in table 3", *thrusts["leg 13"], "N")
    yield beside("That on all 14 legs", *np.transpose([*thrusts.values()]), "N")
    back = [pair for leg, pair in _thrusts(trip).items() if leg.endswith("back")]
    yield beside("That in ballast, on 8 legs of table 7", *np.transpose(back), "N")
    for knots in (4, 7, 11):
        pair = _mean_thrusts(cases, knots)
        yield beside(f"Mean thrust at {knots} kn, in table 5", *pair, "N")
    for name, case in (("the whole river", river), ("the round trip", trip)):
        paper = case["paper"]
        yield beside(f"Fuel on {name}", case["fuel_kg"], paper["fuel"], "kg")
        theirs = 1 - paper["fuel"] / paper["fixed_fuel"]
        yield beside(f"Saving by pitch on {name}", case["saving"], theirs, "%", main=True)
    fuel = cases[_ASTERN]["fuel_kg"], trip["paper"]["fuel"]
    yield beside("Fuel on the round trip, with the current astern both ways", *fuel, "kg")
    ours = np.mean([step["pitch_angle_deg"] for step in river["steps"]])
    printed = np.degrees(np.mean([leg["angle"] for leg in river["paper"]["legs"].values()]))
    yield beside("Best pitch on the whole river, mean of 14 legs", ours, printed, "°", main=True)
    shares = [case for name, case in cases.items() if name.startswith(_SHARES)]
    fitted = PRINTED._replace(fitted="the resistance, to table 5")
    for step in shares[0]["steps"]:
        theirs = [case["paper"]["legs"][step["leg"]] for case in shares]
        angle, efficiency = (np.mean([leg[k] for leg in theirs]) for k in ("angle", "efficiency"))
        where, screw = f"at {step['leg']}, mean of table 6", step["propellers"]["port"]
        angles = step["pitch_angle_deg"], np.degrees(angle)
        yield beside(f"Best pitch {where}", *angles, "°", basis=fitted)
        efficiencies = screw["open_water_efficiency"], efficiency
        yield beside(f"Efficiency {where}", *efficiencies, "%", basis=fitted)


_DIAGRAM = "It is a diagram, and holds no result."
_EXHIBITS = [
    Exhibit("Figures 1 and 2", "Forces on a blade, and the chain of models", why_not=_DIAGRAM),
    Exhibit("Figures 3 to 6", "The steps of the optimiser and its GA", why_not=_DIAGRAM),
    Exhibit(
        "Figure 7", "Eq. 14 beside its model tests",
        why_not="The tests are not published. The rows above hold eq. 14 against its tables.",
    ),
    Exhibit(
        "Figure 8", "The engine's fuel curve",
        why_not="Its values were not at hand. The vessel `yangtze` has an assumed curve.",
    ),
    Exhibit(
        "Figure 9", "Its lifting line beside an open-water test",
        why_not="Neither the test nor the blades are published. Our own lifting line is held "
        "against the B series, under Propulsion.",
    ),
    Exhibit("Figures 10 to 12", "Open-water curves by blade angle", "`blade_angles.png`"),
    Exhibit("Figure 13", "The GA's best and mean in scenario 1", "`generations.png`, for all legs"),
    Exhibit("Figure 14", "Pitch and speed in scenario 1", "`settings_1.png`"),
    Exhibit("Figure 15", "The GA in scenario 2", "`generations_7.png`, for all three speeds"),
    Exhibit("Figure 16", "Pitch and speed in scenario 2", "`settings_7.png`"),
    Exhibit("Figure 17", "Pitch and speed in scenario 3", "`settings_5.png`"),
    Exhibit("Tables 1 and 2", "The ship and the legs", "The vessel `yangtze` and `yangtze-voyage`"),
    Exhibit("Table 3", "Each leg of scenario 1", f'The table "{_RIVER}"'),
    Exhibit("Tables 4 and 8", "Fuel saved by pitch", '"Fuel"; table 8 has its rows swapped'),
    Exhibit("Table 5", "Three speeds", 'The cases "2"; that at 11 kn is infeasible'),
    Exhibit("Table 6", "Three shares of time at those speeds", f'The cases "{_SHARES}"'),
    Exhibit("Table 7", "Each leg of the round trip", 'The two cases "3"'),
]  # fmt: skip

PAPER = Paper(
    "yangtze-pitch",
    "Tian et al., J. Marine Science and Engineering 12, 1579, 2024",
    "studies.md#the-five-papers",
    "Savings and best pitch",
    _account,
    _figures,
    _EXHIBITS,
)
