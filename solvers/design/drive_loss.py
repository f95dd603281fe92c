"""A drive's steady electric power, as a polynomial fitted to its own components' steady states."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.polynomial import polyvander2d

from ...components.contract import Input
from ..graph.assembly import assemble
from ..graph.cache import cached_arrays, settings_key
from ..graph.model import Array, column
from ..graph.system import Name, System
from ..steady.balance import Balancer

_DEGREES = (4, 3)


def loss_polynomial(loss: Callable[[float, float], float]) -> Array:
    """Fit a loss by the shares of rated speed and of rated torque."""
    points = [(n, q) for n in np.linspace(0.04, 1, 9) for q in np.linspace(0, 1, 6)]
    losses, (speeds, torques) = [loss(n, q) for n, q in points], np.transpose(points)
    coefficients = np.linalg.lstsq(polyvander2d(speeds, torques, _DEGREES), losses)[0]
    return np.asarray(coefficients.reshape(_DEGREES[0] + 1, -1))


def fit_drive_loss(
    rig: System, demand: Name, load: Name, power: Name, ratio: float, speed: float, torque: float
) -> Array:
    """Coefficients of the loss from bus to propeller, in shares of `speed` and of `torque`.

    `rig` holds the parts between the two, on a stiff bus. `demand` is its speed demand, `load` its
    load torque, and `power` what it draws.
    """

    def fit() -> dict[str, Array]:
        for owner, component in rig.components.items():
            for part, declaration in component.declarations.items():
                if isinstance(declaration, Input) and declaration.default is None:
                    rig.constants[owner, part] = float(part in ("bus.voltage", "bus.live"))
        model = assemble(rig)
        balancer = Balancer(model)
        drawn = balancer.bind(column([model.signals[power]]))

        def loss(n: float, q: float) -> float:
            balancer.values[model.slots[demand]] = n * speed * ratio
            balancer.values[model.slots[load]] = q * torque
            balancer.settle()
            return float(drawn(0.0)[0] - n * speed * q * torque)

        return {"loss": loss_polynomial(loss)}

    key = [settings_key(component) for component in rig.components.values()], speed, torque
    return np.asarray(cached_arrays(key, fit)["loss"])
