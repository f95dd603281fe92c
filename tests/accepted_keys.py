"""Every key that a scenario accepts, with another value for it; and what a run is made from."""

import casadi
import numpy as np
from keelsim.components.contract import Choice, Count, Curve, Flag, Parameter
from keelsim.components.contract.quick_operators import as_symbol
from keelsim.components.engines.fuel_types import Consumption
from keelsim.scenarios.operations.fuel_use import use_of_a_kg_each
from keelsim.scenarios.operations.limits import limits_of
from keelsim.scenarios.operations.scenario import checked_file
from keelsim.scenarios.operations.voyage.steps import planned_report
from keelsim.scenarios.reading.fields import Section, SettingValidator, only_checking
from keelsim.scenarios.vessel.burners import burners
from keelsim.solvers.graph.model import column

from keelsim.results.summarising import station_limits
from keelsim.running import prepare


def other_values(scenario):
    """By dotted key, a value unlike its present one. Of like units, only the first is taken."""
    parts = prepare(scenario).setup.system.components.values()
    worked_out = {
        id(setting): part.values[name]
        for part in parts
        for name, setting in part.settings().items()
        if part.values[name] is not None
    }
    return dict(_walk(checked_file(scenario), "", worked_out))


def _walk(section, prefix, worked_out):
    for name, field in type(section).model_fields.items():
        key, value = prefix + (field.alias or name), getattr(section, name)
        settings = [note.setting for note in field.metadata if isinstance(note, SettingValidator)]
        if settings:
            present = worked_out.get(id(settings[0])) if value is None else value
            if (other := _other(settings[0], present)) is not None:
                yield key, other
        elif isinstance(value, Section):
            yield from _walk(value, f"{key}.", worked_out)
        elif isinstance(value, dict) and isinstance(
            first := next(iter(value.values()), 0), Section
        ):
            yield from _walk(first, f"{key}.{next(iter(value))}.", worked_out)


def _other(setting, present):
    if isinstance(setting, Flag):
        return not present
    if isinstance(setting, Choice):
        return next((word for word in setting.options if word != present), None)
    if isinstance(setting, Count):
        return (present or setting.at_least) + 1
    unit = "" if getattr(setting, "unit", "1") == "1" else setting.unit
    if isinstance(setting, Curve) and present is not None:
        over = "" if setting.over == "1" else setting.over
        return {f"{x} {over}".strip(): f"{0.97 * y} {unit}".strip() for x, y in present}
    if isinstance(setting, Parameter) and not setting.shape:
        return f"{0.93 * present if present else 0.07} {unit}".strip()
    return None


def made_from(prepared):
    """All the numbers that can reach a run's result, found from its graph and not from readings."""
    model, setup = prepared.model, prepared.setup
    resets = [reset for event in model.events for reset in event.resets]
    results = column(
        as_symbol(expression)
        for expression in (
            model.rates,
            model.torn_balance,
            model.fetch_indices,
            *model.signals.values(),
            *model.peaks.values(),
            *model.stored.values(),
            *(total.rate for total in model.totals),
            *(event.argument for event in model.events),
            *(value for reset in resets for value in (reset.values, reset.done)),
        )
    )
    live = np.array(casadi.which_depends(results, model.held, 1, False), dtype=bool)
    held = model.held[np.flatnonzero(live).tolist()]
    graph = casadi.Function(
        "f", [model.time, model.states, held, model.fetched, model.hubs], [results]
    )
    return (
        graph.serialize(),
        prepared.start[: model.size].tolist(),
        prepared.start[model.size :][live].tolist(),
        model.state_scales.tolist(),
        model.data.tolist(),
        [setup.duration, setup.interval, setup.tolerance, setup.solver, setup.seed, setup.balanced],
        [*limits_of(setup.system), station_limits(setup)],
        setup.notices,
        _fuel_figures(setup),
        _plan(setup.plan) if setup.plan else None,
    )


def _fuel_figures(setup):
    with only_checking():
        return use_of_a_kg_each(setup.file.terms, setup.system)


def _plan(plan):
    """With the bounds and the objective of its search, which count even where the best stays."""
    bounds = [
        (train.min_speed, train.slips, [machine.roles for machine in train.machines])
        for train in plan.trains
    ]
    weights = plan.islands[0].weights
    burnings = [x for own in burners(plan.vessel.system).values() for x in own.burnings]
    costs = [weights.burning(Consumption({x: 1.0}), eu_share=1) for x in burnings]
    return repr((planned_report(plan), bounds, costs, weights.shore, weights.running))
