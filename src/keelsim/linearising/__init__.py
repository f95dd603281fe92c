"""A scenario as a linear system about its start."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..components.contract import HostBlock, InputError
from ..components.contract.events import Trigger
from ..components.contract.units import conversion, si_unit
from ..loading import as_scenario
from ..scenarios.operations.scenario import Scenario, set_up
from ..solvers import linear
from ..solvers.graph.assembly import assemble
from ..solvers.graph.model import Array, Model
from ..solvers.graph.system import Name, System
from ..solvers.linear import sampled_linear
from ..solvers.steady.balance import balanced_start

_STEADY = 1e-5
"""Of a state's size, in a second."""


@dataclass
class Linearised:
    title: str
    model: linear.Linear
    states: list[str]
    inputs: dict[str, str]
    """Each with its SI unit, as the outputs."""
    outputs: dict[str, str]
    is_loop: bool
    notices: list[str]


def linearise(
    scenario: Scenario | str | Path,
    inputs: Sequence[str] = (),
    outputs: Sequence[str] = (),
    *,
    loop: str | None = None,
    sampled: bool = False,
    trust: bool = False,
) -> Any:
    """A python-control `StateSpace` about the scenario's start, in SI.

    It leads from `inputs` to `outputs`, or is the gain of the loop cut at the wired input `loop`.
    Sampled controllers hold their outputs; with `sampled` they act, and time is discrete.
    """
    import control

    scenario = as_scenario(scenario, trust)
    found = linearised(scenario, inputs, outputs, loop, sampled)
    for notice in found.notices:
        logging.getLogger("keelsim").warning(notice)
    labels = {
        kind: [name.replace(".", ":") for name in getattr(found, kind)]
        for kind in ("inputs", "outputs", "states")
    }
    model = found.model
    return control.ss(model.a, model.b, model.c, model.d, model.period, **labels)


def linearised(
    scenario: Scenario,
    inputs: Sequence[str],
    outputs: Sequence[str],
    loop: str | None,
    sampled: bool,
) -> Linearised:
    inputs, outputs = (
        list(dict.fromkeys([x] if isinstance(x, str) else x)) for x in (inputs, outputs)
    )
    if bool(inputs) != bool(outputs) or (loop and inputs):
        raise InputError(
            "these signals make no system", "name both inputs and outputs, or a loop alone"
        )
    setup, document, _ = set_up(scenario)
    notices = ["a ship's FMUs are replaced by their data sheets"] if setup.system.twin else []
    setup = setup.by_data_sheets()
    system = setup.system
    targets = [_input(system, dotted, wired=bool(loop)) for dotted in ([loop] if loop else inputs)]
    taps = {target: linear.tap(system, target) for target in dict.fromkeys(targets)}
    entries = [taps[target] for target in targets]
    exits = [(entries[0][0], "given")] if loop else [system.find(k, "signal") for k in outputs]
    with document.locating(), setup.placing():
        model = assemble(system)
        values = balanced_start(model) if setup.balanced else model.start.copy()
    for dotted, name in zip(outputs, exits, strict=False):
        if name not in model.signals:
            raise InputError(f"{dotted} is a running total", "choose its rate as the output")
    if loop:
        inputs = outputs = [loop]
        level = linear.evaluate(model, values, model.signals[exits[0]]).item()
        values[[model.slots[entries[0][0], part] for part in ("opened", "level")]] = 1, level

    if sampled:
        reader = targets[0][0] if loop else ""
        found, kinked = sampled_linear.sampled(model, values, entries, exits, reader)
        notices += [
            f"{name} is at a limit or a kink, so its slopes are the mean of both sides"
            for name in kinked
        ]
    else:
        found = linear.continuous(model, values, entries, exits)
    slots = found.slots.tolist()
    linear.require_finite(model, slots, found.a, found.b, found.c, found.d)
    held = _held(model, sampled)
    if inputs and not (len(found.a) or found.d.any()):
        raise _no_path(inputs, outputs, held, sampled)
    notices += [f"held, so that no loop closes through them: {', '.join(held)}"] if held else []
    notices += _drift_notices(model, values, slots, setup.balanced)

    (into, input_units), (out, output_units) = (_to_si(system, x) for x in (entries, exits))
    out = -out[:, None] if loop else out[:, None]
    found.b, found.c, found.d = found.b / into, found.c * out, found.d * out / into
    return Linearised(
        setup.title or scenario.name,
        found,
        linear.slot_names(model, slots),
        dict(zip(inputs, input_units, strict=True)),
        dict(zip(outputs, output_units, strict=True)),
        bool(loop),
        notices,
    )


def _input(system: System, dotted: str, wired: bool) -> Name:
    """`System.find` would suggest only inputs that have no wire."""
    unwired = System(system.components, aliases=system.aliases, redirected=system.redirected)
    name = unwired.find(dotted, "input")
    declaration: Any = system.declaration(name)
    if declaration.switch:
        raise InputError(f"{dotted} is a switch, which has no slope", "choose another input")
    if wired and name not in system.sources:
        raise InputError(f"no wire feeds {dotted}", "cut the loop at an input that is wired")
    return name


def _held(model: Model, sampled: bool) -> list[str]:
    samplers = [event.owner for event in model.events if event.trigger == Trigger.SAMPLE]
    hosted = [name for name, part in model.system.components.items() if isinstance(part, HostBlock)]
    return list(dict.fromkeys(hosted if sampled else samplers + hosted))


def _no_path(inputs: list[str], outputs: list[str], held: list[str], sampled: bool) -> InputError:
    cause = f"at the start, nothing leads from {', '.join(inputs)} to {', '.join(outputs)}"
    remedy = "choose signals of parts that are running, and not at a limit"
    if held:
        cause += f", with {', '.join(held)} held"
        remedy = remedy if sampled else f"ask for `sampled`, so that controllers act; or {remedy}"
    return InputError(cause, remedy)


def _drift_notices(model: Model, values: Array, slots: list[int], balanced: bool) -> list[str]:
    size = model.state_scales + np.abs(values[: model.size])
    drift = np.abs(linear.evaluate(model, values, model.rates)) / size
    moving = linear.slot_names(model, [k for k in slots if k < model.size and drift[k] > _STEADY])
    listed = ", ".join(moving[:5]) + ", …" * (len(moving) > 5)
    remedy = "" if balanced else "; `start: balance` finds a steady one"
    return [f"not steady at the start: {listed}{remedy}"] if moving else []


def _to_si(system: System, names: list[Name]) -> tuple[Array, list[str]]:
    declarations = [system.declaration(name) for name in names]
    factors = [conversion(d.unit, si_unit(d.unit))[0] for d in declarations]
    return np.array(factors), [si_unit(d.unit) for d in declarations]
