"""What every diesel engine has: a fuel rack, a shaft, and a limit set by its air."""

from ..contract import Discrete, Input, Output, Parameter, State, Variables
from ..contract.maths import Value, clip, maximum
from .fuel import FuelBurner

_BEYOND_THE_RACK = (
    "would have to be at {value:.0%} of the fuel for full load, but lies between nothing and the "
    "fuel stop",
    "run more sets or lower the load, or let an overload come by an event; note that isochronous "
    "sets take all the load that those with droop leave",
)
_LOAD_PER_BOOST = 1.1


class RackEngine(FuelBurner, listed=False):
    """An engine whose rack r follows its demand: T_rack dr/dt = min(r_demand, r_limit) − r."""

    loss_group = "engines"

    rated_power = Parameter("W", "Rated brake power", above=0)
    rated_speed = Parameter("rad/s", "Rated speed", above=0)
    rack_lag = Parameter("s", "T_rack", default=0.1, above=0, basis="assumed")

    speed = Input("rad/s", "Shaft speed")
    rack_demand = Input("1", "Wanted fuel: 0 for none, 1 for rated torque")

    rack = State("1", "r", at_limit=_BEYOND_THE_RACK)
    balancing = Discrete("1", size=1)
    rack_limit = Output("1", "The most fuel that the air and the stop allow")
    torque = Output("N m", "Brake torque")
    power = Output("W", "Brake power")

    def move_rack(self, v: Variables, limit: Value) -> None:
        # In balance the boost matches the load, so the search need not climb the smoke limit.
        v.at_balance(balancing=1)
        v.when(v.balancing, balancing=0)
        v.rack_limit = limit
        v.rate.rack = (clip(v.rack_demand, 0, v.rack_limit) - v.rack) / v.rack_lag
        v.balance.rack = v.rack_demand - v.rack

    def deliver(self, v: Variables, torque_share: Value, fuel_rate: Value) -> None:
        """Set the shaft's and the fuel's signals, and the energy account."""
        v.torque = v.rated_power / v.rated_speed * torque_share
        v.power = v.torque * v.speed
        heat = self.burn(v, fuel_rate)
        v.account(into={"fuel": heat}, out={"speed": v.power}, lost=heat - v.power)


class LaggedBoost(RackEngine, listed=False):
    """An engine whose turbocharger is one lag: T_turbo db/dt = x n − b, x_smoke = x_0 + 1.1 b."""

    unboosted_load = Parameter("1", "x_0", default=0.35, above=0, basis="assumed")
    turbo_lag = Parameter("s", "T_turbo", default=5.0, above=0, basis="assumed")

    boost = State("1", "b: the load that the charge air matches")

    @staticmethod
    def smoke_limit(v: Variables, torque_share: Value, speed_share: Value) -> Value:
        """The most torque over rated that the air allows now."""
        v.rate.boost = (maximum(torque_share, 0) * speed_share - v.boost) / v.turbo_lag
        return v.unboosted_load + _LOAD_PER_BOOST * maximum(v.boost, v.balancing)

    def lasting_smoke_limit(self, torque_share: Value, speed_share: Value) -> Value:
        """The same, once the boost has caught up."""
        return self.unboosted_load + _LOAD_PER_BOOST * torque_share * speed_share
