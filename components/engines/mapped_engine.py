"""The variable-speed engine at low fidelity."""

from typing import Any

from ..contract import Variables
from ..contract.maths import maximum
from .brake_torque import torque_at
from .propulsion_engine import PropulsionEngine
from .rack_engine import LaggedBoost


class MappedEngine(PropulsionEngine, LaggedBoost):
    """A variable-speed diesel engine, as a map of fuel and exhaust by speed and load.

        x = Q / Q_rated = (1 + f(1)) r − f(n),    fuel heat = P_rated n r k(n, r)
        T_rack dr/dt = min(r_demand, r_limit) − r,    T_turbo db/dt = x n − b
        x_limit = min(overload · envelope(n) / n, x_0 + 1.1 b)

    n is the speed over rated. A crank-angle model, calibrated on the shop test, makes the drag f
    and the maps of k and exhaust, from 25 to 115 % speed. The exhaust follows the rack at once. The
    smoke limit is assumed, as in `diesel_engine`, and so is Willans's line below the test.
    """

    def has_air_for(self, n: Any, torque: Any) -> Any:
        return self.lasting_smoke_limit(torque, n) >= torque

    def equations(self, v: Variables) -> None:
        n = v.speed / v.rated_speed
        ahead, (k, air, temperature) = maximum(n, 0), v.steady_states(n, v.rack)
        smoke = self.smoke_limit(v, torque_at(v.friction, n, v.rack), ahead)
        self.run(v, smoke, ahead, self.flows_of(v, n, maximum(v.rack, 0) * k, air, temperature))
