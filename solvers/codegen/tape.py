"""Routines as lists of single operations, in which nothing is worked out twice."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import casadi

from ..graph.model import column
from ..graph.routine import Routine

Operation = tuple[str, int, int]
"""A name and two numbers. Those that `OPERAND_COUNTS` counts are places of earlier operations."""

_NAMES = {code: name[3:] for name, code in vars(casadi).items() if name.startswith("OP_")}
COMMUTATIVE = {"ADD", "MUL", "EQ", "NE", "AND", "OR"}
OPERAND_COUNTS = {"TIME": 0, "STATE": 0, "HELD": 0, "CONST": 0, "LOCATE": 1, "READ": 1}
"""Any other operation has two, which are the same if it needs only one."""


def operands_of(operation: Operation) -> tuple[int, ...]:
    return operation[1:][: OPERAND_COUNTS.get(operation[0], 2)]


@dataclass
class Tape:
    """`STATE`, `HELD` and `CONST` read by position. `LOCATE` checks that a number of entries lie
    within the table data at an index, and `READ` takes one of them. The rest are CasADi's names.
    """

    operations: list[Operation]
    constants: list[float]
    outputs: list[int]


class Graph:
    """The operations of several routines with the same arguments. `outputs` has each one's."""

    def __init__(self, routines: Sequence[Routine]) -> None:
        first = routines[0]
        # The indices come first among the outputs, so each precedes its use.
        function = first.function(column([first.indices, *(k.outputs for k in routines)]))
        self._constants: list[float] = []
        self._operations, outputs = self._read(function, first)
        edges = accumulate((routine.outputs.numel() for routine in routines), initial=0)
        self.outputs = [outputs[start:stop] for start, stop in pairwise(edges)]

    def _read(self, function: casadi.Function, like: Routine) -> tuple[list[Operation], list[int]]:
        code, given = function.instruction_id, function.instruction_input
        taken, fetches = function.instruction_output, len(like.sizes)
        places: dict[Operation, int] = {}
        registers, outputs = [0] * function.sz_w(), []
        reads: list[Operation] = []
        for step in range(function.n_instructions()):
            name, result = _NAMES[code(step)], taken(step)
            if name == "CONST":
                operation = name, len(self._constants), 0
                self._constants.append(function.instruction_constant(step))
            elif name == "INPUT":
                source, k = given(step)
                operation = reads[k] if source == 3 else (("TIME", "STATE", "HELD")[source], k, 0)
            elif name != "OUTPUT":
                operands = given(step)
                first, last = registers[operands[0]], registers[operands[-1]]
                swap = first > last and name in COMMUTATIVE
                operation = (name, last, first) if swap else (name, first, last)
            elif result[1] < fetches:
                size, index = like.sizes[result[1]], registers[given(step)[0]]
                located = places.setdefault(("LOCATE", index, size), len(places))
                reads += [("READ", located, k) for k in range(size)]
                continue
            else:
                outputs.append(registers[given(step)[0]])
                continue
            registers[result[0]] = places.setdefault(operation, len(places))
        return list(places), outputs

    def held_work(self, outputs: Sequence[int]) -> list[int]:
        """The results that `outputs` need, and that change only when the held values do."""
        operations = self._operations
        moves: list[bool] = []
        for operation in operations:
            given = operands_of(operation)
            moving = given and (moves[given[0]] or moves[given[-1]])
            moves.append(bool(moving) or operation[0] in ("TIME", "STATE"))
        found = set(outputs)
        for place in self._needed(outputs, {}):
            if moves[place]:
                found.update(operands_of(operations[place]))
        return sorted(k for k in found if not moves[k] and operands_of(operations[k]))

    def tape(self, outputs: Sequence[int], kept: Mapping[int, int] | None = None) -> Tape:
        """`kept` gives the results that are at hand, by their positions among the held values."""
        kept = kept or {}
        moved = {old: new for new, old in enumerate(self._needed(outputs, kept))}
        tape = Tape([], [], [moved[place] for place in outputs])
        for old in moved:
            name, first, second = ("HELD", kept[old], 0) if old in kept else self._operations[old]
            count = OPERAND_COUNTS.get(name, 2)
            if name == "CONST":
                tape.constants.append(self._constants[first])
                first = len(tape.constants) - 1
            tape.operations.append(
                (name, moved[first] if count else first, moved[second] if count == 2 else second)
            )
        return tape

    def _needed(self, outputs: Sequence[int], kept: Mapping[int, int]) -> list[int]:
        needed, waiting = set(), list(outputs)
        while waiting:
            place = waiting.pop()
            if place not in needed:
                needed.add(place)
                if place not in kept:
                    waiting += operands_of(self._operations[place])
        return sorted(needed)
