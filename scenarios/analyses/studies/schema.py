"""The keys of a study file."""

from typing import Annotated, Any

from pydantic import Field

from ....components.contract import Count
from ....components.control.allocation.actuator import Actuator
from ...reading.fields import PartName, Section, like, number, one_of, section_of

_LIMITS: Any = section_of(Actuator, omit="bus ramp_time azimuth_rate cost_curve power_curve")


class ThrusterLimits(_LIMITS):  # type: ignore[misc]
    pass


class Demand(Section):
    """A force and a moment that the thrusters must give."""

    x: Annotated[float, number("N", at_least=-1e12, at_most=1e12)] = 0.0
    """The force ahead."""
    y: Annotated[float, number("N", at_least=-1e12, at_most=1e12)] = 0.0
    """The force to starboard."""
    yaw: Annotated[float, number("N m", at_least=-1e14, at_most=1e14)] = 0.0
    """The moment, bow to starboard."""


Figure = Annotated[str, one_of("fuel", "power", "power_fixed_pitch", "sea_states")]


class Study(Section):
    study: str
    """The kind of study."""
    title: str = ""
    """The title that its tables and plots show."""


class AllocationStudy(Study):
    """The best answer to each of some demands, for thrusters that are given by their limits alone.

    With `--json`, each of `results` has `feasible`, `power`, `gap`, `demand` and `shortfall`, and
    for each of `thrusters` its `x`, `y`, `thrust`, `azimuth` and `power`, in SI.
    """

    objective: Annotated[str, one_of("power", "least_squares", "thrust")] = "power"
    """What is made least."""
    thrusters: dict[PartName, ThrusterLimits]
    """The thrusters by name. Each draws `max_power` (thrust / `max_thrust`)^1.5, and astern
    `max_power` at its `max_astern_thrust`. The loss on its neighbours follows from the propeller's
    `diameter`, unless it has an `interaction`.
    """
    demands: list[Demand]


class Sea(Section):
    significant_height: Annotated[float, number("m", at_least=0)] = 2.0
    """The height of the waves in the polar plot."""
    peak_period: Annotated[float, number("s", above=0)] = 7.5
    """Their period."""
    current_speed: Annotated[float, number("m/s", at_least=0)] = 0.75
    """The speed of the current there."""


class FuelCurveShape(Section):
    """sfoc = least_sfoc (1 + curvature (x − x0)²) at the load x, whose best value x0 is fitted."""

    least_sfoc: Annotated[float, number("kg/J", above=0)]
    """What the engines burn at their best load x₀."""
    curvature: Annotated[float, number("1", above=0, at_most=5)]
    """At the load x they burn `least_sfoc` (1 + `curvature` (x − x₀)²)."""


class SolverGrid(Section):
    """Where the paper's genetic algorithm and particle swarm are tried beside our solver.

    They need a plant of one island, and no rudders.
    """

    directions: Annotated[int, like(Count(at_least=1))] = 4
    """The number of directions."""
    winds: Annotated[int, like(Count(at_least=1))] = 1
    """The number of wind speeds."""


class SavingsStudy(Study, Sea):
    """The fuel that each objective of thrust allocation saves against `least_squares`, on a DP
    ship.

    Wind, waves and current come from one direction. The study gives these plots, and these keys in
    `study.json`:

    - `savings.png` has the fuel and the savings every 10°, in winds that rise by 1 m/s while every
      objective holds, to 100 m/s. Each point counts alike in `mean_saving`. Beside it stand
      `mean_saving_in_light_wind`, `largest_saving`, and against two other baselines
      `mean_saving_on_fixed_pitch` and `mean_saving_on_least_thrust`.
    - `sea_states.png` and `sea_states` have the savings in each sea state of the North Atlantic and
      the North Pacific, and over a year there (Bales, 1983; probabilities unconfirmed).
    - `limits.png` and `limits` have the most wind from five directions on the starboard side, with
      each thruster's, motor's and genset's operating point.
    - `solvers.png` and `solvers` have each solver's fuel and time.
    - `motor.png` and `willans` have the first motor's efficiency, and a Willans line fitted to it.
    - `replay` is the scenario run in time with `fuel` and with `least_squares`, without `set`. A
      vessel alone has no such run.
    - `savings_fitted.png` and `fitted` have the fitted case.
    """

    scenario: str
    """A scenario with a station, or a vessel."""
    set: dict[str, Any] = Field(default_factory=dict)
    """Changes to it for the steady comparison, as `--set` takes them."""
    paper: dict[Figure, Annotated[float, number("1")]] = Field(default_factory=dict)
    """Published savings to print beside ours: `fuel`, `power`, `power_fixed_pitch` and
    `sea_states`.
    """
    sensitivities: dict[str, dict[str, Any]] = Field(default_factory=dict)
    """By label, changes to the scenario or to the three keys of the sea."""
    fit: FuelCurveShape | None = None
    """Adds a case, printed apart, whose design pitch and best engine load x₀ are fitted to the
    paper's `fuel` and `power`.
    """
    solver_grid: SolverGrid = Field(default_factory=SolverGrid)
