"""The modes that a paper or a ship's log names for each leg, held against a plan's."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from ....components.contract import InputError
from ....components.contract.errors import suggest
from ....components.electric.shaft_machine import GENERATING, MOTORING
from ...operations.voyage.plan import Plan
from ...reading.fields import under
from ...vessel.steady.search import PlantOperation

_ROLES = {"PTO": GENERATING, "PTI": MOTORING}
_SLOW_GEAR = "slow gear"


@dataclass(frozen=True)
class Running:
    """What runs in one mode. Batteries do not count, as they are always on their bus."""

    units: frozenset[str] = frozenset()
    """The engines, gensets and shore connections."""
    machines: frozenset[tuple[str, int]] = frozenset()
    """The shaft machines, each with its role."""
    slow_gears: frozenset[str] = frozenset()
    """The drivetrains that are in their slow gear."""

    def __or__(self, other: "Running") -> "Running":
        return Running(
            self.units | other.units,
            self.machines | other.machines,
            self.slow_gears | other.slow_gears,
        )

    @classmethod
    def of(cls, operation: PlantOperation) -> Self:
        units, machines, slow = set[str](), set[tuple[str, int]](), set[str]()
        for part in operation.parts:
            units |= part.problem.units.keys()
            for train, mode in zip(part.machinery.trains, part.mode.trains, strict=True):
                roles = zip(train.machines, mode.roles, strict=True)
                machines |= {(machine.name, role) for machine, role in roles if role}
                slow |= {train.name} if mode.gear and mode.turning else set()
        units -= {name for name, _ in machines}
        return cls(frozenset(units), frozenset(machines), frozenset(slow))


def agreement(plan: Plan, named: Mapping[str, str]) -> dict[str, bool]:
    """Return for each named leg whether the plan runs that mode on all of it."""
    words, found = _words(plan), {}
    legs = dict.fromkeys(step.stretch.name for step in plan.steps)
    for leg, text in named.items():
        with under(leg):
            if leg not in legs:
                raise InputError("is no leg of the voyage", suggest(leg, legs))
            theirs = _read(text, words)
        steps = (step for step in plan.steps if step.stretch.name == leg)
        found[leg] = all(Running.of(step.operation) == theirs for step in steps)
    return found


def _read(text: str, words: Mapping[str, Running]) -> Running:
    running = Running()
    for part in text.replace(";", ",").split(","):
        if (word := " ".join(part.split())) not in words:
            raise InputError(f"'{word}' is nothing that this ship can run", suggest(word, words))
        running |= words[word]
    return running


def _words(plan: Plan) -> dict[str, Running]:
    """Return all that a mode of this ship can name, in the words that a plan prints."""
    names = [name for train in plan.trains for name in train.engine_names]
    names += [name for island in plan.islands for x in island.gensets for name in x.ratings]
    words = dict.fromkeys(["nothing", *plan.batteries], Running())
    words |= {name: Running(units=frozenset([name])) for name in (*names, *plan.shore)}
    geared = [train.name for train in plan.trains if len(train.top_speeds) > 1]
    words |= {f"{name} {_SLOW_GEAR}": Running(slow_gears=frozenset([name])) for name in geared}
    words |= {_SLOW_GEAR: Running(slow_gears=frozenset(geared))} if geared else {}
    return words | {
        f"{machine.name} {word}": Running(machines=frozenset([(machine.name, role)]))
        for train in plan.trains
        for machine in train.machines
        for word, role in _ROLES.items()
    }
