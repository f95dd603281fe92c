"""A simulation unit: a part as C sources, a resource file and variables, for either version.

- In Co-Simulation it runs the `native` solver, at the host's tolerance or else the scenario's.
  Steps may have any length. Inputs are held over a step, and events and samples happen at their own
  times within it.
- In Model Exchange, samples and timers are time events, and thresholds are state events.
- At the end of a voyage it asks the host to terminate. In FMI 3 it returns early from that step, if
  the host allows it.
- Leaving a model's range gives one warning in the log. The call returns OK, as OMSimulator stops at
  a warning. A failure is an error that names the time and the component.
- It offers reset, saving and serialising states, directional derivatives by states and inputs, and
  any number of instances. A serialised state fits only the same export.
- It does not offer input and output derivatives, nor FMI 3's event mode in Co-Simulation, clocks or
  adjoint derivatives.

Its C99 sources define `FMI2_FUNCTION_PREFIX` or `FMI3_FUNCTION_PREFIX`, and their other symbols
begin with the model's name too, so one program can link several FMUs. The binaries have no prefix,
and on Linux need only libc and libm. Wind and waves each add 8 MB of tables.
"""

import hashlib
import uuid
from collections import defaultdict
from functools import cached_property
from pathlib import Path

import casadi

from ...components.contract import HostBlock
from ...components.contract.maths import NEVER, Value
from ...solvers.codegen.c_source import definitions, generate, kernel_sources
from ...solvers.graph.model import column
from ...solvers.graph.program import Program
from ...solvers.graph.routine import Routine
from ...solvers.graph.system import Name
from ...solvers.graph.wiring import dependencies
from .parameters import settable_parameters
from .part import Part
from .resource import resource_file
from .variables import Access, Listing, Source, Variable

WRAPPER = Path(__file__).with_name("c")
_TIME = -1
"""Stands for time among slots."""


class Unit:
    def __init__(self, part: Part, name: str) -> None:
        self.part, self.name = part, name
        model = self.model = part.model
        self._sum_rates = [total.rate for total in model.totals if total.kind == "signal"]
        self._rates = column([model.rates, *self._sum_rates])
        self._followed, free = self._follow()
        self.listing = Listing(part, free & self._used())
        self.variables = self.listing.variables
        self.program = Program(model, self.listing.columns)
        self._row = column(model.signals[name] for name in self.listing.columns)

    def _follow(self) -> tuple[Value, set[Name]]:
        """The held values once the derived ones have followed; and what may be set."""
        model = self.model
        held, free = casadi.SX(model.held), set[Name]()
        for owner in self.part.members:
            found = settable_parameters(model.system.components[owner])
            free |= {(owner, name) for name in found.settable}
            arguments = [model.held[model.slots[owner, k] - model.size] for k in found.arguments]
            results = casadi.SX(found.formulas(column(arguments)))
            for k, name in enumerate(found.followers):
                if (owner, name) in model.slots:
                    held[model.slots[owner, name] - model.size] = results[k]
        return held, free

    def _used(self) -> set[Name]:
        """The held values that make a difference to the run."""
        model = self.model
        events = Program(model, []).events
        everything = [
            self._rates, model.fetch_indices, *model.signals.values(),
            *(total.rate for total in model.totals), *(event.argument for event in events),
            *(value for e in events for r in e.resets for value in (r.values, r.done)),
        ]  # fmt: skip
        (direct,) = dependencies(casadi.sum1(column(everything)), model.held)
        feeders = dependencies(self._followed, model.held)
        slots = {model.size + j for k in direct for j in feeders[k]}
        return {name for name, places in model.spans().items() if slots.intersection(places)}

    @property
    def summary(self) -> str:
        """One line that says what it is."""
        members, whole = self.part.members, self.part.whole
        if len(members) == 1:
            return (self.model.system.components[members[0]].__doc__ or "").partition("\n")[0]
        return whole.title if members == whole.traced else ", ".join(members)

    @property
    def notices(self) -> list[str]:
        """What the user of this FMU may not expect."""
        components = self.part.whole.model.system.components
        planned, hosted = [], defaultdict(list)
        for inlet in self.part.inlets:
            name = self.listing.inputs[inlet.held].name
            planned += [name] if inlet.planned else []
            for owner, _ in inlet.sources:
                if isinstance(components[owner], HostBlock):
                    hosted[owner].append(name)
        notices = [
            f"{owner} cannot be compiled, so the host must give {', '.join(names)}"
            for owner, names in hosted.items()
        ]
        if planned:
            notices.append(
                f"until the host sets them, these follow the scenario: {', '.join(planned)}"
            )
        return notices

    def having(self, source: Source) -> list[Variable]:
        return [variable for variable in self.variables if variable.source == source]

    @cached_property
    def knowns(self) -> dict[Variable, list[Variable]]:
        """For each variable that is worked out, those that occur in its equation."""
        model = self.model
        guards = column(event.argument for event in self.program.events)
        symbols = casadi.vertcat(model.states, model.held, model.time, model.fetched)
        # What each symbol stands for: itself, what it is derived from, or where it is looked up.
        roots = [{k} for k in range(model.size)]
        roots += [{model.size + k for k in ks} for ks in dependencies(self._followed, model.held)]
        roots.append({_TIME})
        for reads, size in zip(
            dependencies(model.fetch_indices, symbols), model.fetch_sizes, strict=True
        ):
            roots += [set().union(*(roots[k] for k in reads))] * size
        found = {
            source: [set().union(*(roots[k] for k in ks)) for ks in dependencies(values, symbols)]
            for source, values in (
                (Source.FROM_ROW, self._row),
                (Source.FROM_RATES, self._rates),
                (Source.FROM_GUARDS, guards),
            )
        }
        places = {v.slot: k for k, v in enumerate(self.variables) if v.slot >= 0} | {_TIME: 0}
        knowns = {}
        for variable in self.variables:
            if variable.source in found:
                slots = found[variable.source][int(variable.index)]
            else:
                slots = {int(variable.index)} if variable.source == Source.FROM_SLOT else set()
            references = sorted(places[slot] for slot in slots if slot in places)
            knowns[variable] = [self.variables[k] for k in references]
        return knowns

    def _slopes(self) -> Routine:
        """Forward derivatives, with a seed for each slot after the held values."""
        model = self.model
        seeds = casadi.SX.sym("seed", len(model.start) + len(self._sum_rates))
        values = casadi.vertcat(model.states, model.held)
        slots = [*range(model.size), *(v.slot for v in self.listing.inputs.values())]
        slopes = column([self._rates, self._row])
        if slots and slopes.numel():
            by, along = (column(vector[k] for k in slots) for vector in (values, seeds))
            slopes = casadi.jtimes(slopes, by, along)
        else:
            slopes *= 0
        return Routine(model, slopes, casadi.vertcat(model.held, seeds))

    @cached_property
    def _sources_and_structure(self) -> tuple[dict[str, str], int]:
        follow = Routine(self.model, self._followed)
        files = kernel_sources() | generate(self.program, slopes=self._slopes(), follow=follow)
        del files["machine.c"], files["registers.c"]
        files |= {path.name: path.read_text("utf-8") for path in sorted(WRAPPER.glob("*.[ch]"))}
        constants = {
            "IN_FMU": 1,
            "NEVER": NEVER,
            "SUMS": len(self._sum_rates),
            "INDICATORS": len(self.having(Source.FROM_GUARDS)),
            **{member.name: member.value for member in [*Access, *Source]},
        }
        files["constants.h"] += definitions(constants)
        digest = hashlib.sha256("".join(files.values()).encode()).hexdigest()[:16]
        files["constants.h"] += definitions({"STRUCTURE": f"0x{digest}u"})
        return files, int(digest, 16)

    def sources(self, version: int) -> dict[str, str]:
        other = f"fmi{5 - version}.c"
        return {k: text for k, text in self._sources_and_structure[0].items() if k != other}

    @cached_property
    def token(self) -> str:
        """Equal for two exports only if they are the same model."""
        content = hashlib.sha256(self._resource("")).digest()
        return f"{{{uuid.UUID(bytes=content[:16], version=4)}}}"

    @cached_property
    def resource(self) -> bytes:
        return self._resource(self.token)

    def _resource(self, token: str) -> bytes:
        structure = self._sources_and_structure[1]
        return resource_file(self.part, self.program, self.variables, structure, token)
