"""Taking parts out of a wired system, and keeping a twin that still has them."""

from collections.abc import Mapping
from dataclasses import replace

from ....components.contract import Component, Input
from ....solvers.graph.system import Name, System
from ..builder import Builder


def copy_of(system: System) -> System:
    return replace(
        system,
        components=dict(system.components),
        sources={end: list(starts) for end, starts in system.sources.items()},
        constants=dict(system.constants),
        aliases=dict(system.aliases),
        redirected=dict(system.redirected),
        seeds={},
    )


def swap(
    builder: Builder, parts: list[str], stand_in: Component, moved: Mapping[Name, str]
) -> None:
    """Put `stand_in` in the place of `parts`, under the first one's name.

    What was wired to, set for or named after a `moved` signal or port passes to it. The rest goes.
    """
    system = builder.system

    def heir(name: Name) -> Name | None:
        if name[0] not in parts:
            return name
        port, dot, field = name[1].partition(".")
        return (parts[0], moved[name[0], port] + dot + field) if (name[0], port) in moved else None

    sources = {}
    for end, starts in system.sources.items():
        outside = [start for start in starts if start[0] not in parts or end[0] not in parts]
        if (target := heir(end)) and (kept := [s for s in map(heir, outside) if s]):
            sources[target] = kept
    system.sources = sources
    system.constants = {new: x for old, x in system.constants.items() if (new := heir(old))}
    system.aliases = {k: new for k, old in system.aliases.items() if (new := heir(old))}
    builder.recorded = {k: new for k, old in builder.recorded.items() if (new := heir(old))}
    for part in parts[1:]:
        system.components.pop(part, None)
    system.components[parts[0]] = stand_in


def rewire(system: System, old: Name, new: Name) -> None:
    """Let `new` feed all that `old` fed."""
    for end, starts in list(system.sources.items()):
        if old in starts:
            starts.remove(old)
            system.wire(new, end)


def twin_of(system: System, before: System, after: System) -> System:
    """The system as it was `before` the FMUs came in, with all that was added `after` that."""
    twin = copy_of(before)
    twin.components = before.components | {
        name: part for name, part in system.components.items() if name not in before.components
    }
    twin.constants = before.constants | system.constants

    def exists(name: Name) -> bool:
        return name[1] in twin.components[name[0]].declarations

    for end, starts in system.sources.items():
        added = [start for start in starts if start not in after.sources.get(end, ())]
        if added and exists(end) and isinstance(twin.declaration(end), Input):
            if kept := list(filter(exists, added)):
                twin.sources.setdefault(end, []).extend(kept)
            else:
                twin.constants[end] = 0.0
    return twin
