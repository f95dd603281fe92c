"""Cutting some components out of a scenario. Each wire that is cut becomes an input."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ...components.contract import Component, HostBlock, Input, Table
from ...components.contract.declarations import Signal
from ...components.contract.units import convert
from ...components.series import Series
from ...solvers.graph.assembly import assemble
from ...solvers.graph.model import Array, Model, column
from ...solvers.graph.system import Name, System
from ...solvers.linear import evaluate
from ...solvers.stepping.orchestrator import Change
from .feeds import Override, Steps, Term


@dataclass
class Whole:
    """A scenario, assembled and at its start."""

    name: str
    title: str
    model: Model
    start: Array
    changes: Sequence[Change]
    recorded: Mapping[str, Name]
    duration: float
    interval: float
    tolerance: float

    @property
    def traced(self) -> list[str]:
        """The components that can be exported. A series goes with the input that it feeds."""
        components = self.model.system.components
        return [k for k, item in components.items() if not isinstance(item, HostBlock | Series)]

    @cached_property
    def _signals(self) -> dict[Name, float]:
        model = self.model
        values = evaluate(model, self.start, column(model.signals.values()))
        return dict(zip(model.signals, values.tolist(), strict=True))

    def unit(self, name: Name) -> str:
        declaration = self.model.system.declaration(name)
        assert isinstance(declaration, Signal | Input)
        return declaration.unit

    def starting_value(self, target: Name, sources: Sequence[Name] = ()) -> float:
        """Of an input, or of the share that some of its sources give it."""
        shares = [convert(self._signals[s], self.unit(s), self.unit(target)) for s in sources]
        return float(sum(shares)) if sources else self._signals[target]


@dataclass
class Inlet:
    """One input of the FMU."""

    target: Name
    held: Name
    """Where its value is kept."""
    sources: list[Name] = field(default_factory=list)
    """What fed it from outside the part."""
    number: int = 0
    """From 1, where a sum has an inlet for each of several sources."""
    planned: bool = False
    """Whether it follows the scenario until the host sets it."""


@dataclass
class Part:
    whole: Whole
    members: list[str]
    model: Model
    inlets: list[Inlet]

    def label(self, name: Name) -> str:
        return name[1] if self.members == [name[0]] else ".".join(name)


def cut(whole: Whole, members: Sequence[str], *, apart: bool = False) -> Part:
    """With `apart`, each outside source of a sum gets its own inlet, as masters cannot add."""
    source = whole.model.system
    kept = set(members)
    inputs = [
        (owner, part)
        for owner in members
        for part, declaration in source.components[owner].declarations.items()
        if isinstance(declaration, Input)
    ]
    feeding = {owner for target in inputs for owner, _ in source.sources.get(target, ())}
    kept |= {owner for owner in feeding if isinstance(source.components[owner], Series)}
    system = source.part([name for name in source.components if name in kept])
    feeds: dict[str, Component] = {}
    inlets = [i for target in inputs for i in _open(whole, system, feeds, target, apart)]
    system.components = feeds | system.components  # Scheduled changes come first in an instant.
    model = assemble(system)
    _copy_start(whole, model)
    sums = [total for total in model.totals if total.kind == "signal"]
    model.totals = sums + [total for total in model.totals if total.kind == "watch"]
    model.peaks, model.stored = {}, {}
    return Part(whole, list(members), model, inlets)


def _open(
    whole: Whole, system: System, feeds: dict[str, Component], target: Name, apart: bool
) -> list[Inlet]:
    """The inlets of one input. A feed's name holds a full stop, which no user's name can."""
    unit, stem = whole.unit(target), ".".join(target)
    inside = system.sources.get(target, [])
    outside = [s for s in whole.model.system.sources.get(target, ()) if s not in inside]
    steps = [(change.time, change.value) for change in whole.changes if change.target == target]
    start = whole.starting_value(target)
    if steps:
        feeds[f"{stem} steps"] = Steps(unit, start, steps)
        inside = [(f"{stem} steps", "value")]
    alone = len(inside) == 1 and not outside
    if steps or (alone and isinstance(system.components[inside[0][0]], Series)):
        feeds[stem] = Override(unit, start)
        system.sources |= {(stem, "planned"): inside, target: [(stem, "value")]}
        return [Inlet(target, (stem, "given"), planned=True)]
    if inside and not outside:
        return []
    groups = [[one] for one in outside] if apart and outside else [outside]
    if len(groups) == 1 and not inside:
        system.constants[target] = start
        return [Inlet(target, target, outside)]
    inlets = []
    for number, group in enumerate(groups, 1):
        name = f"{stem} {number}"
        feeds[name] = Term(unit, whole.starting_value(target, group))
        system.sources.setdefault(target, []).append((name, "value"))
        inlets.append(Inlet(target, (name, "given"), group, number if len(groups) > 1 else 0))
    return inlets


def _copy_start(whole: Whole, model: Model) -> None:
    """A table's header is left, as it holds the table's place in this model's own data."""
    found = whole.model.spans()
    for name, slots in model.spans().items():
        declaration = model.system.components[name[0]].declarations.get(name[1])
        if name in found and not isinstance(declaration, Table):
            model.start[slots] = whole.start[found[name]]
