"""The drillship's least-fuel allocation: our solver against IPOPT and PSO, in one run.

With `--check N`, also N random demands against an independent global search.
"""

import argparse
import time

import numpy as np
from keelsim.scenarios.scenario import set_up
from keelsim.scenarios.studies.ship_optimiser import ShipOptimiser
from keelsim.solvers.allocation.rivals import Answer

import keelsim


def timed(solve, *arguments):
    began = time.perf_counter()
    return solve(*arguments), time.perf_counter() - began


def random_demands(optimiser, count):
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


def compare(name, demands, optimiser, swarms):
    rivals = optimiser.rivals()
    ours = [timed(optimiser.solve, demand) for demand in demands]
    seconds = np.array([s for _, s in ours])
    median, slow = np.percentile(seconds, [50, 99])
    print(
        f"{name}: ours {1e6 * median:.0f} µs; 99th percentile {slow / median:.1f} times the median"
    )
    settings = optimiser.setpoints(ours[0][0]) / [
        [b.limits.max_speed, 1, 1] for b in optimiser.bollards.values()
    ]
    last, warm = Answer(0, settings, True), []
    for demand in demands:
        warm.append(timed(rivals.interior_point, demand, last))
        last = warm[-1][0] if warm[-1][0].legal else last
    hybrid = [
        timed(lambda d: rivals.interior_point(d, rivals.particle_swarm(d)), d)
        for d in demands[:swarms]
    ]
    for rival, answers in (("warm-started IPOPT", warm), ("PSO, then interior point", hybrid)):
        pairs = [(a, mine) for (a, _), (mine, _) in zip(answers, ours, strict=False) if a.legal]
        excess = [100 * (optimiser.fuel_rate_at(a.power) / mine.fuel_rate - 1) for a, mine in pairs]
        print(
            f"  {rival}: {np.median([s for _, s in answers]) / median:,.0f} times as long; "
            f"legal in {len(pairs)} of {len(answers)}; "
            f"its fuel {min(excess):+.3f} to {max(excess):+.3f} % of ours"
        )


def check(demands, optimiser):
    rivals, excess, gaps = optimiser.rivals(), [], []
    for demand in demands:
        mine, best = optimiser.solve(demand), rivals.exhaustive(demand)
        assert mine.allocation.feasible
        gaps.append(100 * optimiser.allocator.gap(mine.allocation))
        if best.legal:
            excess.append(
                [mine.power / best.power, mine.fuel_rate / optimiser.fuel_rate_at(best.power)]
            )
    power, fuel = 100 * (np.max(excess, axis=0) - 1)
    print(
        f"global search solved {len(excess)} of {len(demands)}: "
        f"ours is at most {power:+.4f} % in power "
        f"and {fuel:+.4f} % in fuel; our own bound says at most {max(gaps):.4f} %"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", type=int, default=0, metavar="N")
    count = parser.parse_args().check
    scenario = keelsim.load("drillship-dp")
    setup, _, _ = set_up(scenario)
    optimiser = ShipOptimiser(setup, setup.ship, "fuel")
    result = keelsim.run(scenario.with_changes({"duration": "1000 s"}))
    in_turn = np.column_stack([result[f"dp.demand_{axis}"] for axis in ("x", "y", "yaw")])
    compare("A run's 1000 demands in turn", in_turn, optimiser, swarms=20)
    compare("500 random demands", random_demands(optimiser, 500), optimiser, swarms=20)
    if count:
        check(random_demands(optimiser, count), optimiser)


if __name__ == "__main__":
    main()
