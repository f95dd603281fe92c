"""Long routines as loops over tables, so that a ship of any size compiles in seconds.

A tape is cut into small formulas, at each result that is used twice. Like parts of a ship give
formulas of the same shape. Each shape is compiled once, as a loop that reads from a table where its
operands lie. The numbers are the same as those of straight-line code, to the last bit.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import count

from .c_text import TEMPLATES, function, initialiser, literal
from .tape import COMMUTATIVE, OPERAND_COUNTS, Tape

_RESULT = "scratch[@]"


@dataclass(slots=True)
class _Formula:
    """C with an @ for each of its `operands`. A negative one, ~k, is the result of operation k."""

    shape: str
    operands: list[int]


class Loops:
    """The looped routines of one library, which share an evaluator."""

    def __init__(self, most_operands: int) -> None:
        """Longer formulas store fewer results, but have more shapes to compile."""
        self._most_operands = most_operands
        self._shapes: dict[str, int] = {}
        self.scratch = 0
        """How many results the longest routine stores."""
        self.largest_operand = 0

    def routine(self, name: str, tape: Tape) -> str:
        formulas = _cut(tape, self._most_operands)
        runs = _in_runs(formulas)
        order = [place for _, places in runs for place in places]
        stored = dict(zip(order, count()))
        operands = [k if k >= 0 else stored[~k] for p in order for k in formulas[p].operands]
        heads = [(self._shapes.setdefault(shape, len(self._shapes)), len(p)) for shape, p in runs]
        outputs = [stored[place] for place in tape.outputs]
        self.scratch = max(self.scratch, len(order))
        self.largest_operand = max(self.largest_operand, *operands, len(order))
        tables = {
            "int runs": [*(number for head in heads for number in head), 0],
            "keelsim_index operands": operands,
            "keelsim_index outputs": outputs,
            "double constants": map(literal, tape.constants),
        }
        lines = [f"static const {k}[] = {initialiser(values)};" for k, values in tables.items()]
        lines.append("keelsim_evaluate(runs, operands, constants, time, x, held, data, scratch);")
        lines.append(f"for (int k = 0; k < {len(outputs)}; k++) out[k] = scratch[outputs[k]];")
        return function(name, lines)

    def evaluator(self) -> str:
        """A run is a shape's number and a length. One of no length ends the list."""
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
    double time, const double *x, const double *held, const keelsim_data *data, double *scratch) {
    const keelsim_given given = {constants, x, held, data, time};
    for (double *next = scratch; runs[1]; next += runs[1], runs += 2)
        at = keelsim_loops[runs[0]](at, next, next + runs[1], scratch, held, &given);
}
"""


def _cut(tape: Tape, most_operands: int) -> dict[int, _Formula]:
    """The formula of each result that is stored, by its place on the tape."""
    operations = tape.operations
    sources = [
        (first, second)[: min(OPERAND_COUNTS.get(kind, 2), TEMPLATES[kind].count("{}"))]
        for kind, first, second in operations
    ]
    uses = Counter(place for pair in sources for place in pair)
    uses.update(2 * tape.outputs)
    formulas: list[_Formula] = []
    stored = set(tape.outputs)
    for (kind, *numbers), pair in zip(operations, sources, strict=True):
        parts, room = [], most_operands - len(pair)
        for place in pair:
            part = formulas[place]
            if not sources[place] or (uses[place] == 1 and len(part.operands) - 1 <= room):
                room -= len(part.operands) - 1
            else:
                part = _Formula(_RESULT, [~place])
                stored.add(place)
            parts.append(part)
        if kind in COMMUTATIVE and parts[0].shape > parts[1].shape:
            parts.reverse()
        plain = numbers[len(pair) : TEMPLATES[kind].count("{}")]
        shape = TEMPLATES[kind].format(*(part.shape for part in parts), "@")
        formulas.append(_Formula(shape, [k for part in parts for k in part.operands] + plain))
    return {place: formulas[place] for place in sorted(stored)}


def _in_runs(formulas: dict[int, _Formula]) -> list[tuple[str, list[int]]]:
    """An order of the formulas, as long runs of one shape."""
    users: dict[int, list[int]] = {place: [] for place in formulas}
    missing: dict[int, int] = {}
    ready: dict[str, list[int]] = {}
    for place, formula in formulas.items():
        needed = [~k for k in formula.operands if k < 0]
        missing[place] = len(needed)
        for source in needed:
            users[source].append(place)
        if not needed:
            ready.setdefault(formula.shape, []).append(place)
    runs = []
    while ready:
        shape = max(ready, key=lambda shape: len(ready[shape]))
        for place in ready[shape]:  # It grows as its own results make more of its shape ready.
            for user in users[place]:
                missing[user] -= 1
                if not missing[user]:
                    ready.setdefault(formulas[user].shape, []).append(user)
        runs.append((shape, sorted(ready.pop(shape))))
    return runs
