"""What feeds a bus: sources that are started and stopped, and stores that stand by."""

from typing import Any

from ....components.engines.fuel import FuelBurner
from ....components.engines.fuel_types import Consumption
from ....solvers.graph.model import Array
from .unit import Unit, UnitKeys


class SupplyKeys(UnitKeys):
    running: Any = True
    """Whether it is in service. Under automatic management it then runs when it is needed."""


class Supply(Unit):
    """A unit that can keep its bus live at sea."""

    failure = "fault", True

    @property
    def lasting_power(self) -> float:
        """What capability may count on it for, in watts."""
        raise NotImplementedError

    @property
    def in_service(self) -> bool:
        return bool(self.vessel.starting_value(f"{self.name}.running"))


def usual_relays(on_dc: bool) -> dict[str, float]:
    """An overloaded DC bus settles where its loads give way, so its sources trip above that."""
    return {"under_voltage": 0.85} if on_dc else {}


class Source(Supply):
    """A supply that is started and stopped as the load needs, and that shares it by rating.

    Its sequence is a `genset_control` with the unit's own name, through which the power
    management and a plan act.
    """

    @property
    def rating(self) -> float:
        """Its rated power to the bus, in watts."""
        raise NotImplementedError

    @property
    def lasting_power(self) -> float:
        return self.rating

    @property
    def burner(self) -> FuelBurner:
        """Its part that burns the fuel."""
        raise NotImplementedError

    def fuel_rate(self, power: Array) -> Array:
        """Return the heat that it needs for these steady powers, as a flow of its own fuel."""
        raise NotImplementedError

    def steady(self, power: Array, ordered: str = "") -> Consumption:
        """Return the flow of each fuel. It changes to the `ordered` fuel if it can."""
        return self.burner.consumption(self.fuel_rate(power), ordered)

    def exhaust(self, power: Array) -> Array:
        """Return the flow, the temperature and the air excess ratio, in three rows."""
        raise NotImplementedError
