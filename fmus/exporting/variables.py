"""An FMU's variables: what the model description says of each, and where the C finds it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

import numpy as np

from ...components.contract import Accumulated, Curve, Discrete, Input, Parameter, State
from ...components.contract.declarations import Bounded, Signal
from ...components.contract.events import Trigger
from ...components.contract.ports import PortOutput
from ...solvers.graph.system import Name
from .part import Inlet, Part


class Access(IntEnum):
    SET_NEVER = 0
    SET_AT_START = 1
    SET_AS_STATE = 2
    SET_ALWAYS = 3


class Source(IntEnum):
    FROM_SLOT = 0
    FROM_ROW = 1
    FROM_RATES = 2
    FROM_GUARDS = 3
    FROM_TIME = 4
    FROM_INDEX = 5


@dataclass(eq=False)
class Variable:
    name: str
    unit: str
    doc: str
    causality: str
    variability: str
    source: Source
    index: float = 0
    start: float | None = None
    access: Access = Access.SET_NEVER
    slot: int = -1
    """Where it is set."""
    taken: int = -1
    """The slot that notes that the host has set it."""
    switch: bool = False
    bounds: Bounded | None = None
    nominal: float | None = None
    reset_by_event: bool = False
    state: "Variable | None" = None
    """What it is the rate of."""

    @property
    def limits(self) -> tuple[float, float]:
        """The least and the greatest value allowed."""
        low, high, bounds = [-math.inf], [math.inf], self.bounds
        if bounds:
            low += [] if bounds.at_least is None else [bounds.at_least]
            low += [] if bounds.above is None else [math.nextafter(bounds.above, math.inf)]
            high += [] if bounds.at_most is None else [bounds.at_most]
            high += [] if bounds.below is None else [math.nextafter(bounds.below, -math.inf)]
        return max(low), min(high)


@dataclass
class Listing:
    """The variables. The place of each in `variables` is its value reference."""

    part: Part
    settable: set[Name]
    variables: list[Variable] = field(default_factory=list)
    columns: list[Name] = field(default_factory=list)
    """The signals of the kernel's row."""
    inputs: dict[Name, Variable] = field(default_factory=dict)
    """By where each is held."""
    outputs: dict[Name, Variable] = field(default_factory=dict)

    def __post_init__(self) -> None:
        part, model = self.part, self.part.model
        self._slots = model.spans()
        sums = [(t.owner, t.name) for t in model.totals if t.kind == "signal"]
        self._sums = {name: len(model.start) + k for k, name in enumerate(sums)}
        self._events = [event for event in model.events if event.trigger != Trigger.BALANCE]
        self._reset = {k for event in self._events for reset in event.resets for k in reset.targets}
        self._further = self._further_names()
        self.variables.append(
            Variable("time", "s", "Time", "independent", "continuous", Source.FROM_TIME)
        )
        self.inputs = {inlet.held: self._input(inlet) for inlet in part.inlets}
        self.variables += self.inputs.values()
        for name in self._shown_signals():
            self.outputs[name] = self._output(name, part.label(name))
        self.variables += self.outputs.values()
        taken = {variable.name for variable in self.variables}
        for label, name in self._further.items():
            if label not in taken and name not in {inlet.target for inlet in part.inlets}:
                self.variables.append(self._reading(name, label))
        taken |= self._further.keys()
        for owner in part.members:
            self.variables += [v for v in self._parameters(owner) if v.name not in taken]
        self.variables += self._rates([*model.state_names, *sums])
        self.variables += self._indicators()

    def _further_names(self) -> dict[str, Name]:
        """The names by which a ship shows its parts' signals, such as `dg1.power`."""
        part = self.part
        if len(part.members) == 1:
            return {}
        system = part.whole.model.system
        own = system.names("output")
        names = {k: name for k, name in system.aliases.items() if k not in own}
        return {
            k: n for k, n in (names | dict(part.whole.recorded)).items() if n[0] in part.members
        }

    def _declaration(self, name: Name) -> Any:
        return self.part.model.system.declaration(name)

    def _doc(self, name: Name) -> str:
        port, _, rest = name[1].partition(".")
        declaration = self._declaration((name[0], port))
        return f"Field {rest} of the {declaration.type.name} port" if rest else str(declaration.doc)

    def _column(self, name: Name) -> int:
        if name not in self.columns:
            self.columns.append(name)
        return self.columns.index(name)

    def _input(self, inlet: Inlet) -> Variable:
        part, declaration = self.part, self._declaration(inlet.target)
        own = part.label(inlet.target)
        if self._further.get(own, inlet.target) != inlet.target:
            own += "_input"
        label = next((k for k, name in self._further.items() if name == inlet.target), own)
        slot = self._slots[inlet.held][0]
        # What a wire fed stays real, as the output at its other end is.
        switch = declaration.switch and not inlet.sources
        doc = self._doc(inlet.target)
        if inlet.planned:
            doc = f"{doc} (follows the scenario until it is set)".lstrip()
        elif inlet.held != inlet.target:
            doc = f"{doc} (the share of {', '.join('.'.join(s) for s in inlet.sources)})".lstrip()
        return Variable(
            f"{label}[{inlet.number}]" if inlet.number else label,
            declaration.unit,
            doc,
            "input",
            "discrete" if switch else "continuous",
            Source.FROM_ROW if inlet.planned else Source.FROM_SLOT,
            self._column(inlet.target) if inlet.planned else slot,
            start=float(part.model.start[slot]),
            access=Access.SET_ALWAYS,
            slot=slot,
            taken=self._slots[inlet.held[0], "taken"][0] if inlet.planned else -1,
            switch=switch,
            bounds=declaration if inlet.planned or inlet.held == inlet.target else None,
        )

    def _shown_signals(self) -> Iterator[Name]:
        """All but private vectors, and the fields of ports that are joined only inside."""
        part = self.part
        inside: set[Name] = set()
        outside: set[Name] = set()
        for target, sources in part.whole.model.system.sources.items():
            (inside if target[0] in part.members else outside).update(sources)
        hidden = inside - outside
        for owner in part.members:
            for key, item in part.model.system.components[owner].declarations.items():
                private = isinstance(item, Discrete) and item.size
                joined = isinstance(item, PortOutput) and (owner, key) in hidden
                if isinstance(item, Signal) and not private and not joined:
                    yield owner, key

    def _output(self, name: Name, label: str) -> Variable:
        """A state's start can be set."""
        variable, model = self._reading(name, label), self.part.model
        if variable.source == Source.FROM_SLOT:
            slot = variable.slot = int(variable.index)
            variable.start = 0.0 if name in self._sums else float(model.start[slot])
            discrete = variable.variability == "discrete"
            variable.access = Access.SET_AT_START if discrete else Access.SET_AS_STATE
            variable.nominal = float(model.state_scales[slot]) if slot < model.size else None
            variable.reset_by_event = slot < model.size and slot in self._reset
        return variable

    def _reading(self, name: Name, label: str) -> Variable:
        declaration = self._declaration(name)
        if isinstance(declaration, State | Discrete):
            source, index = Source.FROM_SLOT, self._slots[name][0]
        elif isinstance(declaration, Accumulated):
            source, index = Source.FROM_SLOT, self._sums[name]
        else:
            source, index = Source.FROM_ROW, self._column(name)
        variability = "discrete" if isinstance(declaration, Discrete) else "continuous"
        assert isinstance(declaration, Signal | Input)
        doc = self._doc(name)
        return Variable(label, declaration.unit, doc, "output", variability, source, index)

    def _parameters(self, owner: str) -> Iterator[Variable]:
        """A matrix has a variable for each element, and a curve for each x and y."""
        component, start = self.part.model.system.components[owner], self.part.model.start
        for key, setting in component.declarations.items():
            name = owner, key
            if not isinstance(setting, Parameter | Curve) or name not in self._slots:
                continue
            shape = np.shape(component.values[key])
            places = np.reshape(self._slots[name], shape, order="F")
            for where, slot in np.ndenumerate(places):
                label, unit, free = self.part.label(name), setting.unit, name in self.settable
                if isinstance(setting, Curve):
                    label += f".{'xy'[where[1]]}[{where[0] + 1}]"
                    unit, free = (unit, free) if where[1] else (setting.over, False)
                elif where:
                    label += f"[{','.join(str(k + 1) for k in where)}]"
                value = float(start[slot])
                if free:
                    yield Variable(
                        label, unit, setting.doc, "parameter", "fixed", Source.FROM_SLOT, int(slot),
                        value, Access.SET_AT_START, int(slot), bounds=setting,
                    )  # fmt: skip
                else:
                    doc = f"{setting.doc} (fixed at export)".lstrip()
                    yield Variable(
                        label, unit, doc, "local", "constant", Source.FROM_INDEX, value, value
                    )

    def _rates(self, names: list[Name]) -> Iterator[Variable]:
        for k, name in enumerate(names):
            state = self.outputs[name]
            yield Variable(
                f"der({state.name})", f"{state.unit}/s", f"Rate of {state.name}",
                "local", "continuous", Source.FROM_RATES, k, state=state,
            )  # fmt: skip

    def _indicators(self) -> Iterator[Variable]:
        guards = [
            (k, event)
            for k, event in enumerate(self._events)
            if event.trigger not in (Trigger.TIMER, Trigger.SAMPLE)
        ]
        for number, (k, event) in enumerate(guards, 1):
            doc = (
                f"Negative while this is due: {event.owner}: {event.message or 'a change of mode'}"
            )
            yield Variable(
                f"event_indicator[{number}]", "1", doc, "local", "continuous", Source.FROM_GUARDS, k
            )
