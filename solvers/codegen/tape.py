"""Routines as lists of single operations, in which nothing is worked out twice."""

from collections.abc import Sequence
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
_CYCLES, _CYCLES_EACH = {"DIV": 13, "INV": 13, "SQRT": 20, "FMIN": 1, "FMAX": 1, "READ": 12}, 0.3
"""About how long a processor waits for a result, which is else 3 cycles, and takes to begin one."""


@dataclass
class Tape:
    """`STATE`, `HELD` and `CONST` read by position. `LOCATE` checks that a number of entries lie
    within the table data at an index, and `READ` takes one of them. The rest are CasADi's names.
    """

    operations: list[Operation]
    constants: list[float]
    outputs: list[int]

    def add(self, name: str, first: int, second: int) -> int:
        """Append an operation, and return its place."""
        self.operations.append((name, first, second))
        return len(self.operations) - 1

    def interleaved(self) -> "Tape":
        """The same, with other work put between a slow operation and those that wait for it."""
        starts, ends = list[float](), list[float]()
        for place, (name, first, second) in enumerate(self.operations):
            count, start = OPERAND_COUNTS.get(name, 2), _CYCLES_EACH * place
            if count:
                start = max(start, ends[first], ends[second if count == 2 else first])
            starts.append(start)
            ends.append(start + _CYCLES.get(name, 3) * bool(count))
        order = sorted(range(len(starts)), key=starts.__getitem__)
        moved = {old: new for new, old in enumerate(order)}
        tape = Tape([], self.constants, [moved[place] for place in self.outputs])
        for name, first, second in map(self.operations.__getitem__, order):
            count = OPERAND_COUNTS.get(name, 2)
            tape.add(
                name, moved[first] if count else first, moved[second] if count == 2 else second
            )
        return tape


class Graph:
    """The operations of several routines with the same arguments. `outputs` has each one's."""

    def __init__(self, routines: Sequence[Routine]) -> None:
        first = routines[0]
        # The indices come first among the outputs, so each precedes its use.
        wanted = column([first.indices, *(k.outputs for k in routines)])
        function = first.function(wanted, live_variables=False)
        self.constants: list[float] = []
        self.operations, outputs = self._read(function, first)
        edges = accumulate((routine.outputs.numel() for routine in routines), initial=0)
        self.outputs = [outputs[start:stop] for start, stop in pairwise(edges)]

    def _read(self, function: casadi.Function, like: Routine) -> tuple[list[Operation], list[int]]:
        """No register of the function is used twice. They and its outputs are filled in order."""
        given, sizes = function.instruction_input, like.sizes[::-1]
        places: dict[Operation, int] = {}
        registers, outputs, reads = list[int](), list[int](), list[Operation]()
        for step, code in enumerate(map(function.instruction_id, range(function.n_instructions()))):
            name = _NAMES[code]
            if name not in ("CONST", "INPUT", "OUTPUT"):
                operands = given(step)
                first, last = registers[operands[0]], registers[operands[-1]]
                swap = first > last and name in COMMUTATIVE
                operation = (name, last, first) if swap else (name, first, last)
            elif name == "CONST":
                operation = name, len(self.constants), 0
                self.constants.append(function.instruction_constant(step))
            elif name == "INPUT":
                source, k = given(step)
                operation = reads[k] if source == 3 else (("TIME", "STATE", "HELD")[source], k, 0)
            elif sizes:
                size, index = sizes.pop(), registers[given(step)[0]]
                located = places.setdefault(("LOCATE", index, size), len(places))
                reads += [("READ", located, k) for k in range(size)]
                continue
            else:
                outputs.append(registers[given(step)[0]])
                continue
            registers.append(places.setdefault(operation, len(places)))
        assert len(registers) == function.sz_w()
        return list(places), outputs

    def needed(self, outputs: Sequence[int]) -> set[int]:
        """The places of all the operations that go into some outputs."""
        found, operations = set(outputs), self.operations
        for place in range(max(outputs, default=-1), -1, -1):
            if place in found:
                name, first, second = operations[place]
                if name not in OPERAND_COUNTS:
                    found.add(first)
                    found.add(second)
                elif OPERAND_COUNTS[name]:
                    found.add(first)
        return found
