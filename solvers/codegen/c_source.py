"""C source for the kernel and for a program. It holds numbers and fixed names, no user's text."""

from collections.abc import Mapping
from pathlib import Path

from ...components.contract.events import Trigger
from ..graph.program import Program
from ..graph.routine import Routine
from . import rodas, simulator
from .c_loops import FEW_SHAPES, LONG_FORMULAS, Loops
from .c_text import FUNCTIONS, initialiser, straight
from .compiler import compiles_quickly
from .held_work import HeldWork
from .layout import Layout, Task, lay_out
from .tape import Graph, Tape

KERNEL = Path(__file__).with_name("kernel")
_INCLUDES = '#include "model.h"\n\n#include <math.h>\n\n'
_MOST_STRAIGHT = 100_000
"""The most operations in a model that is all straight-line code, which steps a quarter faster."""
_SHORT = 300
"""A routine of no more operations than this has too few of a shape to gain from loops."""
_TINY = 4
"""One of no more than this compiles sooner than its tables would."""
_ALGEBRA = (Task.FACTORISE, Task.SOLVE)
"""These have so few shapes that loops serve them well."""


def kernel_sources() -> dict[str, str]:
    """The files that are the same for every model, by name."""
    constants = {
        "STAGES": rodas.STAGES,
        "GAMMA": rodas.GAMMA,
        **{
            name: initialiser(getattr(rodas, name).ravel().tolist()).replace("\n", " ")
            for name in ("ARGUMENT", "COUPLING", "NODES", "TIME_WEIGHTS", "DENSE")
        },
        **{k: n for k, n in vars(simulator).items() if k.isupper() and isinstance(n, int | float)},
        **{member.name: member.value for member in [*Trigger, *simulator.Fault, *Task]},
        "FUNCTIONS(EACH)": " ".join(f"EACH({k.lower()}, {both})" for k, both in FUNCTIONS.items()),
    }
    files = {path.name: path.read_text("utf-8") for path in sorted(KERNEL.glob("*.[ch]"))}
    return files | {"constants.h": definitions(constants)}


def definitions(constants: Mapping[str, object]) -> str:
    return "".join(f"#define KEELSIM_{name} {value}\n" for name, value in constants.items())


def generate(program: Program, **further: Routine) -> dict[str, str]:
    """The files of `keelsim_generated`, a program's `keelsim_model`, with `further` routines."""
    layout = lay_out(program)
    named = {task.name.lower(): layout.tapes[task] for task in Task if task < Task.FIRST_RESET}
    names = [f"keelsim_{name}" for name in named]
    for name, routine in further.items():
        graph = Graph([routine])
        work = HeldWork(graph, [0] * routine.arguments[2].numel())
        named[name] = work.whole(graph.outputs[0]).tape
    rest = {f"keelsim_routine_{k}": t for k, t in enumerate(layout.tapes[Task.FIRST_RESET :])}
    length = sum(len(tape.operations) for tape in (named | rest).values())
    longest = _SHORT if length > _MOST_STRAIGHT else length
    if compiles_quickly() and length > _SHORT:
        longest = _TINY
    loops = Loops(FEW_SHAPES if compiles_quickly() else LONG_FORMULAS)

    def function(name: str, tape: Tape) -> str:
        algebra = any(tape is layout.tapes[task] for task in _ALGEBRA)
        most = min(longest, _SHORT) if algebra else longest
        return (straight if len(tape.operations) <= most else loops.routine)(name, tape)

    files = {name: text for name, text in kernel_sources().items() if name.endswith(".h")}
    for name, tape in named.items():
        files[f"model_{name}.c"] = _INCLUDES + function(f"keelsim_{name}", tape)
    alike: dict[str, str] = {}
    names += [alike.setdefault(repr(tape), name) for name, tape in rest.items()]
    files["model_resets.c"] = (
        _INCLUDES
        + "".join("static " + function(name, rest[name]) for name in alike.values())
        + f"keelsim_routine *const keelsim_routines[] = {initialiser(names)};\n"
    )
    files["model_loops.c"] = _INCLUDES + loops.evaluator()
    files["model_tables.c"] = _INCLUDES + _description(layout, loops)
    sizes = {name.upper(): size for name, size in layout.sizes._asdict().items()}
    index = "unsigned short" if loops.largest_operand < 2**16 else "int"
    declared = ", ".join(f"keelsim_{name}" for name in named)
    header = _HEADER.replace("SIZES", definitions(sizes | {"INDEX": index}))
    return files | {"model.h": header.replace("ROUTINES", declared)}


def _description(layout: Layout, loops: Loops) -> str:
    tables = layout.tables._asdict()
    arrays = (f"static const long long keelsim_{k}[] = {initialiser(tables[k])};\n" for k in tables)
    fields = {
        **layout.sizes._asdict(),
        **{name: f"keelsim_{name}" for name in [*tables, "routines"]},
        "scratch": loops.scratch,
    }
    given = "".join(f"    .{name} = {value},\n" for name, value in fields.items())
    return "".join(arrays) + f"const keelsim_model keelsim_generated = {{\n{given}}};\n"


_HEADER = """\
#ifndef KEELSIM_MODEL_H
#define KEELSIM_MODEL_H

#include "kernel.h"

SIZES
#if defined __GNUC__ && !defined _WIN32
#pragma GCC visibility push(hidden)
#endif

/* What long routines call; see solvers/codegen/c_loops.py. */
typedef KEELSIM_INDEX keelsim_index;
void keelsim_evaluate(const int *runs, const keelsim_index *operands, const double *constants,
                      double time, const double *states, const double *held,
                      const keelsim_data *data, double *scratch, double *out);

keelsim_routine ROUTINES;
extern keelsim_routine *const keelsim_routines[];
KEELSIM_EXPORT extern const keelsim_model keelsim_generated;

#if defined __GNUC__ && !defined _WIN32
#pragma GCC visibility pop
#endif

#endif
"""
