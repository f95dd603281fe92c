"""The study `drillship-allocation`: what each objective of thrust allocation saves on a ship."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ...batch.pools import Hands, Pool, open_pool, usable_cores
from ...batch.worker import Job
from ...presenting.plots import operating_points as points_plots
from ...presenting.plots import savings as plots
from ...running import RunError
from ...scenarios.analyses.studies.changes import blaming
from ...scenarios.analyses.studies.schema import FuelCurveShape, SavingsStudy, Sea
from ...scenarios.library import bundled
from ...scenarios.operations.packed_scenario import Packer
from ...scenarios.operations.scenario import Scenario, read_document
from ...scenarios.papers.operating_points import at_the_limits, motor_maps
from ...scenarios.papers.rival_methods import by_solver, sectors_of, try_solvers
from ...scenarios.papers.savings import LIGHT_WIND, OCEANS, Polar, Savings
from ...scenarios.papers.savings_fit import FITTED_TO, SavingsFit
from ...scenarios.reading.data_files import folder_for
from ...scenarios.reading.document import Document
from ...scenarios.reading.fields import under, validate
from ...solvers.design.willans import willans_fit
from ..sources import Written, around_vessel
from .replay import replay
from .savings_figures import FittedSavings, SavingsFigures, tables

__all__ = ["SavingsFigures", "Study", "compute", "tables"]
Study = SavingsStudy
HAS_WORKERS = True
_Worked = tuple[SavingsFigures, dict[str, Figure]]
_TRY_SOLVERS = f"{try_solvers.__module__}:{try_solvers.__name__}"
_FITTED = 1e-3
"""A fitted saving is met to within this share of the fuel."""
_CALM_STATION = {"duration": "1 h", "station": {}}


def compute(study: SavingsStudy, document: Document, hands: Hands) -> _Worked:
    """The workers try the paper's solvers, while this process takes a core for all the rest."""
    workers = hands.workers
    if workers is None and hands.cluster is None:
        workers = max(usable_cores() - 1, 1)
    with open_pool(workers, hands.cluster, hands.timeout) as pool:
        return _compute(study, document, pool)


def _compute(study: SavingsStudy, document: Document, pool: Pool) -> _Worked:
    scenario, only_a_vessel = _named(study.scenario, document)
    savings = _changed(scenario, study.set, ("set",), also=["thrust"])
    steady, polar = scenario.with_changes(study.set), savings.polar(study)
    packed = Packer().pack(steady)
    jobs = (Job(_TRY_SOLVERS, (packed, x)) for x in sectors_of(savings, study, study.solver_grid))
    under_way = list(map(pool.submit, jobs))
    optimiser, drawn = savings.optimisers["fuel"], {"savings": plots.polars(polar, study.title)}
    fitted = None
    if study.fit:
        fitted, fitted_polar = _fitted(study, study.fit, steady, savings)
        title = f"FITTED to the paper's mean savings of problems 1 and 2a. {study.title}"
        drawn["savings_fitted"] = plots.polars(fitted_polar, title)
    motors = motor_maps(optimiser)
    first = next(iter(motors), None)
    report = SavingsFigures(
        outside_series=savings.outside_series(polar),
        mean_saving=polar.mean_savings(),
        mean_saving_in_light_wind=polar.mean_savings(up_to=LIGHT_WIND),
        largest_saving=polar.largest_savings(),
        mean_saving_on_fixed_pitch=polar.mean_savings("power_fixed_pitch"),
        mean_saving_on_least_thrust=polar.mean_savings("thrust"),
        sea_states={ocean: savings.over_sea_states(ocean, study.current_speed) for ocean in OCEANS},
        limits=at_the_limits(savings, study, motors),
        paper=study.paper,
        sensitivities=_sensitivities(study, document, steady, savings),
        fitted=fitted,
        replay=None if only_a_vessel else replay(scenario),
        solvers=by_solver(_answer(pool, job) for job in under_way),
        willans=willans_fit(motors[first]) if first else None,
        notices=[*optimiser.allocator.notices],
    )
    if lost := int((~polar.held[:, 0]).sum()):
        report.notices.append(
            f"the waves and the current alone are too much from {lost} of {len(polar.held)} "
            "directions, which the means and the limits leave out"
        )
    if fitted and any(abs(fitted.mean_saving[k] - study.paper[k]) > _FITTED for k in FITTED_TO):
        report.notices.append("the fit found no design pitch and fuel curve that give both savings")
    drawn["sea_states"] = plots.by_sea_state(report.sea_states)
    if report.limits:
        drawn["limits"] = points_plots.at_the_limits(report.limits, optimiser, motors)
    if report.solvers:
        drawn["solvers"] = plots.by_solver(report.solvers, study.solver_grid)
    else:
        report.notices.append(
            "the paper's solvers are left out: they know only thrusters on one island, "
            "with no rudders"
        )
    if first and report.willans:
        drawn["motor"] = points_plots.willans_errors(first, motors[first], report.willans)
    return report, drawn


def _answer(pool: Pool, job: Any) -> bytes:
    content, failure = pool.outcome(job)
    if content is None:
        raise RunError(f"the trials of the paper's solvers failed: {failure}")
    return content


def _named(name: str, study: Document) -> tuple[Scenario, bool]:
    """Return the scenario, and whether only a vessel was named, which is then put on station."""
    kind, beside = "vessels" if name in bundled("vessels") else "scenarios", study.places[()].folder
    with under("scenario"):
        folder = folder_for(study.place(("scenario",)), name)
        found = Written(Path(name).stem, read_document(name, kind, folder))
        if found.is_a_vessel:
            return Scenario(found.name, around_vessel(found.document, _CALM_STATION), beside), True
        return Scenario(*found, beside), False


def _changed(
    scenario: Scenario, changes: dict[str, Any], key: tuple[str, ...], also: Iterable[str] = ()
) -> Savings:
    with blaming(changes, *key):
        return Savings(scenario.with_changes(changes), also)


def _sensitivities(
    study: SavingsStudy, document: Document, steady: Scenario, savings: Savings
) -> dict[str, dict[str, float]]:
    sea, found = {key: document.data[key] for key in Sea.model_fields if key in document.data}, {}
    for label, changes in study.sensitivities.items():
        key = "sensitivities", label
        of_ship = {k: v for k, v in changes.items() if k not in Sea.model_fields}
        other = _changed(steady, of_ship, key) if of_ship else savings
        with under(*key):
            other_sea = validate(Sea, sea | {k: v for k, v in changes.items() if k not in of_ship})
            found[label] = other.polar(other_sea).mean_savings()
    return found


def _fitted(
    study: SavingsStudy, shape: FuelCurveShape, steady: Scenario, unfitted: Savings
) -> tuple[FittedSavings, Polar]:
    fit = SavingsFit(study, shape, unfitted)
    pitch_ratio, best_load = fit.solve(steady)
    savings = Savings(steady.with_changes(fit.changes(pitch_ratio, best_load)))
    polar = savings.polar(study)
    figures = FittedSavings(
        design_pitch_ratio=pitch_ratio,
        best_load=best_load,
        outside_series=savings.outside_series(polar),
        mean_saving=polar.mean_savings(),
        mean_saving_in_light_wind=polar.mean_savings(up_to=LIGHT_WIND),
        largest_saving=polar.largest_savings(),
        sea_states={ocean: savings.over_sea_states(ocean, study.current_speed) for ocean in OCEANS},
    )
    return figures, polar
