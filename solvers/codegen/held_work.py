"""Tapes without their held work, which the kernel redoes only when its inputs have changed.

Held work is all that depends on neither the time nor the states. It falls into batches by its
causes: the variables in it that change often, such as a sampled controller's. So what follows from
parameters and modes alone is worked out once, and a loop repeats only what its own resets change.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from .tape import OPERAND_COUNTS, Graph, Operation, Tape

MOST_BATCHES = 62
"""The kernel has a bit for each. Work with yet other causes stays where it is used."""
EVERY_CAUSE = MOVING = -1
_DECISIONS = {"LT", "LE", "EQ", "NE", "NOT", "AND", "OR", "SIGN", "COPYSIGN"}
_DECISIONS |= {"FLOOR", "CEIL", "FMOD", "REMAINDER", "LOCATE"}


@dataclass
class Piece:
    """A tape, with a bit in `needs` for each batch whose results it reads."""

    tape: Tape
    needs: int = 0


@dataclass
class Batch:
    bit: int
    results: dict[int, int] = field(default_factory=dict)
    """For each of its places in the graph that others read, the position after the held values."""


class HeldWork:
    """`causes` has a set of bits for each held value, which is empty if that seldom changes."""

    def __init__(self, graph: Graph, causes: Sequence[int]) -> None:
        self._graph, self._held = graph, causes
        self._batches: dict[int, Batch] = {}
        self._reciprocals: dict[int, int] = {}
        self.derived = 0
        """How many results of held work are kept."""
        self._quotients: set[int] = set()
        """Those of a moving value by a held one."""
        self._causes = found = list[int]()
        for name, first, second in graph.operations:
            if name not in OPERAND_COUNTS:
                if name == "DIV" and found[second] >= 0 > found[first]:
                    self._quotients.add(len(found))
                found.append(found[first] | found[second])
            elif OPERAND_COUNTS[name]:
                found.append(found[first])
            else:
                found.append(causes[first] if name == "HELD" else 0 if name == "CONST" else MOVING)

    def piece(self, outputs: Sequence[int], changing: int = 0) -> Piece:
        """The work for some outputs. That with a cause among the `changing` stays in it."""
        return self._cut(outputs, changing, MOVING)

    def quick_pieces(self, *outputs: Sequence[int]) -> list[Piece]:
        """As `piece` for each, but they multiply by a held divisor's reciprocal, which is quicker.

        That may change the last bit, so it is not done where a comparison or a rounding for the
        first outputs depends on the quotient: a value at its limit is still exactly 1 of it.
        """
        operations, causes = self._graph.operations, self._causes
        decisions = [k for k in self._graph.needed(outputs[0]) if operations[k][0] in _DECISIONS]
        quick = list(operations)
        for place in sorted(self._quotients - self._graph.needed(decisions)):
            _, first, second = operations[place]
            if second not in self._reciprocals:
                self._reciprocals[second] = len(operations)
                operations.append(("INV", second, second))
                causes.append(causes[second])
            quick[place] = "MUL", first, self._reciprocals[second]
        quick += operations[len(quick) :]
        return [self._cut(some, 0, MOVING, quick) for some in outputs]

    def busiest(self, outputs: Sequence[int], candidates: set[int]) -> int:
        """That one of some causes on which most of the work for the outputs depends."""
        counts = Counter(self._causes[place] for place in self._graph.needed(outputs))
        return max(sorted(candidates), key=lambda c: sum(n for k, n in counts.items() if k & c))

    def whole(self, outputs: Sequence[int]) -> Piece:
        """The work for some outputs, with all of its held work."""
        return self._cut(outputs, None, MOVING)

    def batches(self) -> list[tuple[Piece, list[int]]]:
        """Once all the pieces are cut: each batch, with the positions of its results."""
        done: dict[int, Piece] = {}
        while waiting := self._batches.keys() - done.keys():
            causes = max(waiting)  # A batch reads only from those with fewer causes.
            done[causes] = self._cut(list(self._batches[causes].results), 0, causes)
        return [(done[k], list(batch.results.values())) for k, batch in self._batches.items()]

    def spoils(self) -> list[int]:
        """For each held value, a bit for each batch that a change in it makes stale."""
        bits = {
            cause: sum(batch.bit for k, batch in self._batches.items() if k & cause or not cause)
            for cause in set(self._held)
        }
        return [bits[cause] for cause in self._held]

    def _cut(
        self,
        outputs: Sequence[int],
        changing: int | None,
        own: int,
        instead: Sequence[Operation] = (),
    ) -> Piece:
        """Operations come depth first, so that each result is used soon after it is made."""
        operations, all_causes, counts = (
            instead or self._graph.operations,
            self._causes,
            OPERAND_COUNTS,
        )
        piece = Piece(tape := Tape([], [], []))
        made, moved = tape.operations, dict[int, int]()
        waiting = list(outputs[::-1])
        while waiting:
            place = waiting.pop()
            if place < 0:
                name, first, second = operations[~place]
                moved[~place] = len(made)
                made.append((name, moved[first], second if name in counts else moved[second]))
                continue
            if place in moved:
                continue
            name, first, second = operation = operations[place]
            count, causes = counts.get(name, 2), all_causes[place]
            held = causes >= 0 and count and changing is not None and not causes & changing
            if held and causes != own and (batch := self._batch(causes)):
                if place not in batch.results:
                    batch.results[place] = len(self._held) + self.derived
                    self.derived += 1
                piece.needs |= batch.bit
                operation = "HELD", batch.results[place], 0
            elif count:
                waiting += (~place, second, first) if count == 2 else (~place, first)
                continue
            elif name == "CONST":
                operation = name, len(tape.constants), 0
                tape.constants.append(self._graph.constants[first])
            moved[place] = len(made)
            made.append(operation)
        tape.outputs = [moved[place] for place in outputs]
        return piece

    def _batch(self, causes: int) -> Batch | None:
        if causes not in self._batches and len(self._batches) < MOST_BATCHES:
            self._batches[causes] = Batch(1 << len(self._batches))
        return self._batches.get(causes)
