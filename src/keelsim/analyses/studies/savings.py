"""The study `drillship-allocation`: steady savings, their sensitivity, and a replay in time."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...presenting.plots.allocation import savings_polar
from ...results.table import Content, Table
from ...scenarios.analyses.studies.changes import blaming, named_scenario
from ...scenarios.analyses.studies.schema import SavingsStudy, Sea
from ...scenarios.operations.scenario import Scenario
from ...scenarios.papers.rival_methods import SolverFigures, compare_solvers, willans_line
from ...scenarios.papers.savings import COMPARED, OCEANS, OceanSavings, Savings
from ...scenarios.reading.document import Document
from ...scenarios.reading.fields import under, validate
from ...scenarios.reading.figures import Figures
from ...solvers.design.willans import WillansFit
from .replay import Replay, replay

Study = SavingsStudy
_LABELS = {
    "fuel": "1: least fuel",
    "power": "2a: least power",
    "power_fixed_pitch": "2b: at fixed pitch",
}


class SavingsFigures(Figures):
    """Savings are shares of the fuel, by objective."""

    mean_saving: dict[str, float]
    mean_saving_on_fixed_pitch: dict[str, float]
    largest_saving: dict[str, float]
    sea_states: dict[str, OceanSavings]
    paper: dict[str, float]
    sensitivities: dict[str, dict[str, float]]
    replay: Replay
    solvers: dict[str, SolverFigures]
    willans: WillansFit
    notices: list[str]


def compute(study: SavingsStudy, document: Document) -> tuple[SavingsFigures, dict[str, Figure]]:
    scenario = named_scenario(study.scenario, document)
    savings = _changed(scenario, study.set, "set")
    steady, polar = scenario.with_changes(study.set), savings.polar(study)
    sea = {key: document.data[key] for key in Sea.model_fields if key in document.data}
    sensitivities = {}
    for label, changes in study.sensitivities.items():
        with under("sensitivities", label):
            other_sea = validate(
                Sea, sea | {k: v for k, v in changes.items() if k in Sea.model_fields}
            )
        of_ship = {k: v for k, v in changes.items() if k not in Sea.model_fields}
        other = _changed(steady, of_ship, "sensitivities", label) if of_ship else savings
        sensitivities[label] = other.polar(other_sea).mean_savings()
    report = SavingsFigures(
        mean_saving=polar.mean_savings(),
        mean_saving_on_fixed_pitch=polar.mean_savings("power_fixed_pitch"),
        largest_saving={k: float(np.nanmax(polar.saving(k))) for k in COMPARED},
        sea_states={ocean: savings.over_sea_states(ocean, study.current_speed) for ocean in OCEANS},
        paper=study.paper,
        sensitivities=sensitivities,
        replay=replay(scenario),
        solvers=compare_solvers(savings, study),
        willans=willans_line(savings),
        notices=savings.optimisers["fuel"].allocator.notices,
    )
    return report, {"savings": savings_polar(polar, _LABELS, study.title)}


def _changed(scenario: Scenario, changes: dict[str, Any], *key: str) -> Savings:
    with blaming(changes, *key):
        return Savings(scenario.with_changes(changes))


def tables(report: SavingsFigures) -> Iterator[Content]:
    def percent(share: float | None) -> str:
        return "" if share is None else f"{100 * share:6.2f} %"

    def row(label: str, savings: Mapping[str, float | None]) -> list[str]:
        return [label, *(percent(savings.get(objective)) for objective in COMPARED)]

    paper, headings = report.paper, _LABELS.values()
    rows = [row("mean over the polar plot", report.mean_saving)]
    rows += [row("  the paper", paper)] if paper else []
    rows.append(row("largest", report.largest_saving))
    for ocean, found in report.sea_states.items():
        name, held = ocean.replace("_", " ").title(), found.share_of_time_held
        rows.append(row(f"{name}, held {held:.1%} of the time", found.savings))
    rows += (
        [row("  the paper, about", {"fuel": paper["sea_states"]})] if "sea_states" in paper else []
    )
    yield Table("Fuel saved against 3: least thrust", rows, ["", *headings])
    against = [row("mean over the polar plot", report.mean_saving_on_fixed_pitch)[:-1]]
    yield Table(
        "Against 2b, which the paper holds to be the same as 3", against, ["", *list(headings)[:-1]]
    )
    changed = (row(label, savings) for label, savings in report.sensitivities.items())
    yield Table("The mean, with one assumed input changed", changed, ["", *headings])

    runs = report.replay
    rows = [
        [f"least {k}", f"{kg:,.1f} kg, within {runs.max_position_error_m[k] or 0:.2f} m"]
        for k, kg in runs.fuel_kg.items()
    ]
    rows += [
        [f"{kind} saving", percent(share).strip() or "cannot hold"]
        for kind, share in (("replayed", runs.replayed_saving), ("static", runs.static_saving))
    ]
    yield Table(f"{runs.scenario} in time, with its own loads, reserve and seed", rows)
    solvers = (
        (
            name,
            f"{1000 * s.seconds:,.2f} ms",
            f"{s.fuel_over_ours:+.3%}",
            f"{s.share_legal:.0%}",
        )
        for name, s in report.solvers.items()
    )
    yield Table("Solvers, on four demands", solvers, ["", "time", "fuel over ours", "legal"])
    fit = report.willans
    yield Table(
        f"Willans fit to the motor's map: η = {fit.c0:.4f} P / (P + {fit.c1_w / 1e3:.1f} kW)",
        [
            ("share of the map within 2 %", f"{fit.share_within_2_percent:.0%}"),
            ("rms and largest error", f"{fit.rms_error:.1%}, {fit.largest_error:.1%}"),
            ("the map's rated efficiency", f"{fit.rated_efficiency:.3f}"),
        ],
    )
