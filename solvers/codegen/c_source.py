"""C source for a program. It holds only numbers and fixed names, never a user's text."""

from collections.abc import Iterable
from itertools import accumulate
from pathlib import Path

from ...components.contract.events import Trigger
from ..graph.program import Program
from ..graph.routine import Routine
from . import rodas, simulator
from .c_loops import FEW_SHAPES, LONG_FORMULAS, Loops
from .c_text import initialiser, straight
from .compiler import compiles_quickly
from .sparse_lu import plan_lu
from .tape import Graph, Tape

KERNEL = Path(__file__).with_name("kernel")
_INCLUDES = '#include "kernel.h"\n\n#include <math.h>\n\n'
_BETWEEN_EVENTS = ("rates", "jacobian", "observe", "record", "crossing")
_MOST_STRAIGHT = 100_000
"""The most operations in a model that is all straight-line code, which steps a quarter faster."""
_SHORT = 300
"""A routine of no more operations than this has too few of a shape to gain from loops."""
_TINY = 4
"""One of no more than this compiles sooner than its tables would."""


def generate(program: Program, **further: Routine) -> dict[str, str]:
    """Every file of the library by name, the kernel's included, with any `further` routines."""
    named, resets = _tapes(program)
    for name, routine in further.items():
        graph = Graph([routine])
        named[name] = graph.tape(graph.outputs[0])
    length = sum(len(tape.operations) for tape in (named | resets).values())
    longest = _SHORT if length > _MOST_STRAIGHT else length
    if compiles_quickly() and length > _SHORT:
        longest = _TINY
    loops = Loops(FEW_SHAPES if compiles_quickly() else LONG_FORMULAS)

    def function(name: str, tape: Tape) -> str:
        return (straight if len(tape.operations) <= longest else loops.routine)(name, tape)

    files = {path.name: path.read_text("utf-8") for path in sorted(KERNEL.glob("*.[ch]"))}
    for name, tape in named.items():
        files[f"model_{name}.c"] = _INCLUDES + function(f"keelsim_{name}", tape)
    alike: dict[str, str] = {}
    names = [alike.setdefault(repr(tape), name) for name, tape in resets.items()]
    files["model_resets.c"] = (
        _INCLUDES
        + "".join("static " + function(name, resets[name]) for name in alike.values())
        + f"keelsim_routine *const keelsim_resets[] = {initialiser(names)};\n"
    )
    files["model_loops.c"] = _INCLUDES + loops.evaluator()
    files["model.h"], files["model_tables.c"] = _sizes_and_tables(program, loops, named["refresh"])
    return files


def _tapes(program: Program) -> tuple[dict[str, Tape], dict[str, Tape]]:
    """The named routines and the resets. Those that run between events read the results of
    `refresh`, which follow the held values, and which the kernel works out once an event.
    """
    named, resets = program.routines.named(), program.routines.resets
    graph = Graph([*named.values(), *resets])
    outputs = dict(zip(named, graph.outputs, strict=False))
    derived = graph.held_work([place for name in _BETWEEN_EVENTS for place in outputs[name]])
    kept = {place: program.model.held.numel() + k for k, place in enumerate(derived)}
    tapes = {k: graph.tape(outputs[k], kept if k in _BETWEEN_EVENTS else None) for k in named}
    return tapes | {"refresh": graph.tape(derived)}, {
        f"keelsim_reset_{k}": graph.tape(places)
        for k, places in enumerate(graph.outputs[len(named) :])
    }


def _array(kind: str, name: str, values: Iterable[float]) -> str:
    numbers = map(float if kind == "double" else int, values)
    return f"const {kind} keelsim_{name}[] = {initialiser(numbers)};\n"


def _sizes_and_tables(program: Program, loops: Loops, refresh: Tape) -> tuple[str, str]:
    model, routines, events = program.model, program.routines, program.events
    lu = plan_lu(model.size + model.hubs.numel(), routines.pattern)
    widths = [len(reset.targets) for reset in program.resets]
    sizes = {
        "STATES": model.size,
        "HUBS": model.hubs.numel(),
        "HELD": model.held.numel(),
        "DERIVED": len(refresh.outputs),
        "TOTALS": len(model.totals),
        "PEAKS": len(model.peaks),
        "EVENTS": len(events),
        "COLUMNS": len(program.recorded),
        "RECORDED_TOTALS": len(program.recorded_totals),
        "WIDEST_RESET": 1 + max(widths, default=0),
        "SCRATCH": loops.scratch,
        "INDEX": "unsigned short" if loops.largest_operand < 2**16 else "int",
        "ENTRIES": len(routines.pattern),
        "FILLED": len(lu.columns),
        "STAGES": rodas.STAGES,
        "GAMMA": rodas.GAMMA,
        **{k: n for k, n in vars(simulator).items() if k.isupper() and isinstance(n, int | float)},
        **{member.name: member.value for member in [*Trigger, *simulator.Fault]},
    }
    integers = {
        "event_trigger": [event.trigger for event in events],
        "event_logged": [bool(event.message) for event in events],
        "event_first_reset": [0, *accumulate(len(event.resets) for event in events)],
        "reset_first_target": [0, *accumulate(widths)],
        "reset_targets": [target for reset in program.resets for target in reset.targets],
        "total_columns": [place for place, _ in program.recorded_totals],
        "column_totals": [total for _, total in program.recorded_totals],
        **{f"lu_{name}": table for name, table in vars(lu).items()},
    }
    method = ("ARGUMENT", "COUPLING", "NODES", "TIME_WEIGHTS", "DENSE")
    tables = [_array("int", name, values) for name, values in integers.items()]
    tables += [_array("double", f"rodas_{k.lower()}", getattr(rodas, k).ravel()) for k in method]
    header = "".join(f"#define KEELSIM_{name} {value}\n" for name, value in sizes.items())
    return header, _INCLUDES + "".join(tables)
