"""Which of a run's signals are held against which columns of its log."""

from dataclasses import dataclass
from fnmatch import fnmatchcase

import numpy as np

from ....components.contract import Input, InputError
from ....components.contract.declarations import Signal
from ....components.contract.errors import suggest
from ....components.contract.units import conversion, si_unit
from ....solvers.graph.model import Array
from ...reading.fields import under
from ...reading.tables.log import Logged, Mask
from ...vessel.builder import Builder
from .feeding import Feeder, is_direction

_WORDS = {
    "speed": ("log.speed", "autopilot.ground_speed", "hull.surge"),
    "water_speed": ("hull.water_speed",),
    "heading": ("hull.heading",),
}
"""A log's words, and the signals that may stand for each."""


@dataclass(frozen=True, eq=False)
class Comparison:
    """A logged quantity, and the recorded signals whose sum is to match it."""

    name: str
    signals: tuple[str, ...]
    unit: str
    logged: Logged
    times: Array
    kept: Mask
    given: bool
    """Whether it drives the run, which should then only follow it."""

    @property
    def is_round(self) -> bool:
        """Whether it is a direction, which is the same after a whole turn."""
        return self.unit == "rad" and is_direction(self.signals[0])


def comparisons(builder: Builder, feeder: Feeder) -> list[Comparison]:
    """Those of what is measured, and of what is given as an order. Their signals are recorded."""
    replayed, system = feeder.log, builder.system
    log, found = replayed.log, []
    within = (replayed.times >= 0) & (replayed.times <= builder.duration)
    measured = replayed.keys.measured
    for name, given in [*((k, False) for k in measured), *((k, True) for k in feeder.orders)]:
        with under("log", "given" if given else "measured", name):
            signals = _signals(builder, name)
            unit = _unit(builder, signals)
        with under("log"):
            logged = (log.given if given else log.measured)(name, unit)
        kept = np.ones(len(log), bool) if given else log.kept
        if not (given or np.isfinite(logged.values[within & kept]).any()):
            cause = f"'{logged.heading}' has no value in a kept row within the run"
            remedy = "keep more rows, run at another time, or remove it"
            raise InputError(cause, remedy, ("log", "measured", name))
        builder.recorded |= {
            k: system.find(k, "signal") for k in signals if k not in builder.recorded
        }
        label = f"{name}, as given" if given and name in measured else name
        found.append(Comparison(label, signals, unit, logged, replayed.times, kept, given))
    return found


def _signals(builder: Builder, name: str) -> tuple[str, ...]:
    """`name` is a log's word, or signals joined by ' + ', which may hold wildcards."""
    if own := next(filter(builder.has, _WORDS.get(name, ())), None):
        return (own,)
    found: list[str] = []
    for pattern in (part.strip() for part in name.split(" + ")):
        matched = [k for k in builder.recorded if fnmatchcase(k, pattern)]
        if builder.has(pattern):
            matched = [pattern]
        elif not matched and "." in pattern and "*" not in pattern:
            builder.system.find(pattern, "signal")  # It raises, with the nearest names.
        elif not matched:
            words = [word for word, own in _WORDS.items() if any(map(builder.has, own))]
            cause = f"no signal of this run is called '{pattern}'"
            raise InputError(cause, suggest(pattern, [*words, *builder.recorded]))
        found += matched
    return tuple(dict.fromkeys(found))


def _unit(builder: Builder, signals: tuple[str, ...]) -> str:
    units = []
    for dotted in signals:
        declared = builder.system.declaration(builder.system.find(dotted, "signal"))
        assert isinstance(declared, Signal | Input)
        units.append(si_unit(declared.unit))
        conversion(units[-1], units[0])
    return units[0]
