"""Holding the peaks of a run against their limits, whatever the ship's job."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ...components.contract import Peak
from ...components.contract.maths import NEVER
from ...components.control.voyage.engine_control import EngineControl
from ...components.electric.power_quality import PowerQuality
from ...components.electric.shaft_machine import OVERLOAD, ShaftMachine
from ...solvers.graph.system import Name, System
from ..reading.figures import Figures

_MOST_SPEED = 1.1
"""Of an engine, over rated: the usual limit for a passing rise (IACS UR M3)."""
_AT_THE_STOP = 1e-3
"""Machinery may run at the very limit that its own stop sets, and passes within this share."""


class LimitCheck(Figures):
    """A peak beside its limit. It is of a `bus`, or else of a `unit` of the machinery."""

    bus: str | None = None
    unit: str | None = None
    check: str
    measured: float
    limit: float
    passed: bool


class Limit(NamedTuple):
    peak: Name
    check: str
    most: float
    bus: str | None = None


def limits_of(system: System) -> Iterator[Limit]:
    """Yield the limits of each bus's monitor, each main engine and each shaft machine."""
    for name, part in system.components.items():
        if isinstance(part, PowerQuality) and (wires := system.sources.get((name, "bus.live"))):
            for peak in (k for k, kind in part.declarations.items() if isinstance(kind, Peak)):
                check = peak.removesuffix("_peak")
                yield Limit((name, peak), check, part.values[check], bus=wires[0][0])
        elif isinstance(part, EngineControl):
            by_sheets = system.by_data_sheets
            for engine, _ in by_sheets.sources.get((name, "envelope_power"), ()):
                if overload := by_sheets.components[engine].values.get("overload"):
                    yield Limit((name, "largest_load"), "load", overload)
            yield Limit((name, "largest_speed"), "speed", _MOST_SPEED)
        elif isinstance(part, ShaftMachine):
            yield Limit((name, "largest_load"), "load", OVERLOAD)


def limit_checks(system: System, peaks: Mapping[Name, float]) -> Iterator[LimitCheck]:
    for peak, check, most, bus in limits_of(system):
        if abs(measured := peaks[peak]) < NEVER:
            yield LimitCheck(
                bus=bus,
                unit=None if bus else peak[0],
                check=check,
                measured=measured,
                limit=most,
                passed=measured <= most * (1 if bus else 1 + _AT_THE_STOP),
            )
