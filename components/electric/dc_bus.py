"""The DC switchboard."""

from typing import Any

from ..contract import Parameter, State, Variables
from ..contract.maths import Value, clip, maximum, select, sqrt
from .bus import Bus

LOW_VOLTAGE = 0.65, 0.8
"""What draws on a DC link gets nothing at the first, and all that it wants at the second."""
_HOLDING_BACK = 1.07, 1.09
"""The voltages between which a drive stops feeding back (assumed)."""
_EVENING_OUT = 0.01
"""In seconds: how soon tied links have one voltage of their own. Nothing on the bus sees it."""


class DcBus(Bus):
    """A DC busbar, with the capacitors of its link. Its voltage tells of the balance of power.

        d(½ C V²)/dt = Σ P_source − P_load

    Closed ties put the links in parallel. Sources with a droop δ on their ratings P bring a step of
    load to rest with the time constant C V² / Σ (P / δ). Their converters limit their current, so
    an overload pulls the voltage down at once; loads then give way between 80 and 65 % (assumed).
    A bus with no source is cut off from its link, which keeps its charge.

    Faults, blackouts and the sharing out of power are those of a `bus`. Wherever a relay there
    watches the frequency, here it watches the voltage. Without ripple, cables or short circuits.
    """

    capacitance = Parameter("F", "C", above=0)

    sag = State(
        "1",
        "1 − (V / V_rated)²: the share of its energy that the link lacks",
        scale=0.05,
        at_limit=(
            "cannot rest: its sources cannot carry the load, or nothing takes what is fed back",
            "run more sets, change the load, or let an overload come by an event",
        ),
    )

    def lacks(self) -> set[str]:
        return {"frequency", "lowest_frequency", "reactive_load"}

    @classmethod
    def declared(cls) -> dict[str, Any]:
        return {k: x for k, x in super().declared().items() if k != "rated_frequency"}

    def _link(self, v: Variables) -> tuple[Value, Value]:
        full = v.capacitance * v.rated_voltage**2 / 2
        return full, full * v.sag

    def _balance(self, v: Variables, section: Any) -> tuple[Value, Value]:
        bus, full, sag = v.feeders, v.ties.link_energy, section.link_lack / section.link_energy
        bus.voltage = bus.speed = bus.frequency = bus.live * sqrt(1 - sag)
        bus.rated_frequency, bus.supported = 0, supported(bus.voltage)
        v.voltage = v.rated_voltage * bus.voltage

        drain = (section.load - section.source_power) / section.link_energy
        v.rate.sag = rate = drain + (sag - v.sag) / _EVENING_OUT
        # The search for balance goes on beyond the sources' limits, and stops at 110 % voltage.
        unlimited = rate - section.withheld / section.link_energy + 1e4 * maximum(-0.21 - sag, 0)
        v.balance.sag = select(bus.live, unlimited, -v.sag)
        return bus.source_power - bus.load, -full * rate


def refused(voltage: Value) -> Value:
    """Return the share of its braking power that a drive must burn at this voltage, over rated."""
    start, full = _HOLDING_BACK
    return clip((voltage - start) / (full - start), 0, 1)


def supported(voltage: Value) -> Value:
    """Return the share of its power that a load can draw at this voltage, over rated."""
    stop, full = LOW_VOLTAGE
    return clip((voltage - stop) / (full - stop), 0, 1)
