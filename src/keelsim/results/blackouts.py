"""What a run's summary says of blackouts, and of buses that are dead at its end."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from ..components.electric.bus import Bus
from ..solvers.codegen.simulator import Simulator
from .summary import Summary
from .wording import duration


@dataclass(frozen=True)
class BusRecord:
    """How a bus fared, from its states of the same names at the end of the run."""

    name: str
    blackouts: float
    black_since: float
    recovery: float
    was_live: float
    locked_out: float


def bus_records(simulator: Simulator) -> list[BusRecord]:
    model = simulator.program.model
    states = "blackouts", "black_since", "recovery", "was_live", "locked_out"
    return [
        BusRecord(name, *(float(simulator.values[model.slots[name, state]]) for state in states))
        for name, part in model.system.components.items()
        if isinstance(part, Bus)
    ]


def with_blackouts(summary: Summary, buses: list[BusRecord]) -> Summary:
    """Add the buses' figures. There is a `recovery_s` only if every blackout came to an end."""
    blackout = any(bus.blackouts for bus in buses)
    recovered = all(bus.black_since < 0 for bus in buses) if blackout else None
    return replace(
        summary,
        blackout=blackout if buses else None,
        recovered=recovered,
        recovery_s=max(bus.recovery for bus in buses) if recovered else None,
        dead_buses=[bus.name for bus in buses if not bus.was_live] or None,
    )


def bus_faults(buses: list[BusRecord], idle: Collection[str]) -> Iterator[str]:
    """Say in sentences which buses blacked out, and which but the `idle` were dead at the end."""
    for bus in buses:
        several = bus.blackouts > 1
        opening = f"Bus {bus.name} blacked out" + f" {bus.blackouts:.0f} times" * several
        if bus.black_since >= 0:
            since = duration(bus.black_since)
            yield f"{opening} and did not recover: it has been dead since {since}."
        elif bus.blackouts:
            yield f"{opening}, for {'up to ' * several}{duration(bus.recovery)}."
        if bus.locked_out:
            yield (
                f"Bus {bus.name} was lost to a fault. Its breakers are locked out until the fault "
                f"has gone and `{bus.name}.reset` is set."
            )
        elif not bus.was_live and bus.black_since < 0 and bus.name not in idle:
            yield f"Bus {bus.name} had no source at the end, so it fed nothing."
