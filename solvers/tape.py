"""A routine as a list of single operations, in which nothing is worked out twice."""

from dataclasses import dataclass

import casadi

from .model import column
from .routine import Routine

Operation = tuple[str, int, int]
"""A name and two numbers. Those that `OPERAND_COUNTS` counts are places of earlier operations."""

_NAMES = {code: name[3:] for name, code in vars(casadi).items() if name.startswith("OP_")}
COMMUTATIVE = {"ADD", "MUL", "EQ", "NE", "AND", "OR"}
OPERAND_COUNTS = {"TIME": 0, "STATE": 0, "HELD": 0, "CONST": 0, "LOCATE": 1, "READ": 1}
"""Any other operation has two, which are the same if it needs only one."""


@dataclass
class Tape:
    """`STATE`, `HELD` and `CONST` read by position. `LOCATE` checks that a number of entries lie
    within the table data at an index, and `READ` takes one of them. The rest are CasADi's names.
    """

    operations: list[Operation]
    constants: list[float]
    outputs: list[int]


def tape_of(routine: Routine) -> Tape:
    fetches = [fetch for stage in routine.stages for fetch in stage]
    # The indices come first among the outputs, so each precedes its use.
    graph = routine.function(column([routine.indices[fetches, 0], routine.outputs]))
    code, given, taken = graph.instruction_id, graph.instruction_input, graph.instruction_output
    places: dict[Operation, int] = {}
    constants: list[float] = []
    registers, outputs = [0] * graph.sz_w(), [0] * routine.outputs.numel()
    reads: dict[int, Operation] = {}
    for step in range(graph.n_instructions()):
        name, result = _NAMES[code(step)], taken(step)
        if name == "CONST":
            operation = name, len(constants), 0
            constants.append(graph.instruction_constant(step))
        elif name == "INPUT":
            source, k = given(step)
            operation = reads[k] if source == 3 else (("TIME", "STATE", "HELD")[source], k, 0)
        elif name != "OUTPUT":
            operands = given(step)
            first, last = registers[operands[0]], registers[operands[-1]]
            swap = first > last and name in COMMUTATIVE
            operation = (name, last, first) if swap else (name, first, last)
        elif result[1] < len(fetches):
            size, start = routine.sizes[fetches[result[1]]], routine.starts[fetches[result[1]]]
            located = places.setdefault(("LOCATE", registers[given(step)[0]], size), len(places))
            reads |= {start + k: ("READ", located, k) for k in range(size)}
            continue
        else:
            outputs[result[1] - len(fetches)] = registers[given(step)[0]]
            continue
        registers[result[0]] = places.setdefault(operation, len(places))
    return Tape(list(places), constants, outputs)
