"""Assembly: trace each component, and join the traces into one model."""

from collections.abc import Callable, Iterator
from typing import Any

import casadi
import numpy as np

from ...components.contract import Accumulated, Input, InputError, Peak, State, Table
from ...components.contract.declarations import Signal
from ...components.contract.errors import Problem
from ...components.contract.events import Trigger
from ...components.contract.maths import Value, maximum
from ...components.contract.quick_operators import as_symbol, quick_operators
from ...components.contract.tracing import held_values, trace
from ...components.contract.units import convert, customary
from ...components.contract.variables import Trace
from .hubs import choose_hubs
from .model import Model, ModelEvent, Reset, Total, column
from .system import Name, System
from .wiring import dependencies, evaluation_order, in_signal_flow, substitute

_NO_NUMBERS: dict[str, Any] = dict.fromkeys(("state_scales", "start", "data"))


@quick_operators()
def assemble(
    system: System, traced_as: Callable[[str], Trace] | None = None, time: Value = None
) -> Model:
    """`traced_as` may give each component's equations by its name, in terms of `time`.

    The model is then a graph alone, which `numbers_of` must complete.
    """
    time = casadi.SX.sym("t") if time is None else time
    traces = {
        name: traced_as(name) if traced_as else trace(component, time)
        for name, component in system.components.items()
    }
    states = [name for name, _ in _declared(system, State)]
    held = [(owner, part) for owner, traced in traces.items() for part in traced.held]
    held += [name for name, _ in _declared(system, Input) if name not in system.sources]

    def symbol(name: Name) -> Value:
        return traces[name[0]].symbols[name[1]]

    slots, size = {}, 0
    for name in [*states, *held]:
        slots[name], size = size, size + symbol(name).numel()
    rates = column(traces[owner].rates[part] for owner, part in states)
    model = Model(
        system=system,
        time=time,
        states=column(map(symbol, states)),
        held=column(k if k.is_column() else casadi.vec(k) for k in map(symbol, held)),
        fetched=None,
        fetch_indices=None,
        fetch_sizes=[],
        fetch_needs=[],
        state_names=states,
        solved=np.array([d.start == "solved" for _, d in _declared(system, State)], dtype=bool),
        slots=slots,
        **(_NO_NUMBERS if traced_as else numbers_of(system, slots)),
        rates=rates,
        torn_balance=column(traces[o].conditions.get(k, traces[o].rates[k]) for o, k in states),
        hubs=None,
        hub_values=None,
        torn_rates=rates,
        closed_hubs=None,
        signals={
            name: signal
            for name, declaration in _declared(system, Signal | Input)
            if not isinstance(declaration, Accumulated)
            and (signal := _signal(traces, name)).is_scalar()
        },
        totals=list(_totals(system, traces)),
        peaks={
            name: _signal(traces, name) * (-1 if peak.least else 1)
            for name, peak in _declared(system, Peak)
        },
        stored={owner: t.account.stored for owner, t in traces.items() if t.account},
        events=list(_events(traces, slots)),
        read={owner: sorted(traced.read) for owner, traced in traces.items()},
    )
    model.note_readings()
    _substitute_wires(model, traces)
    _order_controllers(model)
    return model


def _declared(system: System, kind: Any) -> Iterator[tuple[Name, Any]]:
    for owner, component in system.components.items():
        for part, declaration in component.declarations.items():
            if isinstance(declaration, kind):
                yield (owner, part), declaration


def _attribute(system: System, name: Name, attribute: str) -> float:
    value = getattr(system.declaration(name), attribute)
    return float(system.components[name[0]].values[value] if isinstance(value, str) else value)


def _signal(traces: dict[str, Trace], name: Name) -> Value:
    owner, part = name
    return traces[owner].outputs.get(part, traces[owner].symbols.get(part))


def numbers_of(system: System, slots: dict[Name, int]) -> dict[str, Any]:
    """The fields of a model that are no structure. What no declaration fills starts at zero."""
    states = [name for name, _ in _declared(system, State)]
    values: dict[Name, Any] = {
        name: system.initial.get(name, _attribute(system, name, "initial")) for name in states
    }
    for owner, component in system.components.items():
        values |= {(owner, part): value for part, value in held_values(component).items()}
    blocks, offsets = [np.zeros(1)], {}
    for (owner, part), _ in _declared(system, Table):
        if (table := system.components[owner].values.get(part)) is not None:
            if id(table) not in offsets:
                offsets[id(table)] = sum(map(len, blocks))
                blocks.append(table.data)
            values[owner, part][0] = offsets[id(table)]
    values |= _unwired_inputs(system)
    start = (np.asarray(values.get(name, 0), float).ravel("F") for name in slots)
    return {
        "state_scales": np.array([abs(_attribute(system, name, "scale")) for name in states]),
        "start": np.concatenate([np.zeros(0), *start]),
        "data": np.concatenate(blocks),
    }


def _unwired_inputs(system: System) -> dict[Name, Any]:
    values, problems = {}, {}
    for (owner, part), declaration in _declared(system, Input):
        if (owner, part) in system.sources:
            continue
        values[owner, part] = system.constants.get((owner, part), declaration.default)
        if values[owner, part] is None:
            dotted = f"{owner}.{part.partition('.')[0]}"
            value = f", or give it under `inputs`, in {customary(declaration.unit)}"
            remedy = "wire it under `connect`" + ("" if "." in part else value)
            problems[dotted] = Problem(f"nothing feeds {dotted}", remedy, ("components", owner))
    if problems:
        raise InputError.of(problems.values())
    return values


def _totals(system: System, traces: dict[str, Trace]) -> Iterator[Total]:
    for (owner, part), _ in _declared(system, Accumulated):
        yield Total(owner, "signal", part, traces[owner].rates[part])
    supplied, taken_in = 0, {}
    internal = {
        (owner, name.partition(".")[0])
        for (owner, name), sources in system.sources.items()
        if any(traces[source].account for source, _ in sources)
    }
    for owner, traced in traces.items():
        if account := traced.account:
            yield Total(owner, "lost", "", account.lost)
            flows = [*account.into.items(), *((k, -p) for k, p in account.out.items())]
            for part, flow in flows:
                yield Total(owner, "flow" if (owner, part) in internal else "boundary", part, flow)
                supplied += 0 if (owner, part) in internal else maximum(flow, 0)
            taken_in[owner] = sum(maximum(flow, 0) for _, flow in flows)
    yield Total("", "supplied", "", supplied)
    for owner, traced in traces.items():
        for message, outside in traced.watches.items():
            yield Total(owner, "watch", message, outside)
            yield Total(owner, "touched", message, outside * taken_in.get(owner, supplied))


def _events(traces: dict[str, Trace], slots: dict[Name, int]) -> Iterator[ModelEvent]:
    for owner, traced in traces.items():
        for event in traced.events:
            resets = []
            for action in event.actions:
                targets: list[int] = []
                values = []
                for part, value in action.resets.items():
                    size = traced.symbols[part].numel()
                    targets += range(slots[owner, part], slots[owner, part] + size)
                    value = as_symbol(value)
                    values.append(value if value.numel() == size else value + casadi.SX.zeros(size))
                resets.append(Reset(targets, column(values), action.done))
            yield ModelEvent(owner, event.trigger, event.argument, event.message, resets)


def _wire_value(system: System, traces: dict[str, Trace], target: Name) -> Value:
    terms, wanted = [], system.declaration(target)
    for source in system.sources[target]:
        given = system.declaration(source)
        if isinstance(given, Accumulated):
            raise InputError(
                f"{'.'.join(source)} is a running total, which cannot feed {'.'.join(target)}",
                "wire its rate instead",
            )
        assert isinstance(given, Signal | Input)
        assert isinstance(wanted, Input)
        value = _signal(traces, source)
        terms.append(
            value if given.unit == wanted.unit else convert(value, given.unit, wanted.unit)
        )
    return as_symbol(sum(terms[1:], terms[0]) if terms else 0)


def _substitute_wires(model: Model, traces: dict[str, Trace]) -> None:
    """Remove the wired inputs from every expression of the model."""
    system = model.system
    wires = list(system.sources)
    fetches = [(owner, *fetch) for owner, traced in traces.items() for fetch in traced.fetches]
    symbols = [traces[owner].symbols[part] for owner, part in wires] + [f[2] for f in fetches]
    values = [_wire_value(system, traces, name) for name in wires] + [f[1] for f in fetches]
    labels = [".".join(name) for name in wires] + [f"a table of {f[0]}" for f in fetches]
    try:
        needs = evaluation_order(labels, symbols, values)
    except InputError as error:
        raise error.under("connect") from None
    wired = [k for k in needs if k < len(wires)]
    read = [k for k in needs if k >= len(wires)]
    ends, given = [symbols[k] for k in wired], [values[k] for k in wired]
    signals = [
        (*system.sources[wires[k]], getattr(system.declaration(wires[k]), "unit", ""))
        for k in wired
    ]
    _tear(model, ends, given, signals)
    model.fetched = column(symbols[k] for k in read)
    model.fetch_indices = column(values[k] for k in read)
    model.fetch_sizes = [symbols[k].numel() for k in read]
    behind = {k: {number} for number, k in enumerate(read)}
    for k, needed in needs.items():
        earlier = set[int]().union(*(behind[j] for j in needed))
        if k in behind:
            model.fetch_needs.append(sorted(earlier))
        else:
            behind[k] = earlier

    places: list[tuple[Any, Any]] = [
        *((vars(model), key) for key in ("rates", "closed_hubs", "fetch_indices")),
        *((group, key) for group in (model.signals, model.peaks, model.stored) for key in group),
        *((vars(total), "rate") for total in model.totals),
        *((vars(event), "argument") for event in model.events),
        *((vars(r), key) for e in model.events for r in e.resets for key in ("values", "done")),
    ]
    closed = substitute(ends, given, [group[key] for group, key in places])
    for (group, key), expression in zip(places, closed, strict=True):
        group[key] = expression


def _tear(model: Model, symbols: list[Value], values: list[Value], signals: list[Any]) -> None:
    """Make the torn expressions, from which every wire but the hubs is removed."""
    torn = [model.rates, model.torn_balance]
    chosen = choose_hubs(model.states, column(torn), symbols, values, signals)
    hubs = [k for k, hub in enumerate(chosen) if hub == k]
    plain = {
        k: values[k] if hub is None else symbols[hub] for k, hub in enumerate(chosen) if hub != k
    }
    model.hubs = model.closed_hubs = column(symbols[k] for k in hubs)
    model.torn_rates, model.torn_balance, model.hub_values = substitute(
        [symbols[k] for k in plain], list(plain.values()), [*torn, column(values[k] for k in hubs)]
    )


def _order_controllers(model: Model) -> None:
    """Sampled controllers run in the order of signal flow; in a loop, as they are listed."""
    waiting = [event for event in model.events if event.trigger == Trigger.SAMPLE]
    model.events = [event for event in model.events if event.trigger != Trigger.SAMPLE]
    everything = casadi.vertcat(model.states, model.held)
    writes = [{slot for reset in event.resets for slot in reset.targets} for event in waiting]
    sums = column(casadi.sum1(column(reset.values for reset in e.resets)) for e in waiting)
    feeders = {
        k: {other for other, written in enumerate(writes) if read & written}
        for k, read in enumerate(dependencies(sums, everything))
    }
    model.events += [waiting[k] for k in in_signal_flow(feeders)]
