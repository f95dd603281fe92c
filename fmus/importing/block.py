"""An FMU as a component."""

import shutil
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from ...components.contract import Discrete, Input, InputError
from ...components.contract.declarations import Declaration
from ...components.contract.host import Coupled, Session
from ...components.contract.units import conversion, given_unit, is_known, si_unit
from ...solvers.graph.model import Array
from ...solvers.stepping.scratch import scratch_folder
from .binaries import built_library, c_sources, held_libraries, shortcut_library
from .description import Description, Variable
from .isolation import IsolatedSession
from .opening import open_here
from .plan import CO_SIMULATION, Batch, DoesNotLoad, Plan
from .printing import prints_to_stderr
from .units import as_difference
from .values import Values, batch_type

USUAL_TOLERANCE = 1e-7

_Groups = dict[tuple[str, bool, bool], list[Variable]]
"""Variables by their type, by whether they are continuous, and by whether they are fixed."""

_used_here: set[str] = set()
"""The FMUs that allow one instance in a process, and have had it."""


@dataclass
class Options:
    """The keys of an FMU in a scenario, in SI."""

    step: float | None = None
    """Where it is `chosen`, the longest."""
    chosen: bool = False
    kind: str | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    expose: list[str] = field(default_factory=list)
    wired_parameters: list[str] = field(default_factory=list)
    isolate: bool = False
    timeout: float = 60.0
    start_time: float = 0.0
    settle: bool = False
    may_end: bool = False
    tolerance: float | None = None


def signal_name(name: str) -> str:
    """An FMU's name as a signal's: a slash would part it in the result, and an arrow in a wire."""
    return name.replace("/", "_").replace("->", "_")


def choose_kind(description: Description, wanted: str | None) -> str:
    kinds = list(description.interfaces)
    if not kinds:
        offered = "Model Exchange" if description.version == 1 else "Scheduled Execution"
        raise InputError(
            f"{description.source} offers only FMI {description.version} {offered}",
            "ask its maker for Co-Simulation, or for Model Exchange in FMI 2 or 3",
        )
    if wanted and wanted not in kinds:
        raise InputError(
            f"{description.source} does not offer {wanted}", f"use {kinds[0]}", ("kind",)
        )
    return wanted or kinds[0]


class Fmu(Coupled, listed=False):
    """An FMU: FMI 1 Co-Simulation, or FMI 2 or 3 in either kind.

    Its inputs and outputs are the component's, and its outputs hold between exchanges.
    """

    def __init__(self, name: str, description: Description, options: Options) -> None:
        self._name, self._description, self._options = name, description, options
        self._kind = kind = choose_kind(description, options.kind)
        self._interface = description.interfaces[kind]
        self._variables = dict(description.variables)
        self._values = Values(self._variables, {})
        self._state_units()
        self._values = Values(self._variables, options.parameters)
        self._inputs, self._outputs = self._offered()
        super().__init__()
        self._check_clock()
        self._members = held_libraries(description, kind)
        if not self._members:
            built_library(description, kind)
        self.period = options.step or description.suggested_step
        if not self.period:
            raise InputError("the FMU suggests no step", "add one, like `step: 10 ms`")
        self.variable_step, self.start_time = self._interface.variable_step, options.start_time
        self.chosen, self.has_solver = options.chosen, kind == CO_SIMULATION
        self.longest_period = self.period
        if self.has_solver:
            rigid = None if self.variable_step else description.suggested_step
            self.least_period = description.internal_step or rigid or 0.0
        self.tolerance = options.tolerance or (0.0 if self.has_solver else USUAL_TOLERANCE)
        self.settles, self.may_end = options.settle, options.may_end
        self.facts = {
            "model": description.model.modelName,
            "fmi": description.version,
            "kind": kind,
        }
        self._note_doubts()

    def extra_declarations(self) -> dict[str, Declaration]:
        declarations: dict[str, Declaration] = {}
        for variable, is_input in (
            *((variable, True) for group in self._inputs.values() for variable in group),
            *((variable, False) for group in self._outputs.values() for variable in group),
        ):
            names = map(signal_name, self._values.names(variable))
            for name, start in zip(names, self._values.of(variable), strict=True):
                while name in declarations:
                    name += "_"
                text, switch = (variable.unit, variable.description), variable.type == "Boolean"
                declarations[name] = (
                    Input(*text, default=start, switch=switch)
                    if is_input
                    else Discrete(*text, initial=start)
                )
                if variable.real and variable.variability == "continuous":
                    self.smooth.add(name)
        for variable in self._variables.values():
            for name in self._values.names(variable) if variable.same_as else ():
                own = signal_name(self._values.own_name(name))
                if isinstance(declarations.get(own), Input):
                    self.aliases[signal_name(name)] = own
        return declarations

    def open(self, inputs: Array, outputs: Array, longest: float) -> Session:
        """Each instance has its own copy of the files, so that none shares a library's globals."""
        description, options = self._description, self._options
        isolated = options.isolate or description.model.guid in _used_here
        if self._interface.one_instance and not isolated:
            _used_here.add(description.model.guid)
        self.facts["isolated"] = isolated
        with ExitStack() as stack:
            folder = Path(stack.enter_context(scratch_folder()))
            description.archive.unpack(folder)
            if not isolated:
                stack.enter_context(prints_to_stderr())

            def opened(library: Path) -> Session:
                plan = self._plan(folder, library, longest)
                if isolated:
                    return IsolatedSession(plan, inputs, outputs, options.timeout)
                return open_here(plan, inputs, outputs)

            session = self._first_that_loads(folder, opened)
            stack.callback(session.close)
            session.close = stack.pop_all().close  # type: ignore[method-assign]
            return session

    def _first_that_loads(self, folder: Path, opened: Callable[[Path], Session]) -> Session:
        """Try the libraries that the FMU holds, and then one built from its sources."""
        refusals = []
        for member in self._members:
            try:
                return opened(folder / member)
            except DoesNotLoad as error:
                refusals.append(error)
        if refusals and not c_sources(self._description):
            raise refusals[0]
        try:
            built = built_library(self._description, self._kind)
        except InputError as error:
            causes = *map(str, refusals), error.problems[0].cause
            raise DoesNotLoad("; ".join(causes)) from None
        return opened(Path(shutil.copy(built, folder)))

    def _plan(self, folder: Path, library: Path, longest: float) -> Plan:
        description, model = self._description, self._description.model
        inputs, outputs = (
            [
                Batch(
                    kind,
                    tuple(variable.reference for variable in group),
                    size,
                    continuous,
                    early=sum(variable.known_at_start for variable in group),
                    fixed=fixed,
                )
                for (kind, continuous, fixed), group in side.items()
                if (size := sum(len(self._values.names(variable)) for variable in group))
            ]
            for side in (self._inputs, self._outputs)
        )
        return Plan(
            version=description.version,
            kind=self._kind,
            identifier=self._interface.identifier,
            token=model.guid or "",
            name=self._name,
            folder=str(folder),
            library=str(library),
            shortcut=shortcut_library(),
            structure=self._values.settings(description.version, structural=True),
            starts=self._values.settings(description.version, structural=False),
            inputs=inputs,
            outputs=outputs,
            start_time=self.start_time,
            stop_time=self.start_time + longest + self.period,
            states=model.numberOfContinuousStates,
            indicators=model.numberOfEventIndicators,
            tolerance=self.tolerance,
            joint=self.joint,
        )

    def _state_units(self) -> None:
        for name, text in self._options.units.items():
            try:
                variable, unit = self._values.find(name), given_unit(text)
                unit = as_difference(unit) if variable.relative else unit
                own = variable.same_as or variable.name
                for other in self._variables.values():
                    if own in (other.name, other.same_as):
                        self._variables[other.name] = replace(other, unit=unit)
            except InputError as error:
                raise error.under("units", name) from None

    def _offered(self) -> tuple[_Groups, _Groups]:
        """The inputs and the outputs, each grouped as one call sets or gets them."""
        shown = self._exposed() | {
            name for name, v in self._variables.items() if v.causality in ("input", "output")
        }
        wired = self._wired_parameters()
        taken = wired | {
            variable.same_as or name
            for name, variable in self._variables.items()
            if name in shown and variable.changeable
        }
        inputs: _Groups = defaultdict(list)
        outputs: _Groups = defaultdict(list)
        for name, variable in self._variables.items():
            kind = batch_type(variable, self._description.version)
            if variable.numeric and name in taken:
                smooth = variable.real and variable.variability == "continuous"
                inputs[kind, smooth, not variable.changeable].append(variable)
            elif variable.numeric and name in shown and not variable.changeable:
                outputs[kind, False, False].append(variable)
        for group in outputs.values():
            group.sort(key=lambda variable: not variable.known_at_start)
        return inputs, outputs

    def _exposed(self) -> set[str]:
        exposed = set()
        for position, pattern in enumerate(self._options.expose):
            try:
                wild = "*" in pattern and [k for k in self._variables if fnmatchcase(k, pattern)]
                exposed.update(wild or [self._values.find(pattern).name])
            except InputError as error:
                raise error.under("expose", position) from None
        return exposed

    def _wired_parameters(self) -> set[str]:
        wired = set()
        for position, name in enumerate(self._options.wired_parameters):
            try:
                variable = self._values.find(self._values.own_name(name))
                if variable.causality != "parameter" or not variable.numeric:
                    cause = f"'{name}' is no parameter that a wire can set"
                    raise InputError(cause, "give its value under `parameters`, or remove it")
            except InputError as error:
                raise error.under("wired_parameters", position) from None
            wired.add(variable.name)
        return wired

    def _check_clock(self) -> None:
        for name, variable in self._variables.items():
            unit = variable.unit
            timed = variable.causality == "independent" and is_known(unit) and si_unit(unit) == "s"
            if timed and conversion(unit, "s") != (1, 0):
                raise InputError(
                    f"{self._description.source} counts its time, '{name}', in {unit}",
                    "ask its maker for an FMU that counts in seconds",
                )

    def _note_doubts(self) -> None:
        description = self._description
        if findings := description.findings:
            others = f" (and {len(findings) - 1} more)" if len(findings) > 1 else ""
            self.notices.append(
                f"fails validation, and was run all the same: {findings[0]}{others}"
            )
        if self._interface.needs_tool:
            self.notices.append("needs the tool that made it, or another, on this machine")
        inner = description.internal_step
        if inner and self._kind == CO_SIMULATION and not self.chosen:
            ratio = self.period / inner
            if abs(ratio - round(ratio)) > 1e-6:
                self.notices.append(f"its step is no multiple of its own inner step, {inner:g} s")
