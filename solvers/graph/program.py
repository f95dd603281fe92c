"""A program: the routines and event tables that every solver runs, derived from a model."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import casadi

from ...components.contract import HostBlock, Input
from ...components.contract.events import Trigger
from ...components.contract.maths import NEVER, Value
from .cache import cached_file
from .model import Model, Reset, column
from .routine import Routine
from .system import Name


@dataclass
class Routines:
    rates: Routine
    jacobian: Routine
    """The entries of `pattern`; then the time derivative of each row."""
    observe: Routine
    """The rate of each total; then each peak's value."""
    record: Routine
    crossing: Routine
    """Not zero if any guard holds."""
    guards: Routine
    deadlines: Routine
    probe: Routine
    """The energy stored in each component; then the host blocks' inputs."""
    resets: list[Routine]
    pattern: list[tuple[int, int]]
    """The Jacobian's rows and columns: rates and hub values, by states and hubs."""

    def named(self) -> dict[str, Routine]:
        return {name: item for name, item in vars(self).items() if isinstance(item, Routine)}


class Program:
    def __init__(self, model: Model, recorded: list[Name]) -> None:
        self.model = model
        self.recorded = recorded
        self.events = [event for event in model.events if event.trigger != Trigger.BALANCE]
        self.resets = [reset for event in self.events for reset in event.resets]
        totals = {(t.owner, t.name): k for k, t in enumerate(model.totals) if t.kind == "signal"}
        self.recorded_totals = [(k, totals[n]) for k, n in enumerate(recorded) if n in totals]
        """The columns of a row that hold a total, and which total."""
        self.probed = [
            (owner, part)
            for owner, block in model.system.components.items()
            if isinstance(block, HostBlock)
            for part, declaration in block.declarations.items()
            if isinstance(declaration, Input)
        ]
        guarded = [event.trigger not in (Trigger.TIMER, Trigger.SAMPLE) for event in self.events]
        pairs = list(zip(self.events, guarded, strict=True))
        self._guards = column(event.argument if guard else 0 for event, guard in pairs)
        self._deadlines = column(NEVER if guard else event.argument for event, guard in pairs)
        self._observed = column([*(total.rate for total in model.totals), *model.peaks.values()])
        self._row = column(model.signals.get(name, 0) for name in recorded)
        self._probe = column([*model.stored.values(), *(model.signals[n] for n in self.probed)])

    def identity(self) -> str:
        """Equal for two programs that differ only in run-time values, and quick to tell."""
        stored_as = self.model.stored_as
        return repr((stored_as, self.recorded)) if stored_as else self._digest()

    def fingerprint(self) -> str:
        """Equal for two programs that differ only in names and run-time values."""
        if not self.model.stored_as:
            return self._digest()
        return cached_file(self.identity(), ".txt", lambda: self._digest().encode()).read_text(
            "ascii"
        )

    def _digest(self) -> str:
        model = self.model
        parts = [
            model.torn_rates, model.hub_values, model.fetch_indices, self._guards, self._deadlines,
            self._observed, self._row, self._probe, *map(reset_outputs, self.resets),
        ]  # fmt: skip
        arguments = [model.time, model.states, model.held, model.fetched, model.hubs]
        tables = (
            model.fetch_sizes,
            self.recorded_totals,
            len(model.peaks),
            [(e.trigger, bool(e.message), [r.targets for r in e.resets]) for e in self.events],
        )
        graph = casadi.Function("program", arguments, parts).serialize()
        return hashlib.sha256((graph + repr(tables)).encode()).hexdigest()

    @cached_property
    def routines(self) -> Routines:
        model = self.model
        rows = casadi.vertcat(model.torn_rates, model.hub_values)
        entries, pattern = model.slopes(range(model.size))
        slopes = model.closed(column([entries, casadi.jacobian(rows, model.time)]))
        return Routines(
            rates=Routine(model, model.rates),
            jacobian=Routine(model, slopes),
            observe=Routine(model, self._observed),
            record=Routine(model, self._row),
            crossing=Routine(model, casadi.sum1(self._guards != 0)),
            guards=Routine(model, self._guards),
            deadlines=Routine(model, self._deadlines),
            probe=Routine(model, self._probe),
            resets=[Routine(model, reset_outputs(reset)) for reset in self.resets],
            pattern=pattern,
        )


def reset_outputs(reset: Reset) -> Value:
    """Whether the reset is done; then its new values."""
    return column([reset.done, reset.values])
