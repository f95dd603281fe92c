"""A system: named components, the wires between them, and the values of what is not wired."""

from dataclasses import dataclass, field

from ...components.contract import Component, Input, InputError, Port
from ...components.contract.declarations import Declaration, Discrete, Signal, State
from ...components.contract.errors import suggest
from ...components.contract.host import Coupled
from ...components.contract.units import UNSTATED, conversion, is_known

Name = tuple[str, str]
"""A component's name, and the name of something that it declares."""

_KINDS: dict[str, type | tuple[type, ...]] = {
    "input": Input,
    "output": Signal,
    "state": State,
    "port": Port,
    "output or port": (Signal, Port),
    "input or port": (Input, Port),
    "signal": (Signal, Input),
}


@dataclass
class System:
    components: dict[str, Component] = field(default_factory=dict)
    sources: dict[Name, list[Name]] = field(default_factory=dict)
    """For each wired input, the signals that feed it."""
    constants: dict[Name, float] = field(default_factory=dict)
    initial: dict[Name, float] = field(default_factory=dict)
    aliases: dict[str, Name] = field(default_factory=dict)
    """Further dotted names, by which a unit such as a genset shows its parts' signals."""
    redirected: dict[Name, Name] = field(default_factory=dict)
    """Outputs whose names now stand for those of an FMU."""
    left_out: dict[str, str] = field(default_factory=dict)
    """The names of units that have no components here, each with the reason."""
    lacking: dict[str, tuple[str, str]] = field(default_factory=dict)
    """Dotted names that a user may well expect, each with why it is not there and the remedy."""
    master: str = "gauss-seidel"
    """The method by which its coupled blocks are stepped."""
    twin: "System | None" = None
    """Where FMUs are the models of a ship's units: the same ship, built by its data sheets."""
    seeds: dict[Name, Name] = field(default_factory=dict)
    """For outputs of those FMUs, the twin's signals that they stand for."""

    @property
    def by_data_sheets(self) -> "System":
        """The system that has a steady model of every part."""
        return self.twin or self

    def add(self, name: str, component: Component) -> None:
        if name in self.components:
            raise InputError(f"the name '{name}' is used twice", "give each part its own name")
        self.components[name] = component

    def part(self, names: list[str]) -> "System":
        """Those of the named components that exist, with only the wires between them."""
        kept = {name: self.components[name] for name in names if name in self.components}
        fed = (pair for pair in self.sources.items() if pair[0][0] in kept)
        inside = {end: [start for start in starts if start[0] in kept] for end, starts in fed}
        return System(kept, {end: starts for end, starts in inside.items() if starts})

    def declaration(self, name: Name) -> Declaration:
        return self.components[name[0]].declarations[name[1]]

    def lookup(self, dotted: str, kind: str) -> Name | None:
        owner, _, part = dotted.partition(".")
        for name in (owner, part), self.aliases.get(dotted):
            if name and self._is(name, kind):
                return self.redirected.get(name, name)
        return None

    def find(self, dotted: str, kind: str) -> Name:
        """Resolve `component.name`, which must be of a `kind` such as "input"."""
        if name := self.lookup(dotted, kind):
            return name
        owner, _, part = dotted.partition(".")
        if dotted in self.lacking:
            raise InputError(*self.lacking[dotted])
        if owner in self.left_out:
            raise InputError(
                f"'{owner}' is not in this run, as {self.left_out[owner]}", "remove this"
            )
        owners = dict.fromkeys([alias.partition(".")[0] for alias in self.aliases])
        owners |= dict.fromkeys(self.components)
        if owner not in owners:
            raise InputError(f"there is no component '{owner}'", suggest(owner, owners))
        known = [
            text
            for text, name in self.names(kind).items()
            if text.startswith(f"{owner}.") and not (kind == "input" and name in self.sources)
        ]
        parts = [text.partition(".")[2] for text in known]
        raise InputError(f"'{owner}' has no {kind} '{part}'", suggest(part, parts))

    def names(self, kind: str) -> dict[str, Name]:
        """Every dotted name of a `kind`, the fields of ports aside."""
        declared = {
            f"{owner}.{part}": (owner, part)
            for owner, component in self.components.items()
            for part in component.declarations
            if "." not in part or isinstance(component, Coupled)
        }
        candidates = [*self.aliases.items(), *declared.items()]
        return {k: self.redirected.get(n, n) for k, n in candidates if self._is(n, kind)}

    def connect(self, source: str, target: str) -> None:
        """Wire an output to an input, or join two ports."""
        start, end = self.find(source, "output or port"), self.find(target, "input or port")
        first, second = self.declaration(start), self.declaration(end)
        if not isinstance(first, Port) and not isinstance(second, Port):
            self.wire(start, end)
            return
        if not (isinstance(first, Port) and isinstance(second, Port) and first.type == second.type):
            raise InputError(
                f"{source} and {target} are not ports of the same type",
                "join a port to a port of its own type, or wire an output to an input",
            )
        if first.provides == second.provides:
            raise InputError(
                f"{source} and {target} are the same end of a {first.type.name} port",
                "join the port that provides it to one that uses it",
            )
        provider, user = (start, end) if first.provides else (end, start)
        for fields, a, b in (
            (first.type.sent, provider, user),
            (first.type.returned, user, provider),
        ):
            for part in fields:
                self.wire((a[0], f"{a[1]}.{part}"), (b[0], f"{b[1]}.{part}"))

    def free_input(self, dotted: str) -> tuple[Name, Input]:
        """An input that no wire feeds, so that a scenario may set it."""
        name = self.find(dotted, "input")
        if name in self.sources:
            raise InputError(
                f"{dotted} is already fed by {'.'.join(self.sources[name][0])}",
                "remove one of the two, or put the change into the series",
            )
        declaration = self.declaration(name)
        assert isinstance(declaration, Input)
        return name, declaration

    def wire(self, start: Name, end: Name) -> None:
        """`start` may be an input too, whose value is then passed on."""
        self.match_units(start, end)
        target, feeding = self.declaration(end), self.sources.setdefault(end, [])
        assert isinstance(target, Input)
        if start in feeding or (feeding and not target.summed):
            cause = f"{'.'.join(end)} is already fed by {'.'.join(feeding[0])}"
            raise InputError(cause, "remove one of the wires")
        feeding.append(start)

    def rewire(self, old: Name, new: Name) -> None:
        """Let `new` feed all that `old` fed."""
        for end, starts in list(self.sources.items()):
            if old in starts:
                starts.remove(old)
                self.wire(new, end)

    def match_units(self, start: Name, end: Name) -> None:
        """Insist that one converts to the other. One that states no unit takes the other's."""
        source, target = self.declaration(start), self.declaration(end)
        assert isinstance(source, Signal | Input)
        assert isinstance(target, Signal | Input)
        source_text, target_text = ".".join(start), ".".join(end)
        if (source.unit == UNSTATED) != (target.unit == UNSTATED):
            self._adopt(*((start, target.unit) if source.unit == UNSTATED else (end, source.unit)))
        try:
            conversion(source.unit, target.unit)
        except InputError:
            known = is_known(source.unit) and is_known(target.unit)
            raise InputError(
                f"{source_text} is in {source.unit}, but {target_text} is in {target.unit}",
                "wire signals of the same dimension"
                if known
                else "say what the unknown unit means, under the FMU's `units`",
            ) from None

    def _adopt(self, name: Name, unit: str) -> None:
        """Give a unit to a variable that states none, and to those already wired to it."""
        declaration, owner = self.declaration(name), self.components[name[0]]
        assert isinstance(declaration, Signal | Input)
        if declaration.unit != UNSTATED:
            return
        declaration.unit = unit
        if isinstance(owner, Coupled) and unit != "1":
            owner.adopted.append(f"{name[1]} in {unit}")
        fed = [end for end, starts in self.sources.items() if name in starts]
        for other in (*self.sources.get(name, ()), *fed):
            self._adopt(other, unit)

    def _is(self, name: Name, kind: str) -> bool:
        component = self.components.get(name[0])
        declaration = component.declarations.get(name[1]) if component else None
        private = isinstance(declaration, Discrete) and declaration.size
        return isinstance(declaration, _KINDS[kind]) and not private
