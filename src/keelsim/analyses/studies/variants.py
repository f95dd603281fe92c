"""The study `variants`, with its tables and plots."""

from collections.abc import Iterable, Iterator

from matplotlib.figure import Figure

from ...presenting.plots.plans import power_by_leg, savings_lines
from ...presenting.plots.variants import fuel_in_time, landscape_plot, open_water_map
from ...results.table import Content, Table
from ...results.wording import KWH, cell, duration, energy_text, mass
from ...scenarios.analyses.studies.changes import named_scenario
from ...scenarios.analyses.studies.variants import (
    Comparison,
    SweepFigures,
    VariantFigures,
    VariantsFigures,
    VariantsStudy,
)
from ...scenarios.operations.voyage.figures import PlanFigures, StepFigures
from ...scenarios.reading.document import Document
from .series_marks import OUTSIDE, marked, series_notes

Study = VariantsStudy


def compute(study: VariantsStudy, document: Document) -> tuple[VariantsFigures, dict[str, Figure]]:
    comparison = Comparison(study, named_scenario(study.scenario, document))
    report = comparison.report()
    plans = {f"{k}: {_fuel(report, v.plan)}": v.plan.steps for k, v in report.variants.items()}
    figures, (first, *others) = {"plans": power_by_leg(plans)}, report.variants
    whole = {name: variant.plan for name, variant in report.variants.items()}
    trains = comparison.first_trains()
    figures["open_water"] = open_water_map({k: (trains[k], plan) for k, plan in whole.items()})
    if others:
        figures["fuel"] = fuel_in_time(whole, report.unlike_fuels)
    for count, (keys, land) in enumerate(comparison.landscapes(), 1):
        figures[f"landscape_{count}"] = landscape_plot(f"{keys.variant}, {keys.leg}", land)
    if (sweep := report.sweep) and others:
        named = {
            k: f"{k}, resting on {OUTSIDE}" if any(sweep.outside_series[k]) else k for k in others
        }
        lines = {
            f"{what} against {first}": {label: savings[k] for k, label in named.items()}
            for what, savings in _swept_savings(report, sweep).items()
        }
        figures["sweep"] = savings_lines(sweep.key, sweep.values, lines, {}, "saved [%]")
    return report, figures


def tables(report: VariantsFigures) -> Iterator[Content]:
    variants = report.variants
    yield _table("Each trip", report, _columns(report))
    plans = [variant.plan for variant in variants.values()]
    if report.unlike_fuels or any(plan.ets_allowances is not None for plan in plans):
        yield _table("Emissions and EU rules (estimates)", report, _rule_columns(plans))
    if report.unlike_fuels:
        yield Table("Fuels", ([name, _burnt(x.plan)] for name, x in variants.items()))
    yield from series_notes({name: x.outside_series for name, x in variants.items()})
    if agree := [same for x in variants.values() for same in x.modes_agree.values()]:
        yield f"  In all, {sum(agree)} of {len(agree)} modes are the paper's."
    for name, variant in variants.items():
        yield _modes_table(name, variant, report)
    if sweep := report.sweep:
        first, *others = variants
        usual = [f"{fuel:,.1f} kg" for fuel in sweep.fuel_kg[first]]
        swept = [
            [
                first,
                *(map(energy_text, sweep.fuel_energy_j[first]) if report.unlike_fuels else usual),
            ],
            *([k, *map(marked, sweep.saving[k], sweep.outside_series[k])] for k in others),
        ]
        if sweep.modes_agreeing:
            swept.append(["the paper's modes", *map(str, sweep.modes_agreeing)])
        yield Table(f"Savings by {sweep.key}", swept, ["", *sweep.values])
        for what, savings in list(_swept_savings(report, sweep).items())[1:]:
            rows = ([k, *map(marked, savings[k], sweep.outside_series[k])] for k in others)
            yield Table(f"{what} saved, by {sweep.key}", rows, ["", *sweep.values])
        if any(map(any, sweep.outside_series.values())):
            yield f"  * It rests on {OUTSIDE}."
    checks = [
        (
            name,
            method,
            f"{c.checked} of {c.distinct_steps}",
            cell(c.largest_excess, "+.4%"),
            duration(c.wall_s),
        )
        for name, variant in variants.items()
        for method, c in variant.checks.items()
    ]
    yield Table("Checks", checks, ["", "method", "distinct steps", "ours, at worst", "its time"])
    yield f"Worked out in {duration(report.wall_s)}"


def _swept_savings(
    report: VariantsFigures, sweep: SweepFigures
) -> dict[str, dict[str, list[float | None]]]:
    if not report.unlike_fuels:
        return {"Fuel": sweep.saving}
    found = {"Energy": sweep.saving, "CO2": sweep.co2_saving, "Cost": sweep.cost_saving}
    first = next(iter(report.variants))
    return {what: own for what, own in found.items() if what == "Energy" or 0.0 in own[first]}


def _fuel(report: VariantsFigures, used: PlanFigures | StepFigures) -> str:
    """Unlike fuels have no common mass."""
    return (
        energy_text(used.fuel_energy_j or 0) if report.unlike_fuels else f"{used.fuel_kg:,.1f} kg"
    )


def _table(title: str, report: VariantsFigures, columns: Iterable[list[str]]) -> Table:
    """Each column has its heading first. Empty ones are left out."""
    kept = [column for column in columns if any(column[1:])]
    headings, *rows = zip(["", *report.variants], *kept, strict=True)
    return Table(title, rows, headings)


def _burnt(plan: PlanFigures) -> str:
    masses = sorted((plan.fuel_by_type_kg or {}).items(), key=lambda pair: -pair[1])
    return ", ".join(f"{mass(kg)} of {fuel}" for fuel, kg in masses)


def _rule_columns(plans: list[PlanFigures]) -> Iterator[list[str]]:
    rated = [plan.fueleu for plan in plans]
    yield ["well to wake kg", *(cell(plan.well_to_wake_kg, ",.0f") for plan in plans)]
    yield ["g/MJ", *(cell(own.intensity_g_per_mj, ".2f") if own else "" for own in rated)]
    yield [
        "FuelEU balance t",
        *(cell(own.balance_kg, "+,.2f", 1e3) if own else "" for own in rated),
    ]
    yield ["penalty EUR", *(cell(own.penalty_eur, ",.0f") if own else "" for own in rated)]
    yield ["allowances", *(cell(plan.ets_allowances, ",.2f") for plan in plans)]


def _columns(report: VariantsFigures) -> Iterator[list[str]]:
    ours = list(report.variants.values())
    plans, papers, paybacks = zip(*((v.plan, v.paper, v.payback) for v in ours), strict=True)

    def years(count: float | None) -> str:
        return "never" if count is None else f"{count:.1f} years"

    base = papers[0].fuel
    saved = [1 - paper.fuel / base if base and paper.fuel else None for paper in papers]
    cycles = [sum(unit.cycles or 0 for unit in plan.units.values()) for plan in plans]
    yield ["fuel", *(_fuel(report, plan) for plan in plans)]
    yield ["paper", *(f"{paper.fuel:,.1f} kg" if paper.fuel else "" for paper in papers)]
    yield ["saving", "", *(marked(variant.saving, variant.outside_series) for variant in ours[1:])]
    yield ["paper", "", *(cell(share, ".1%") for share in saved[1:])]
    if report.unlike_fuels:
        yield ["CO2", *(f"{plan.co2_kg:,.0f} kg" for plan in plans)]
        yield ["saving", "", *(cell(variant.co2_saving, "z.1%") for variant in ours[1:])]
    yield ["shore", *("" if p.shore_j is None else f"{p.shore_j / KWH:,.0f} kWh" for p in plans)]
    yield ["battery cycles", *(f"{count:.2f}" if count else "" for count in cycles)]
    yield ["cost", *(cell(plan.cost, ",.0f") for plan in plans)]
    if report.unlike_fuels:
        yield ["saving", "", *(cell(variant.cost_saving, "z.1%") for variant in ours[1:])]
    yield ["investment", *(f"{own.investment:,.0f}" if own else "" for own in paybacks)]
    yield ["payback", *(years(own.payback_years) if own else "" for own in paybacks)]
    yield [
        "paper",
        *(years(p.payback_years) * ("payback_years" in p.model_fields_set) for p in papers),
    ]


def _modes_table(name: str, variant: VariantFigures, report: VariantsFigures) -> Table:
    named = variant.paper.modes
    rows, agreeing = [], sum(variant.modes_agree.values())
    for step in variant.plan.steps:
        differs = not variant.modes_agree.get(step.leg, True)
        paper = [named.get(step.leg, "") + "  (differs)" * differs] if named else []
        fuel = _fuel(report, step)
        rows.append([step.leg, fuel, step.mode, *paper, "; ".join(map(str, step.binding))])
    title = f"{name}: {agreeing} of {len(named)} modes are the paper's" if named else name
    return Table(title, rows, ["", "fuel", "running", *["paper"] * bool(named), "limits that bind"])
