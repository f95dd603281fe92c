"""What the study `drillship-allocation` finds, and its tables."""

from collections.abc import Iterator, Mapping

from ...presenting.plots.savings import LABELS, ocean_name
from ...results.table import Content, Table
from ...scenarios.analyses.studies.outside_series import OutsideSeries
from ...scenarios.papers.operating_points import Limit
from ...scenarios.papers.rival_methods import SolverFigures
from ...scenarios.papers.savings import COMPARED, LIGHT_WIND, WINDS, OceanSavings
from ...scenarios.reading.figures import Figures
from ...solvers.design.willans import WillansFit
from .replay import Replay
from .series_marks import series_notes

_HEADINGS = ["", *(LABELS[objective] for objective in COMPARED)]


class Saved(Figures):
    """Savings are shares of the fuel of least squares, by objective."""

    mean_saving: dict[str, float]
    mean_saving_in_light_wind: dict[str, float]
    largest_saving: dict[str, float]
    sea_states: dict[str, OceanSavings]
    outside_series: dict[str, OutsideSeries | None]
    """Of the mean saving."""


class FittedSavings(Saved):
    """With two inputs fitted to the paper's mean savings of `fuel` and `power`."""

    design_pitch_ratio: float
    best_load: float


class SavingsFigures(Saved):
    mean_saving_on_fixed_pitch: dict[str, float]
    mean_saving_on_least_thrust: dict[str, float]
    limits: list[Limit]
    paper: dict[str, float]
    sensitivities: dict[str, dict[str, float]]
    fitted: FittedSavings | None = None
    replay: Replay | None = None
    solvers: dict[str, SolverFigures]
    willans: WillansFit | None = None
    notices: list[str]


def tables(report: SavingsFigures) -> Iterator[Content]:
    title = "Fuel saved against least squares, the conventional allocator"
    yield Table(title, _summary(report, report.paper), _HEADINGS)
    yield from _series_notes(report)
    others = [
        _row("2b: least power at fixed pitch", report.mean_saving_on_fixed_pitch)[:-1],
        _row("the least sum of thrusts, which idles some", report.mean_saving_on_least_thrust),
    ]
    yield Table("Extra: the mean against other baselines", others, _HEADINGS)
    changed = (_row(label, savings) for label, savings in report.sensitivities.items())
    yield Table("The mean, with one assumed input changed", changed, _HEADINGS)
    for ocean, found in report.sea_states.items():
        yield _by_sea_state(ocean, found)
    yield _limits(report.limits)
    if fitted := report.fitted:
        title = (
            "FITTED CASE: a design pitch and a fuel curve that are made to give the paper's means"
        )
        rows = [
            ("design pitch ratio", f"{fitted.design_pitch_ratio:.3f}"),
            ("load at which the engines burn least", f"{100 * fitted.best_load:.1f} %"),
            ("both are fitted to", "the mean savings of 1 and 2a, and to nothing else"),
        ]
        yield Table(title, rows)
        yield Table("Fuel saved in the fitted case", _summary(fitted, report.paper), _HEADINGS)
        yield from _series_notes(fitted)
    if report.replay:
        yield _replay(report.replay)
    yield _solvers(report.solvers)
    if fit := report.willans:
        yield Table(
            f"Willans fit to the motor's map: η = {fit.c0:.4f} P / (P + {fit.c1_w / 1e3:.1f} kW)",
            [
                ("share of the map within 2 %", f"{fit.share_within_2_percent:.0%}"),
                ("rms and largest error", f"{fit.rms_error:.1%}, {fit.largest_error:.1%}"),
                ("the map's rated efficiency", f"{fit.rated_efficiency:.3f}"),
            ],
        )


def _percent(share: float | None) -> str:
    return "" if share is None else f"{round(100 * share, 2) + 0.0:6.2f} %"


def _row(label: str, savings: Mapping[str, float | None]) -> list[str]:
    return [label, *(_percent(savings.get(objective)) for objective in COMPARED)]


def _summary(saved: Saved, paper: Mapping[str, float]) -> Iterator[list[str]]:
    label, *means = _row("mean over the polar plot", saved.mean_saving)
    marks = (" *" * bool(saved.outside_series[objective]) for objective in COMPARED)
    yield [label, *(mean + mark for mean, mark in zip(means, marks, strict=True))]
    if paper.keys() & set(COMPARED):
        yield _row("  the paper", paper)
    yield _row(f"mean in winds up to {LIGHT_WIND:g} m/s", saved.mean_saving_in_light_wind)
    yield _row("largest, at one point of the plot", saved.largest_saving)
    for ocean, found in saved.sea_states.items():
        held = found.share_of_time_held
        yield _row(f"{ocean_name(ocean)}, held {held:.1%} of the time", found.savings)
    if "sea_states" in paper:
        yield _row("  the paper, about", {"fuel": paper["sea_states"]})


def _series_notes(saved: Saved) -> Iterator[str]:
    return series_notes({LABELS[k]: outside for k, outside in saved.outside_series.items()})


def _by_sea_state(ocean: str, found: OceanSavings) -> Table:
    rows = (
        [
            str(state.sea_state),
            f"{state.significant_height_m:5.2f} m",
            f"{state.wind_m_s:4.1f} m/s",
            f"{100 * state.probability:4.1f} %",
            f"{100 * state.share_of_directions_held:3.0f} %",
            *_row("", state.savings)[1:],
        ]
        for state in found.by_sea_state
    )
    headings = ["", "waves", "wind", "of the time", "directions held", *_HEADINGS[1:]]
    return Table(f"Fuel saved by sea state, in the {ocean_name(ocean)}", rows, headings)


def _span(values: list[float]) -> str:
    ends = dict.fromkeys(f"{100 * end(values):.1f}" for end in (min, max) if values)
    return " to ".join(ends) + " %" * bool(ends)


def _limits(limits: list[Limit]) -> Table:
    rows = (
        [
            f"{limit.from_deg:3.0f}°",
            f"{limit.wind_m_s:.1f} m/s" + " or more" * bool(limit.wind_m_s == WINDS[-1]),
            f"{limit.thrust_n / 1e3:,.0f} kN",
            f"{limit.power_w / 1e3:,.0f} kW",
            f"{len(loads)} at {_span(loads)}" if (loads := [*limit.source_loads.values()]) else "",
            _span([x.motor.efficiency for x in limit.thrusters.values() if x.motor and x.thrust_n]),
            f"{limit.fuel_kg_h:,.0f} kg/h",
        ]
        for limit in limits
    )
    headings = ["from", "wind", "thrust", "power", "sources", "motors' efficiency", "fuel"]
    return Table("In the most wind that it holds, with least fuel", rows, headings)


def _replay(runs: Replay) -> Table:
    rows = [
        [LABELS[k], f"{kg:,.1f} kg, within {runs.max_position_error_m[k] or 0:.2f} m"]
        for k, kg in runs.fuel_kg.items()
    ]
    rows += [
        [f"{kind} saving", _percent(share).strip() or "cannot hold"]
        for kind, share in (("replayed", runs.replayed_saving), ("static", runs.static_saving))
    ]
    return Table(f"{runs.scenario} in time, with its own loads, reserve and seed", rows)


def _solvers(solvers: Mapping[str, SolverFigures]) -> Table:
    rows = (
        (
            name,
            f"{1000 * s.seconds:,.2f} ms",
            "" if s.fuel_over_ours is None else f"{s.fuel_over_ours:+.3%}",
            f"{sum(trial.legal for trial in s.trials)} of {len(s.trials)}",
        )
        for name, s in solvers.items()
    )
    return Table("Solvers of the least fuel", rows, ["", "time", "fuel over ours", "legal"])
