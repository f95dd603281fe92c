"""Long routines as loops over tables, so that a ship of any size compiles in seconds.

A tape is cut into small formulas, at each result that is used twice. Like parts of a ship give
formulas of the same shape. Each shape is compiled once, as a loop that reads from a table where its
operands lie. The numbers are the same as those of straight-line code, to the last bit.
"""

from collections.abc import Collection
from functools import cache
from itertools import count
from typing import NamedTuple

from .c_text import TEMPLATES, function, initialiser, literal
from .tape import COMMUTATIVE, OPERAND_COUNTS, Tape

_RESULT = "scratch[@]"
_FIELDS = {kind: template.count("{}") for kind, template in TEMPLATES.items()}
_SOURCES = {kind: min(OPERAND_COUNTS.get(kind, 2), fields) for kind, fields in _FIELDS.items()}
"""How many of an operation's fields are results of others. The rest are plain numbers."""

_Formula = tuple[str, tuple[int, ...]]
"""C with an @ for each of its operands, and those. A negative one, ~k, is operation k's result."""


class Joining(NamedTuple):
    """Which operations are joined into one formula, and up to how many operands.

    Longer formulas store fewer results, but have more shapes to compile.
    """

    kinds: Collection[str]
    most_operands: int


LONG_FORMULAS = Joining(frozenset(TEMPLATES), 8)
FEW_SHAPES = Joining(frozenset({"ADD", "SUB", "MUL", "IF_ELSE_ZERO"}), 3)
"""A whole ship then has about 50 shapes."""


class Loops:
    """The looped routines of one library, which share an evaluator."""

    def __init__(self, joining: Joining) -> None:
        self._joining = joining
        self._shapes: dict[str, int] = {}
        self.scratch = 0
        """How many results the longest routine stores."""
        self.largest_operand = 0

    def routine(self, name: str, tape: Tape) -> str:
        formulas = _cut(tape, self._joining)
        runs = _in_runs(formulas)
        order = [place for _, places in runs for place in places]
        stored = dict(zip(order, count()))
        operands = [k if k >= 0 else stored[~k] for p in order for k in formulas[p][1]]
        heads = [(self._shapes.setdefault(shape, len(self._shapes)), len(p)) for shape, p in runs]
        outputs = [stored[place] for place in tape.outputs]
        self.scratch = max(self.scratch, len(order))
        self.largest_operand = max(self.largest_operand, len(order), len(outputs), *operands)
        tables = {
            "int runs": [*(number for head in heads for number in head), 0],
            "keelsim_index operands": [*operands, len(outputs), *outputs],
            "double constants": map(literal, tape.constants),
        }
        lines = [f"static const {k}[] = {initialiser(values)};" for k, values in tables.items()]
        given = "runs, operands, constants, time, x, held, data, scratch, out"
        return function(name, [*lines, f"keelsim_evaluate({given});"])

    def evaluator(self) -> str:
        """A run is a shape's number and a length. One of no length ends the list.

        After the operands come the number of outputs, and where they lie.
        """
        loops = []
        for shape, number in self._shapes.items():
            first, *pieces = shape.split("@")
            text = first + "".join(f"at[{k}]{piece}" for k, piece in enumerate(pieces))
            loops.append(f"LOOP({number}, {len(pieces)}, {text})\n")
        names = initialiser(f"keelsim_loop_{number}" for number in self._shapes.values())
        return _EVALUATOR.replace("LOOPS", "".join(loops)).replace("NAMES", names)


_EVALUATOR = """\
typedef struct {
    const double *constants, *x, *held;
    const keelsim_data *data;
    double time;
} keelsim_given;

#define LOOP_PARAMETERS const keelsim_index *at, double *next, const double *end, \\
    const double *scratch, const double *held, const keelsim_given *given
typedef const keelsim_index *keelsim_loop(LOOP_PARAMETERS);

#define constants given->constants
#define x given->x
#define data given->data
#define time given->time
#define LOOP(number, width, formula) \\
    static const keelsim_index *keelsim_loop_##number(LOOP_PARAMETERS) { \\
        do *next = formula, at += width; while (++next != end); \\
        return at; \\
    }
LOOPS
#undef constants
#undef x
#undef data
#undef time
static keelsim_loop *const keelsim_loops[] = NAMES;

void keelsim_evaluate(const int *runs, const keelsim_index *at, const double *constants,
    double time, const double *x, const double *held, const keelsim_data *data, double *scratch,
    double *out) {
    const keelsim_given given = {constants, x, held, data, time};
    for (double *next = scratch; runs[1]; next += runs[1], runs += 2)
        at = keelsim_loops[runs[0]](at, next, next + runs[1], scratch, held, &given);
    for (int k = 0, outputs = *at++; k < outputs; k++) out[k] = scratch[at[k]];
}
"""


def _cut(tape: Tape, joining: Joining) -> dict[int, _Formula]:
    """The formula of each result that is stored, by its place on the tape."""
    operations, (joined, most_operands) = tape.operations, joining
    uses = [0] * len(operations)
    for kind, one, other in operations:
        for place in (one, other)[: _SOURCES[kind]]:
            uses[place] += 1
    for place in tape.outputs:
        uses[place] += 2
    formulas: list[_Formula] = []
    stored = set(tape.outputs)
    for kind, one, other in operations:
        sources = _SOURCES[kind]
        parts, room = [], most_operands - sources
        for place in (one, other)[:sources]:
            part, inner = formulas[place], operations[place][0]
            fits = not _SOURCES[inner] or (uses[place] == 1 and len(part[1]) - 1 <= room)
            if fits and inner in joined and kind in joined:
                room -= len(part[1]) - 1
            else:
                part = _RESULT, (~place,)
                stored.add(place)
            parts.append(part)
        if sources == 2:
            swap = kind in COMMUTATIVE and parts[0][0] > parts[1][0]
            (first, before), (second, after) = parts[swap], parts[not swap]
        else:
            first, before = parts[0] if parts else ("@", ())
            second, after = "@", (one, other)[sources : _FIELDS[kind]]
        formulas.append((_shape(kind, first, second), before + after))
    return {place: formulas[place] for place in sorted(stored)}


@cache
def _shape(kind: str, first: str, second: str) -> str:
    return TEMPLATES[kind].format(first, second)


def _in_runs(formulas: dict[int, _Formula]) -> list[tuple[str, list[int]]]:
    """An order of the formulas, as long runs of one shape."""
    users: dict[int, list[int]] = {place: [] for place in formulas}
    missing: dict[int, int] = {}
    ready: dict[str, list[int]] = {}
    for place, (shape, operands) in formulas.items():
        needed = [~k for k in operands if k < 0]
        missing[place] = len(needed)
        for source in needed:
            users[source].append(place)
        if not needed:
            ready.setdefault(shape, []).append(place)
    runs = []
    while ready:
        shape = max(ready, key=lambda shape: len(ready[shape]))
        for place in ready[shape]:  # It grows as its own results make more of its shape ready.
            for user in users[place]:
                missing[user] -= 1
                if not missing[user]:
                    ready.setdefault(formulas[user][0], []).append(user)
        runs.append((shape, sorted(ready.pop(shape))))
    return runs
