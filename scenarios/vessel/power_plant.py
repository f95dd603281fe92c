"""Wiring the buses and their ties.

Sets with no `droop` share load isochronously, in proportion to their ratings, and take all that
sets with droop leave. Reactive load is shared by voltage droop. A tie has no synchroniser, so
between islands whose droop keeps them apart it waits, and the run says so.

Automatic management, and a voyage's plan, share load by rating. So they trim unlike sets on buses
that ties can join to one droop, and the run says so. It is the harmonic mean by rating, which keeps
the frequency that all the sets would give together. It is zero if one set is isochronous, or on a
voyage with a shaft machine or shore power.

A start in balance may have an engine at its fuel stop, if batteries or sets with droop give the
rest. It is refused if nothing can, or if sets with droop would drive an isochronous one.

On DC, sets with no droop bring the voltage back to rated within a few seconds. Gensets trip after 5
s below 85 % of it, and batteries after 1 s. The steady band is `dc_voltage_steady`, and for want of
figures for DC, `voltage_transient` and `voltage_recovery` are those for AC.

If nothing can take the power that is fed back, a drive burns it in its own resistor, which counts
as a loss in converters. A load on DC raises the voltage, and trips at its `trip_level`. A load on
AC drives the gensets, which trip on reverse power, unless the frequency reaches the load's
`trip_level` first.
"""

from collections.abc import Mapping, Sequence

from ...components.contract import InputError
from ...components.electric.bus import Bus
from ...components.electric.dc_bus import DcBus
from ...components.electric.grid import Grid, Tie
from ...components.electric.power_quality import PowerQuality
from ..reading.fields import Section, only_checking
from .builder import Builder
from .schema import Ship
from .units.unit import Unit, Vessel

_LINK_TIME, _LEAST_POWER = 0.02, 1e5
"""A DC link stores so many seconds of its supplies' power, or else of the second (assumed)."""


def add_buses(builder: Builder, vessel: Vessel, limits: Section) -> None:
    ship, converted = vessel.keys, vessel.has_converters
    for number, (name, bus) in enumerate(ship.buses.items()):
        key = "ship", "buses", name
        common = {"number": number, "rated_voltage": bus.voltage, "converted": converted}
        if bus.dc:
            capacitance = bus.capacitance or _usual_capacitance(vessel, name)
            link = builder.add(name, DcBus, key, capacitance=capacitance, **common)
            if not bus.capacitance:
                link.approximations.append(
                    f"capacitance {1e3 * capacitance:.3g} mF, which stores {1e3 * _LINK_TIME:g} ms "
                    "of its sources' power (assumed)"
                )
        else:
            builder.add(name, Bus, key, rated_frequency=bus.frequency, **common)
        builder.add(f"{name}_quality", PowerQuality, ("limits",), dc=bus.dc, **limits.given())
        builder.wire((f"{name}.feeders", f"{name}_quality.bus"))
        signals = "frequency", "voltage", "load", "reactive_load", "capacity", "available_power"
        shown = [signal for signal in signals if builder.has(f"{name}.{signal}")]
        builder.show(
            name, "DC bus" if bus.dc else "bus", *shown, *(["tie_power"] if ship.ties else [])
        )
    if ship.ties:
        _add_ties(builder, ship)


def join_converted_buses(builder: Builder, vessel: Vessel) -> None:
    """Let the buses that converters join share their power, once those are built."""
    if vessel.has_converters:
        _add_grid(builder, vessel.keys, "converted_grid", "pool", vessel.joints)


def _usual_capacitance(vessel: Vessel, bus: str) -> float:
    with only_checking():
        feeding = (x for x in vessel.of(Unit) if bus in (*x.feeds, *x.joins))
        power = max(sum(x.nameplate_power or 0 for x in feeding), _LEAST_POWER)
    return 2 * _LINK_TIME * power / vessel.keys.buses[bus].voltage ** 2


def _add_ties(builder: Builder, ship: Ship) -> None:
    for name, tie in ship.ties.items():
        key = "ship", "ties", name
        ports = [ship.feeders(bus, key, "between") for bus in tie.between]
        if len(set(ports)) != 2 or len(ports) != 2:
            raise InputError("a tie joins two buses", "name two different ones", (*key, "between"))
        first, second = (ship.buses[bus] for bus in tie.between)
        if first.dc != second.dc:
            remedy = "join them under `converters`"
            raise InputError("a tie cannot join AC to DC", remedy, (*key, "between"))
        if first.frequency != second.frequency or (first.dc and first.voltage != second.voltage):
            cause = f"these buses differ in {'voltage' if first.dc else 'frequency'}"
            raise InputError(cause, "give them the same", (*key, "between"))
        builder.add(name, Tie, key, max_slip=tie.max_slip)
        builder.wire((ports[0], f"{name}.first"), (ports[1], f"{name}.second"))
        builder.feed(f"{name}.closed", tie.closed, (*key, "closed"))
        builder.show(name, "tie", "connected")
    _add_grid(builder, ship, "grid", "ties", {k: tie.between for k, tie in ship.ties.items()})


def _add_grid(
    builder: Builder, ship: Ship, grid: str, port: str, joints: Mapping[str, Sequence[str]]
) -> None:
    numbers = list(ship.buses)
    ends = {
        name: dict(zip(("first", "second"), map(numbers.index, buses), strict=True))
        for name, buses in joints.items()
    }
    builder.add(
        grid, Grid, ("ship", "ties"), buses=len(numbers), ties=ends, carries_power=port == "ties"
    )
    builder.wire(
        *((f"{bus}.{port}", f"{grid}.bus_{k}") for k, bus in enumerate(numbers)),
        *((f"{name}.connected", f"{grid}.tie_{name}") for name in joints),
    )
