"""How a source behind a converter feeds a bus, whether that is AC or DC."""

from ..contract import Flag, State, Variables
from ..contract.declarations import Declaration
from ..contract.maths import Value, clip, maximum, minimum
from .synchronous_source import PLAN_DROOP, SynchronousSource, follow_plan, hold_voltage

_SETPOINT_LAG = 0.5


class ConverterFed(SynchronousSource, listed=False):
    """On AC it forms the grid, as a generator does. On DC it gives a current within its limits."""

    dc = Flag("Whether its bus is DC", default=False)

    def lacks(self) -> set[str]:
        return {"load_angle", "emf"} if self.dc else set()

    def hold_voltage(self, v: Variables, closed: Value) -> None:
        if not self.dc:
            hold_voltage(v, closed)


class PlanFollower(ConverterFed, listed=False):
    """It has a droop of 1 % around a planned power: of the frequency, or of a DC bus's voltage."""

    def plan_states(self) -> dict[str, Declaration]:
        if self.dc:
            return {"setpoint": State("1", "Its power at rated voltage, over its rating")}
        return {"frequency": State("1", "That it makes", initial=1)}

    def follow_plan(
        self, v: Variables, closed: Value, planned: Value, most: Value, absorbs: Value = 1
    ) -> tuple[Value, Value]:
        """Return its power, and the frequency or the DC voltage. As `most`, they are per unit.

        If it `absorbs`, it may take up to 10 % from an AC bus to hold the frequency down.
        """
        if not self.dc:
            return follow_plan(v, closed, planned, most, -0.1 * absorbs), v.frequency
        v.rate.setpoint = (closed * planned / v.rated_power - v.setpoint) / _SETPOINT_LAG
        wanted = v.setpoint + (1 - v.bus.voltage) / PLAN_DROOP
        return feed_link(v, closed, wanted, 0, most), v.bus.voltage


def feed_link(v: Variables, closed: Value, wanted: Value, least: Value, most: Value) -> Value:
    """Put a source on its DC bus, and return its power. That is per unit, as the others are."""
    bus, rating, within = v.bus, closed * v.rated_power, clip(wanted, least, most)
    power = maximum(within, 0) + bus.supported * minimum(within, 0)
    bus.rating, bus.source_power = rating, rating * power
    bus.withheld = rating * maximum(wanted - most, 0)
    return closed * power
