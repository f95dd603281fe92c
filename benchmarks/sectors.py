"""How the allocator's time grows with the number of thrusters that have forbidden sectors."""

from functools import partial
from statistics import median
from typing import Any

import numpy as np
from keelsim.solvers.optimise.static_allocation import StaticAllocation
from page import Figures, rounded, table
from timing import in_turn, median_ratio, timed

COUNTS, DEMANDS, ROUNDS = (6, 20), 400, 5
THRUST = 8e5


def measure() -> Figures:
    rows = []
    for sectors, alike in (("Towards its two neighbours", False), ("Abeam, all alike", True)):
        allocators = {count: StaticAllocation(fleet(count, alike)) for count in COUNTS}
        for name, shares in demands().items():
            trials = {
                count: partial(time_of_one, allocator, shares * count * THRUST)
                for count, allocator in allocators.items()
            }
            few, many = in_turn(ROUNDS, trials).values()
            times = (f"{rounded(1e6 * median(seconds))} µs" for seconds in (few, many))
            rows.append([sectors, name, *times, f"{median_ratio(many, few):.1f}"])
    headings = "Sectors", "Demands", *(f"{count} thrusters" for count in COUNTS), "Times as long"
    return Figures(table(headings, rows))


def time_of_one(allocator: StaticAllocation, wanted: np.ndarray) -> float:
    """The mean, so that a rare long search counts in full."""
    return timed(lambda: [allocator.solve(demand) for demand in wanted])[1] / len(wanted)


def fleet(count: int, alike: bool = False) -> dict[str, dict[str, Any]]:
    """Azimuths in a ring at each end of a hull. Each has two forbidden sectors."""
    thrusters = {}
    for end in (1, -1):
        around = 2 * np.pi * np.arange(count // 2) / (count // 2)
        ring = end * (85 + 2.5 * count * np.cos(around) / 2) + 14j * np.sin(around)
        for k, place in enumerate(ring):
            away = np.angle(place - ring[[k - 1, (k + 1) % len(ring)]])
            sectors = np.add.outer(away, np.radians([-17, 17]))
            thrusters[f"thruster_{len(thrusters) + 1}"] = {
                "type": "azimuth",
                "x": place.real,
                "y": place.imag,
                "max_thrust": THRUST,
                "max_power": 5e6,
                "forbidden": np.radians([[70, 110], [250, 290]]) if alike else sectors,
            }
    return thrusters


def demands() -> dict[str, np.ndarray]:
    """As shares of all the thrust: of a weather that veers right round, and at random."""
    draw, along = np.random.default_rng(0), np.linspace(0, 2 * np.pi, DEMANDS)

    def of(size: np.ndarray, direction: np.ndarray, lever: np.ndarray) -> np.ndarray:
        return (size * [np.cos(direction), np.sin(direction), lever]).T

    return {
        "Veering": of(0.4 + 0.1 * np.sin(7 * along), along, 15 * np.sin(2 * along)),
        "At random": of(*draw.uniform([0.05, 0, -30], [0.7, 2 * np.pi, 30], (DEMANDS, 3)).T),
    }
