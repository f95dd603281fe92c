"""A steady saving of thrust allocation, held against runs in time."""

import numpy as np

from ...running import run
from ...scenarios.operations.scenario import Scenario
from ...scenarios.papers.savings import BASELINE, Savings
from ...scenarios.reading.figures import Figures


class Replay(Figures):
    scenario: str
    fuel_kg: dict[str, float]
    """By objective, as is the error."""
    max_position_error_m: dict[str, float | None]
    replayed_saving: float
    static_saving: float | None


def replay(scenario: Scenario) -> Replay:
    """The scenario with its own loads and reserve: in time, and steady at its mean weather."""
    results = {k: run(scenario.with_changes({"ship.dp.objective": k})) for k in ("fuel", BASELINE)}
    fuel = {objective: result.figures.fuel_kg or 0.0 for objective, result in results.items()}
    heat = {objective: result.figures.fuel_energy_j or 0.0 for objective, result in results.items()}
    savings, result = Savings(scenario), results["fuel"]
    rows = np.linspace(0, len(result.time) - 1, 25).astype(int)

    def sampled(name: str) -> np.ndarray:
        return np.asarray(result[name][rows]) if name in result else np.zeros(len(rows))

    period = (
        savings.setup.vessel.starting_value("waves.peak_period") if "waves" in result.roles else 8.0
    )
    directions = [
        sampled("wind.direction_from"),
        sampled("waves.direction_from"),
        sampled("current.direction_to") + np.pi,
    ]
    rates = [
        savings.fuel_rates(savings.loads(wind, height, period, current, tuple(angles)))
        for wind, height, current, angles in zip(
            *map(sampled, ("wind.mean_speed", "waves.significant_height", "current.speed")),
            np.transpose(directions - sampled("hull.heading")),
            strict=True,
        )
    ]
    steady = {k: sum(rate[k] for rate in rates if rate) for k in fuel}
    return Replay(
        scenario=scenario.name,
        fuel_kg=fuel,
        max_position_error_m={k: r.figures.max_position_error_m for k, r in results.items()},
        replayed_saving=1 - heat["fuel"] / heat[BASELINE],
        static_saving=1 - steady["fuel"] / steady[BASELINE] if all(rates) else None,
    )
