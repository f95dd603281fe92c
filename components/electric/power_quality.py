"""A bus's frequency and voltage against limits."""

from ..contract import Component, Discrete, Flag, Parameter, Peak, Port, Variables
from ..contract.maths import Value, absolute, both, either, negate, select
from ..port_types import BUS

_E5, _UNCONFIRMED = "IACS UR E5", "IACS UR E5, unconfirmed"
_HYSTERESIS = 1e-4


class PowerQuality(Component):
    """Follows the largest deviation, and the longest time outside the steady band.

    A blackout counts, as a deviation of 100 % for as long as it lasts. A bus that its own fault has
    cut off from a living plant does not. The run's summary sets the figures beside the limits. It
    is no certification. A DC bus has no frequency, and a band of its own; for want of figures
    for DC, its transients are held against those for AC.
    """

    frequency_steady = Parameter(
        "1", "Band, either way", default=0.05, above=0, below=1, basis=_UNCONFIRMED
    )
    frequency_transient = Parameter(
        "1", "Either way", default=0.1, above=0, below=1, basis=_UNCONFIRMED
    )
    frequency_recovery = Parameter(
        "s", "Into the band", default=5.0, at_least=0, basis=_UNCONFIRMED
    )
    voltage_steady_low = Parameter(
        "1", "Band, below", default=0.1, above=0, below=1, basis=_UNCONFIRMED
    )
    voltage_steady_high = Parameter(
        "1", "Band, above", default=0.06, above=0, below=1, basis=_UNCONFIRMED
    )
    voltage_transient = Parameter("1", "Either way", default=0.2, above=0, below=1, basis=_E5)
    voltage_recovery = Parameter("s", "Into the band", default=1.5, at_least=0, basis=_E5)
    dc_voltage_steady = Parameter(
        "1", "Band on DC, either way", default=0.1, above=0, below=1, basis=_UNCONFIRMED
    )
    dc = Flag("Whether the bus is DC", default=False)
    bus = Port(BUS)

    frequency_left_at = Discrete("s", "When it left its band; −1 while inside", initial=-1)
    voltage_left_at = Discrete("s", "When it left its band; −1 while inside", initial=-1)
    frequency_transient_peak = Peak("1")
    frequency_recovery_peak = Peak("s")
    voltage_transient_peak = Peak("1")
    voltage_recovery_peak = Peak("s")

    def lacks(self) -> set[str]:
        of_ac = {"frequency_left_at", "frequency_transient_peak", "frequency_recovery_peak"}
        return of_ac if self.dc else set()

    def _bands(self, v: Variables) -> list[tuple[str, Value, Value, Value]]:
        if self.dc:
            return [("voltage", v.bus.voltage, v.dc_voltage_steady, v.dc_voltage_steady)]
        return [
            ("frequency", v.bus.speed, v.frequency_steady, v.frequency_steady),
            ("voltage", v.bus.voltage, v.voltage_steady_low, v.voltage_steady_high),
        ]

    def equations(self, v: Variables) -> None:
        judged = either(v.bus.live, v.bus.black)
        for name, value, below, above in self._bands(v):
            left_at, error = v[f"{name}_left_at"], value - 1
            leaves, stays = (
                both(judged, either(error < slack - below, error > above - slack))
                for slack in (0, _HYSTERESIS)
            )
            v.when(both(leaves, left_at < 0), **{f"{name}_left_at": v.time})
            v.when(both(negate(stays), left_at >= 0), **{f"{name}_left_at": -1})
            v[f"{name}_transient_peak"] = judged * absolute(error)
            v[f"{name}_recovery_peak"] = select(left_at < 0, 0, v.time - left_at)
