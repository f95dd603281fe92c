"""What it costs for a controller in plain Python to exchange values with a run."""

import time
from statistics import median

from page import Figures, table
from timing import in_turn

import keelsim

DEMANDS = "dp.demand_x", "dp.demand_y", "dp.demand_yaw"
READINGS = [f"observer.{k}" for k in ("north", "east", "heading", "surge", "sway", "yaw_rate")]
EXCHANGES, ROUNDS = 3600, 5


def _seconds(exchanging: bool) -> float:
    """An hour on station. Each exchange sets the demands that the run began with."""
    changes = {"duration": f"{EXCHANGES + 1} s", "events": [], "weather": None}
    with keelsim.start(keelsim.load("supply-dp").with_changes(changes), take_over=DEMANDS) as run:
        demands = {name: run[name] for name in DEMANDS}
        run.set(demands)
        began = time.perf_counter()
        if exchanging:
            for _ in range(EXCHANGES):
                for name in READINGS:
                    run[name]
                run.set(demands)
                run.advance(1.0)
        else:
            run.advance(EXCHANGES)
        return time.perf_counter() - began


def measure() -> Figures:
    found = in_turn(ROUNDS, {k: lambda k=k: _seconds(k) for k in (False, True)})
    alone, steered = (1e6 * median(found[k]) / EXCHANGES for k in (False, True))
    row = [f"{alone:.0f} µs", f"{steered:.0f} µs", f"{steered - alone:.0f} µs"]
    return Figures(table(["A second, unsteered", "With an exchange", "The exchange"], [row]))
