"""The five papers: their figures beside those that `keelsim study` gives."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .evidence import PUBLISHED, WORKED, Basis, compare
from .marked_tests import Incomplete
from .rows import FAR_OFF, Row, amount, figure, row_of

Report = dict[str, Any]
KNOT = 1852 / 3600


class Figure(NamedTuple):
    row: Row
    main: bool = False
    """Whether it is among the results that the paper is written for."""


class Paper(NamedTuple):
    study: str
    citation: str
    page: str
    main_results: str
    inputs: str
    why: str
    figures: Callable[[Report], Iterator[Figure]]


class Outcome(NamedTuple):
    paper: Paper
    figures: list[Figure]

    @property
    def verdict(self) -> str:
        near = [abs(each.row.share) <= FAR_OFF for each in self.figures if each.main]
        return "reproduced" if all(near) else "in part" if any(near) else "not reproduced"


def work_out(paper: Paper) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "keelsim", "study", paper.study, "--json", "-o", folder]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise Incomplete(f"the study {paper.study} failed:\n{done.stderr}")
    return Outcome(paper, list(paper.figures(json.loads(done.stdout))))


_PRINTED = Basis("", PUBLISHED, "")


def _figure(
    quantity: str,
    ours: ArrayLike,
    theirs: ArrayLike,
    unit: str = "",
    *,
    main: bool = False,
    basis: Basis = _PRINTED,
) -> Figure:
    scale = 100 if unit == "%" else 1
    found = compare(quantity, np.multiply(scale, ours), np.multiply(scale, theirs), unit)
    return Figure(row_of(basis, [found]), main)


def _drillship(report: Report) -> Iterator[Figure]:
    ours, paper, willans = report["mean_saving"], report["paper"], report["willans"]
    problems = {"fuel": "1, least fuel", "power": "2a, least power"}
    for key, name in (problems | {"power_fixed_pitch": "2b, at fixed pitch"}).items():
        yield _figure(f"Mean saving of {name}", ours[key], paper[key], "%", main=True)
    oceans = [savings["fuel"] for savings in report["sea_states"].values()]
    yield _figure("Saving of 1 over two oceans' sea states", oceans, paper["sea_states"], "%")
    for key, name in problems.items():
        beyond = report["mean_saving_on_fixed_pitch"][key]
        yield _figure(f"Saving of {name}, against 2b", beyond, paper[key], "%")
    yield _figure("The motor's rated efficiency", willans["rated_efficiency"], 0.96, "%")
    basis = Basis("Willans fit", PUBLISHED, "Kalikatzarakis et al., 2022, for their own motor")
    yield _figure(
        "The Willans line's error over the map", willans["rms_error"], 0.04, "%", basis=basis
    )
    yield _figure("Its largest error", willans["largest_error"], 0.2, "%", basis=basis)


def _trawler(report: Report) -> Iterator[Figure]:
    (_, base), *others = variants = list(report["variants"].items())
    for name, each in variants:
        yield _figure(f"Fuel of the {name}", each["fuel_kg"], each["paper"]["fuel"], "kg")
    for name, each in others:
        theirs = 1 - each["paper"]["fuel"] / base["paper"]["fuel"]
        yield _figure(f"Saving of the {name}", each["saving"], theirs, "%", main=True)
    for name, each in others:
        years = each["payback_years"], each["paper"]["payback_years"]
        yield _figure(f"Payback of the {name}", *years, "years", main=True)
    same = [
        set(step["mode"].split(", ")) == set(named.split(", "))
        for _, each in variants
        for step in each["steps"]
        if (named := each["paper"]["modes"].get(step["leg"]))
    ]
    yield _figure("Half-hours in the mode that it names", sum(same), len(same))
    excess = max(each["checks"]["exhaustive"]["largest_excess"] for _, each in variants)
    basis = Basis("machinery plan", WORKED, "Exhaustive search, with loads in steps of 0.2 %")
    yield _figure("Fuel over the search's, on the trawlers' legs", 1 + excess, 1, basis=basis)


def _tanker(report: Report) -> Iterator[Figure]:
    printed, calm = report["paper"]["changes"], report["calm"]
    for name in ("AE", "SG-FC", "WHR"):
        theirs = np.ravel([printed[label][name] for label in printed])
        ours = np.array([p["change"] for label in printed for p in report["results"][label][name]])
        off, fitted = np.abs(ours - theirs).mean(), name == report["fitted_to"]
        basis = _PRINTED._replace(fitted="propeller power and envelopes" * fitted)
        means = (amount(-100 * changes.mean(), "%", 3) for changes in (ours, theirs))
        quantity, error = (
            f"Mean of 20 savings with {name}",
            f"{figure(100 * off, 2)} points, on average",
        )
        row = Row(basis, quantity, next(means), next(means), error, off / np.abs(theirs).mean())
        yield Figure(row, main=not fitted)
    for name, knots in (("SG-FC", 10.8), ("WHR", 11.2)):
        speed = calm["second_engine_m_s"][name] / KNOT
        yield _figure(f"Speed that needs a second engine, with {name}", speed, knots, "kn")
    for engines, ends in (("1", (0.6, 0.62)), ("2", (0.29, 0.36))):
        needed = calm["exergy_efficiency_by_engines"][engines]
        yield _figure(
            f"Exergy efficiency needed, on {engines} of its engines", needed, ends, "%", main=True
        )


def _yangtze(report: Report) -> Iterator[Figure]:
    first, *_, last = report["cases"].values()
    for name, case in (("the whole river", first), ("the round trip", last)):
        paper = case["paper"]
        yield _figure(f"Fuel on {name}", case["fuel_kg"], paper["fuel"], "kg")
        theirs = 1 - paper["fuel"] / paper["fixed_fuel"]
        yield _figure(f"Saving by pitch on {name}", case["saving"], theirs, "%", main=True)
    ours = np.mean([step["pitch_angle_deg"] for step in first["steps"]])
    printed = np.degrees(np.mean([leg["angle"] for leg in first["paper"]["legs"].values()]))
    yield _figure("Best pitch on the whole river, mean of 14 legs", ours, printed, "°", main=True)


def _inland(report: Report) -> Iterator[Figure]:
    chosen, paper = report["chosen"], report["paper"]
    legs, at_theirs = paper["legs"].values(), paper["ours"]

    def sailed(plan: Report) -> list[Report]:
        return [step for step in plan["steps"] if step["distance_m"]]

    alike = _PRINTED._replace(inputs="Our inputs come from the same table")
    pitches = chosen["pitch_ratio"], paper["pitch_ratio"]
    yield _figure(f"Best pitch ratio, of a {chosen['candidate']}", *pitches, main=True, basis=alike)
    speeds = [3.6 * s["speed_m_s"] for s in sailed(chosen)], [3.6 * leg["speed"] for leg in legs]
    yield _figure("Best speeds on three legs", *speeds, "km/h", main=True, basis=alike)
    powers = [sum(p["power_w"] for p in s["propellers"].values()) for s in sailed(at_theirs)]
    yield _figure("Powers at its speeds", powers, [leg["power"] for leg in legs], "W", basis=alike)
    yield _figure("Cost of the fuel", chosen["cost"], paper["cost"], "€")
    divisor = paper["cost_divisor"]
    basis = _PRINTED._replace(fitted="the divisor")
    yield _figure(f"That over {divisor}", chosen["cost"] / divisor, paper["cost"], "€", basis=basis)


PAPERS = [
    Paper(
        "drillship-allocation",
        "Kalikatzarakis et al., IEEE, 2022",
        "optimiser.md#drillship-allocation",
        "Savings against least thrust",
        "Nothing is fitted. Its table of particulars was not at hand, so the ship is assumed.",
        "It takes least thrust and least power at fixed pitch to be one problem, and they are not. "
        "And our ducted screws gain little from pitch.",
        _drillship,
    ),
    Paper(
        "trawler-variants",
        "Jaurola et al., J. Marine Science and Technology, 2019",
        "plans.md#trawler-variants",
        "Savings and paybacks",
        "Its duty cycle and maps were figures, so ours are assumed. The resistance and two "
        "half-hours are fitted to operating points in its text, and nothing to its fuel.",
        "Our CPP wastes more at low pitch, below the B series; and our engine and motor lose "
        "less at reduced speed.",
        _trawler,
    ),
    Paper(
        "tanker-arrangements",
        "Baldi and others, on controllable-pitch ships",
        "plans.md#tanker-arrangements",
        "Savings with SG-FC and WHR, and the exergy efficiency needed",
        "Propeller power and envelopes were figures, so 13 numbers are fitted to its savings with "
        "AE. The other savings play no part in the fit.",
        "The savings with WHR agree. Those with SG-FC are no nearer than the guess that they equal "
        "AE's. Our exhaust is another engine's, as it does not give its own.",
        _tanker,
    ),
    Paper(
        "yangtze-pitch",
        "Tian et al., J. Marine Science and Engineering 12, 1579, 2024",
        "rivers.md#yangtze-pitch",
        "Savings and best pitch",
        "The resistance is fitted to one of its thrusts. Gear ratio, blades and fuel curve are "
        "assumed.",
        "At this loading our screw's efficiency is nearly flat in pitch. Its search accepts 5 % "
        "too little thrust, and its case at 11 kn needs more power than the ship has.",
        _yangtze,
    ),
    Paper(
        "inland-propeller",
        "Polish Maritime Research 4/2007",
        "rivers.md#inland-propeller",
        "The best propeller and speeds, but not the cost",
        "Resistance, wake and thrust deduction are fitted to its table of results, so this tests "
        "the optimiser and the series alone.",
        "Its cost is not reproduced, and does not follow from its own powers; we infer that it "
        "divided by its sea margin.",
        _inland,
    ),
]
