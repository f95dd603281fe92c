"""A program as the kernel takes it: tapes, sizes and tables. C and machine code start from this."""

from dataclasses import dataclass
from enum import IntEnum
from itertools import accumulate
from typing import NamedTuple

from ...components.contract import HostBlock, Input
from ...components.contract.events import Trigger
from ..graph.model import ModelEvent, Reset
from ..graph.program import Program
from .held_work import EVERY_CAUSE, HeldWork, Piece
from .sparse_lu import factorisation, plan_lu, solution
from .tape import Graph, Tape


class Task(IntEnum):
    """The kernel's routines by their numbers. Most are those of `Routines`."""

    RATES = 0
    JACOBIAN = 1
    """With the rates after it."""
    OBSERVE = 2
    PEAK_VALUES = 3
    RECORD = 4
    CROSSING = 5
    GUARDS = 6
    DEADLINES = 7
    """Of the timed events alone."""
    PROBE = 8
    FACTORISE = 9
    SOLVE = 10
    FIRST_RESET = 11


class Sizes(NamedTuple):
    """The numbers at the head of `keelsim_model`."""

    states: int
    unknowns: int
    """States and hubs."""
    held: int
    derived: int
    """The results of held work."""
    totals: int
    peaks: int
    events: int
    timed: int
    """Timers and samples."""
    columns: int
    recorded_totals: int
    widest_reset: int
    """The most outputs of a reset or a batch."""
    entries: int
    """Of the Jacobian."""
    filled: int
    """Of its factors."""
    first_batch: int
    """The number of the first routine that is a batch of held work."""


class Tables(NamedTuple):
    """The tables of `keelsim_model`."""

    event_trigger: list[int]
    event_logged: list[int]
    event_first_reset: list[int]
    timed_events: list[int]
    first_target: list[int]
    """By routine, where its `targets` begin."""
    targets: list[int]
    """Where the outputs go: a reset's among the values, and a batch's after the held values."""
    total_columns: list[int]
    column_totals: list[int]
    needs: list[int]
    """By routine, a bit for each batch whose results it reads."""
    spoils: list[int]
    """By held value, a bit for each batch that depends on it."""


@dataclass
class Layout:
    sizes: Sizes
    tables: Tables
    tapes: list[Tape]
    """Those of `Task`, then the resets, and then the batches."""


def lay_out(program: Program) -> Layout:
    model, routines, events = program.model, program.routines, program.events
    named = routines.named()
    graph = Graph([*named.values(), *routines.resets])
    of = dict(zip(named, graph.outputs, strict=False))
    timed = [k for k, e in enumerate(events) if e.trigger in (Trigger.TIMER, Trigger.SAMPLE)]
    causes = _causes(program)
    work = HeldWork(graph, causes[model.size :])
    lu = plan_lu(model.size + model.hubs.numel(), routines.pattern)
    rates, jacobian = work.quick_pieces(of["rates"], of["jacobian"] + of["rates"])
    tasks = {
        Task.RATES: rates,
        Task.JACOBIAN: jacobian,
        Task.OBSERVE: work.quick_pieces(of["observe"])[0],
        Task.PEAK_VALUES: work.piece(of["observe"][len(model.totals) :]),
        Task.RECORD: work.piece(of["record"]),
        Task.CROSSING: work.piece(of["crossing"]),
        Task.GUARDS: work.piece(of["guards"]),
        Task.DEADLINES: work.piece([of["deadlines"][k] for k in timed]),
        Task.PROBE: work.whole(of["probe"]),
        Task.FACTORISE: Piece(factorisation(lu, routines.pattern, model.size)),
        Task.SOLVE: Piece(solution(lu)),
    }
    for task in (Task.RATES, Task.OBSERVE, Task.CROSSING):  # The others gain nothing.
        tasks[task].tape = tasks[task].tape.interleaved()
    pieces, targets = [tasks[task] for task in sorted(tasks)], [list[int]() for _ in tasks]
    resets = [(event, reset) for event in events for reset in event.resets]
    for (event, reset), outputs in zip(resets, graph.outputs[len(named) :], strict=True):
        if _repeats(reset):
            pieces.append(
                work.piece(outputs, work.busiest(outputs, {0, *(causes[k] for k in reset.targets)}))
            )
        else:
            pieces.append(
                work.piece(outputs, EVERY_CAUSE) if _often(event) else work.whole(outputs)
            )
        targets.append(reset.targets)
    first_batch = len(pieces)
    for batch, results in work.batches():
        pieces.append(batch)
        targets.append(results)
    sizes = Sizes(
        states=model.size,
        unknowns=len(lu.order),
        held=model.held.numel(),
        derived=work.derived,
        totals=len(model.totals),
        peaks=len(model.peaks),
        events=len(events),
        timed=len(timed),
        columns=len(program.recorded),
        recorded_totals=len(program.recorded_totals),
        widest_reset=1 + max(map(len, targets)),
        entries=len(routines.pattern),
        filled=len(tasks[Task.FACTORISE].tape.outputs),
        first_batch=first_batch,
    )
    tables = Tables(
        event_trigger=[int(event.trigger) for event in events],
        event_logged=[int(bool(event.message)) for event in events],
        event_first_reset=[0, *accumulate(len(event.resets) for event in events)],
        timed_events=timed,
        first_target=[0, *accumulate(map(len, targets))],
        targets=[target for some in targets for target in some],
        total_columns=[place for place, _ in program.recorded_totals],
        column_totals=[total for _, total in program.recorded_totals],
        needs=[piece.needs for piece in pieces],
        spoils=work.spoils(),
    )
    return Layout(sizes, tables, [piece.tape for piece in pieces])


def _repeats(reset: Reset) -> bool:
    return not reset.done.is_one()


def _often(event: ModelEvent) -> bool:
    return event.trigger == Trigger.SAMPLE or any(map(_repeats, event.resets))


def _causes(program: Program) -> list[int]:
    """For each state and held value, a bit if it is held and changes often, and else none.

    Each variable of a sampled controller or a loop has its own. All that the host sets shares one.
    """
    model = program.model
    written = {k for e in program.events if _often(e) for r in e.resets for k in r.targets}
    causes, bit = [0] * len(model.start), 1
    for (owner, part), span in model.spans().items():
        component = model.system.components[owner]
        if span.start < model.size:
            continue
        if span.start in written:
            bit *= 2
            causes[span.start : span.stop] = [bit] * len(span)
        elif isinstance(component, HostBlock) or isinstance(
            component.declarations.get(part), Input
        ):
            causes[span.start : span.stop] = [1] * len(span)
    return causes
