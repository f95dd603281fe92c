"""The plant is chosen for the least cost over its life, in today's money.

The cost is the investment, and each year's fuel, shore power, carbon and running hours, discounted
from the year's end. A battery is bought again each time that it has lost a fifth of its capacity.

A voyage or an operating profile is planned for each design, with the plant at its best. Any other
duty is run in time. A design that cannot carry the load, keep its reserve or meet the capability
that is asked for has no cost. Fuel is compared at equal final charge.

The search tries designs all over the ranges, and then those that a surface through their costs
makes most promising. The cheapest is run in time through its largest load step and the losses that
it is to survive. If it blacks out, trips or passes a limit, it is rejected for the next.
"""

from collections.abc import Iterator
from dataclasses import replace

from matplotlib.figure import Figure

from ....batch.pools import Hands, open_pool
from ....components.contract import InputError
from ....presenting.plots.sizing import sizing_plots
from ....running import prepare
from ....scenarios.analyses.profile.gusts import short_runs
from ....scenarios.analyses.profile.modes import is_profile, read_profile
from ....scenarios.analyses.profile.year import year_planner
from ....scenarios.analyses.sizing.costs import Discounting, wears_out
from ....scenarios.analyses.sizing.designs import Designs
from ....scenarios.analyses.sizing.figures import SizingFigures
from ....scenarios.analyses.sizing.holding import Capability, check_capability
from ....scenarios.analyses.sizing.keys import SizingStudy as Study
from ....scenarios.analyses.studies.changes import blaming, named_scenario
from ....scenarios.operations.scenario import Scenario, planner_of, portable_yaml, rewritten, set_up
from ....scenarios.reading.document import Document
from ....scenarios.reading.usage import note_used
from ....scenarios.reading.writing import section_at
from ....scenarios.vessel.plausibility import implausible
from ....scenarios.vessel.units.unit import Vessel
from ....solvers.optimise.lattice_search import Point
from .duty import Duty
from .findings import at_other_prices, design_figures, limits, price_cases, settle, shown
from .proof import doubts_of_charge, runs_of, with_step_loads
from .search import Search, apart
from .tables import MOST_REJECTED, files, outcome, tables

__all__ = ["Study", "compute", "files", "outcome", "tables"]
HAS_WORKERS = True
_MOST_YEARS = 100
_Worked = tuple[SizingFigures, dict[str, Figure]]


def compute(study: Study, document: Document, hands: Hands) -> _Worked:
    if study.years > _MOST_YEARS:
        raise InputError(f"is more than {_MOST_YEARS}", "give the plant's life", ("years",))
    given = named_scenario(study.scenario, document)
    with blaming(study.set, "set"):
        scenario = _priced(given.with_changes(study.set), document)
    designs = Designs(study.vary, scenario)
    as_given = portable_yaml(scenario)
    duty, scenario = _duty(study, designs, scenario)
    money = Discounting(study.years, study.discount_rate)
    with open_pool(hands.workers, hands.cluster, hands.timeout) as pool:
        search = Search(designs, scenario, duty, money, pool, hands.progress)
        cases = price_cases(search, best) if (best := search.find()) else []
        for case in cases:
            search.at_other_prices(case)
        best = best and settle(search)
        moved = [at_other_prices(search, best, case) for case in cases if best]
        search.find_worst_failures(shown(search, best, MOST_REJECTED))
    notices = [*(duty.profile.notices if duty.profile else ())]
    chosen = designs.scenario(best or designs.largest, scenario)
    vessel, doubts = _as_built(duty, chosen, proven=bool(best))
    data = chosen._document.data
    figures = SizingFigures(
        best=design_figures(search, best) if best else None,
        currency=str(data.get("voyage", data)["prices"].get("currency") or ""),
        years=study.years,
        limits=list(limits(search, best)) if best else [],
        at_other_prices=moved,
        proof=search.proofs[best] if best else [],
        designs=[design_figures(search, point) for point in search.years],
        went_wrong=[] if best else [_none_will_do(search)],
        notices=notices + ([*_notices(search, best, vessel), *doubts] if best else []),
        vessel=designs.vessel_file(best, f"The best design for {given.name}.") if best else None,
        scenario=as_given,
        capability=duty.capability,
    )
    return figures, sizing_plots(figures, designs.axes)


def _priced(scenario: Scenario, study: Document) -> Scenario:
    """Return it with the study's prices. A plan then makes the cost least, unless it is told."""
    document = scenario._document
    voyage = document.data.get("voyage")
    key = ("voyage", "prices") if isinstance(voyage, dict) else ("prices",)
    if study.data.get("prices"):
        note_used("prices")
        document = document.with_part(key, section_at(study, "prices"))
    prices = section_at(document, *key).data if document.holds(key) else None
    if not (isinstance(prices, dict) and prices.keys() & {"fuel_per_t", "shore_per_kwh"}):
        remedy = "write them like {currency: EUR, fuel_per_t: 750}"
        raise InputError("a sizing needs the price of fuel or shore power", remedy, ("prices",))
    if isinstance(voyage, dict) and not voyage.get("objective") and prices.get("fuel_per_t"):
        document = document.with_part(
            ("voyage", "objective"), Document("cost", {(): document.place(key)})
        )
    return rewritten(scenario, document)


def _duty(study: Study, designs: Designs, scenario: Scenario) -> tuple[Duty, Scenario]:
    """Return the duty, and the scenario of which each design is made.

    The largest design is built here, so that a mistake in the files is not taken for a design's.
    """
    asked, repeats = study.capability, study.repeats_per_year
    duty = Duty(study.years, repeats or 1.0, load_step=study.load_step, any_charge=study.any_charge)
    if (yearly := is_profile(scenario)) == bool(repeats):
        cause = "an operating profile is a whole year" if yearly else "is missing"
        remedy = "remove it" if yearly else "say how many times a year the scenario is done"
        raise InputError(cause, remedy, ("repeats_per_year",))
    if yearly:
        profile, scenario = read_profile(scenario)
        duty = replace(duty, profile=profile)
    largest = designs.scenario(designs.largest, scenario)
    if duty.profile:
        apart(year_planner, duty.profile, largest)
    elif "voyage" in scenario._document.data:
        duty.check_time(apart(planner_of, largest).route[-1].end)
    else:
        duty.check_time(apart(set_up, largest)[0].duration)
    if asked:
        duty = replace(duty, capability=Capability(asked.wind, asked.within, asked.after_loss))
        apart(check_capability, largest, duty.capability)
    if duty.profile and designs.share_their_thrusters:
        duty = replace(duty, gusts=apart(short_runs, duty.profile, with_step_loads(largest)))
    return duty, scenario


def _as_built(duty: Duty, scenario: Scenario, proven: bool) -> tuple[Vessel, list[str]]:
    """Build one design where the study sees it, so that it lists what is assumed of that one.

    Return it, and any doubts about it.
    """
    duty.appraise(scenario)
    if "voyage" not in scenario._document.data:
        if not proven:
            return set_up(scenario)[0].vessel, []
        return (prepared := prepare(scenario)).setup.vessel, list(doubts_of_charge(prepared))
    vessel = planner_of(scenario).vessel
    if proven:
        prepare(next(iter(runs_of(duty, scenario)[0].values())))
    return vessel, []


def _none_will_do(search: Search) -> str:
    largest = design_figures(search, search.designs.largest)
    return (
        f"None of the {len(search.years)} designs that were tried can do the duty. Widen the "
        f"ranges, or ask less of the ship. Of the largest: {largest.reason}"
    )


def _notices(search: Search, best: Point, vessel: Vessel) -> Iterator[str]:
    axes, bought = search.designs.axes, search.designs.investments(best)
    for axis, level in zip(axes, best, strict=True):
        if axis.values[1:] and axis.is_a_rating and not any(axis.prices):
            yield f"{axis.dotted} has no price, so more of it costs nothing to buy"
        ends = (
            (0, len(axis.values) - 1) if axis.values[0] > axis.counts else (len(axis.values) - 1,)
        )
        if axis.values[2:] and level in ends:
            yield f"{axis.dotted} is at an end of its range, so a better design may lie beyond"
    priced = {k for x, own in zip(axes, bought, strict=True) if wears_out(x) for k in own if own[k]}
    for name, life in search.years[best].battery_lives.items():
        if name not in priced and life < len(search.years[best].costs):
            yield (
                f"{name} lasts {life:.1f} years, but has no price, so its replacement costs "
                "nothing; list its capacity under `vary`, with one value and its price"
            )
    varied = {("ship", *key[:2]) for axis in axes for key in axis.keys}
    for size in (size for size in implausible(vessel) if size.key[:3] in varied):
        yield f"{size.key[2]}: {size}"
