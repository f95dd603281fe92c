"""The drillship's least-fuel allocation: our solver against IPOPT, PSO and a global search."""

from collections.abc import Sequence

import numpy as np
from keelsim.scenarios.analyses.studies.ship_optimiser import ShipOptimiser
from keelsim.scenarios.operations.scenario import set_up
from keelsim.scenarios.papers.rival_allocators import Answer
from keelsim.scenarios.papers.rival_methods import rivals_of
from page import Figures, rounded, table
from timing import timed

import keelsim

IN_TURN, AT_RANDOM, SWARMS, SEARCHES = 1000, 500, 20, 50


def measure() -> Figures:
    scenario = keelsim.load("drillship-dp")
    setup, _, _ = set_up(scenario)
    optimiser = ShipOptimiser(setup, "fuel")
    run = keelsim.run(scenario.with_changes({"duration": f"{IN_TURN - 1} s"}))
    in_turn = np.column_stack([run[f"dp.demand_{axis}"] for axis in ("x", "y", "yaw")])
    at_random = random_demands(optimiser, AT_RANDOM)
    first, second = compare(in_turn, optimiser), compare(at_random, optimiser)
    headings = (
        "",
        f"{IN_TURN:,} demands of a run, in turn",
        f"{AT_RANDOM} random demands, a fifth near the limit",
    )
    rows = zip(first, first.values(), second.values(), strict=True)
    return Figures(f"{table(headings, rows)}\n\n{check(at_random[:SEARCHES], optimiser)}")


def random_demands(optimiser: ShipOptimiser, count: int) -> list[np.ndarray]:
    """Any direction and moment; a fifth of them between 95 and 99.9 % of the limit."""
    generator, demands = np.random.default_rng(0), []
    for k in range(count):
        direction = generator.normal(size=3) * [1, 1, 40]
        direction /= np.hypot(*direction[:2]) + abs(direction[2]) / 100
        low, high = 0.0, 2e7
        for _ in range(20):
            middle = (low + high) / 2
            low, high = (
                (middle, high)
                if optimiser.solve(middle * direction).allocation.feasible
                else (low, middle)
            )
        demands.append(
            low
            * direction
            * (generator.uniform(0.95, 0.999) if k % 5 == 0 else generator.uniform(0.02, 0.95))
        )
    return demands


def compare(demands: Sequence[np.ndarray], optimiser: ShipOptimiser) -> dict[str, str]:
    rivals = rivals_of(optimiser)
    ours = [timed(optimiser.solve, demand) for demand in demands]
    seconds = np.array([s for _, s in ours])
    median, slow = np.percentile(seconds, [50, 99])
    figures = {
        "Our median time": f"{1e6 * median:.0f} µs",
        "Our 99th percentile, over the median": f"{slow / median:.1f}",
    }
    settings = optimiser.setpoints(ours[0][0]) / [
        [b.limits.max_speed, 1, 1] for b in optimiser.bollards.values()
    ]
    last, warm = Answer(0, settings, True), []
    for demand in demands:
        warm.append(timed(rivals.interior_point, demand, last))
        last = warm[-1][0] if warm[-1][0].legal else last
    hybrid = [
        timed(lambda d: rivals.interior_point(d, rivals.particle_swarm(d)), d)
        for d in demands[:SWARMS]
    ]
    for rival, answers in (("IPOPT", warm), ("PSO", hybrid)):
        pairs = [(a, mine) for (a, _), (mine, _) in zip(answers, ours, strict=False) if a.legal]
        excess = [100 * (optimiser.fuel_rate_at(a.power) / mine.fuel_rate - 1) for a, mine in pairs]
        figures |= {
            f"{rival}: times as long": rounded(np.median([s for _, s in answers]) / median),
            f"{rival}: legal answers": f"{len(pairs):,} of {len(answers):,}",
            f"{rival}: their fuel against ours": f"{min(excess):+.3f} to {max(excess):+.3f} %",
        }
    return figures


def check(demands: Sequence[np.ndarray], optimiser: ShipOptimiser) -> str:
    rivals, excess, gaps = rivals_of(optimiser), [], []
    for demand in demands:
        mine, best = optimiser.solve(demand), rivals.exhaustive(demand)
        assert mine.allocation.feasible
        gaps.append(100 * optimiser.allocator.gap(mine.allocation))
        if best.legal:
            excess.append(
                [mine.power / best.power, mine.fuel_rate / optimiser.fuel_rate_at(best.power)]
            )
    power, fuel = 100 * (np.max(excess, axis=0) - 1)
    rows = [
        ["Demands that the search solved", f"{len(excess)} of {len(demands)}"],
        ["Our fuel above the search's, at most", f"{fuel:.3f} %"],
        ["Our thrusters' power above the search's, at most", f"{power:.2f} %"],
        ["Our own bound on the distance from the optimum, at most", f"{max(gaps):.2f} %"],
    ]
    return table(["Against a global search", ""], rows)
