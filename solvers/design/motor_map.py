"""A motor's map, from the steady states of its dq model under vector control."""

from typing import Any

import numpy as np

from ...components.contract import Component, Input, Port, Variables
from ...components.contract.tables import Axis, Spline
from ...components.control.motor_types import type_of
from ...components.electric.frequency_converter import HEADROOM, REGULATION, invert
from ...components.electric.mapped_motor import MAP_SPEED, MotorMap
from ...components.port_types import INVERTER, TERMINALS
from ..graph.assembly import assemble
from ..graph.cache import cached_arrays
from ..graph.model import column
from ..graph.system import System
from ..steady.balance import Balancer

_SPEEDS = np.linspace(0, MAP_SPEED, 21)
_SHARES = np.linspace(-1, 1, 9)


class _StiffInverter(Component, listed=False):
    """A converter's output stage, with limits that stay as they are set."""

    voltage_limit = Input("V")
    current_limit = Input("A")
    terminals = Port(TERMINALS, provides=True)
    control = Port(INVERTER, provides=True)

    def equations(self, v: Variables) -> None:
        invert(v, v.voltage_limit, v.current_limit)


def design_map(motor: MotorMap) -> None:
    data = type_of(motor).data_of(motor)
    key = motor.type_name, sorted(data.items()), motor.overload
    tables = cached_arrays(key, lambda: _measure(motor, data))
    limits, states = tables["limits"], tables["states"]
    # Turning astern mirrors speed and torque, and so the drag.
    astern = states[:0:-1, ::-1] * [-1, 1, 1]
    speeds, shares = Axis(-MAP_SPEED, _SPEEDS[1]), Axis(-1, _SHARES[1] - _SHARES[0])
    motor.torque_limit = Spline(np.concatenate([limits[:0:-1], limits])[:, None], speeds)
    motor.steady_states = Spline(np.concatenate([astern, states]), speeds, shares)


def _measure(motor: MotorMap, data: dict[str, Any]) -> dict[str, Any]:
    kind = type_of(motor)
    rig = System({"motor": kind.motor(**data), "control": kind.control(**data)})
    rig.add("inverter", _StiffInverter())
    rig.connect("inverter.terminals", "motor.terminals")
    rig.connect("inverter.control", "control.inverter")
    voltage = HEADROOM * (1 - REGULATION) * np.sqrt(2 / 3) * motor.rated_voltage
    speeds, demand = [("motor", "speed"), ("control", "speed")], ("control", "torque_demand")
    rig.constants = {
        ("inverter", "voltage_limit"): voltage,
        ("inverter", "current_limit"): motor.overload * motor.rated_current,
        **dict.fromkeys([*speeds, demand], 0.0),
    }
    model = assemble(rig)
    balancer = Balancer(model)
    names = [("control", "granted_torque"), *(("motor", k) for k in ("torque", "power", "current"))]
    read = balancer.bind(column(model.signals[name] for name in names))

    def steady(speed: float, torque: float) -> list[float]:
        """The granted torque, the drag, the copper loss and the current squared."""
        balancer.values[[model.slots[name] for name in (*speeds, demand)]] = speed, speed, torque
        balancer.settle()
        granted, shaft, power, current = read(0.0)
        return [granted, granted - shaft, power - granted * speed, current**2]

    grid = _SPEEDS * motor.rated_speed
    limits = [steady(speed, 10 * motor.rated_power / motor.rated_speed)[0] for speed in grid]
    states = [
        [steady(speed, share * limit)[1:] for share in _SHARES]
        for speed, limit in zip(grid, limits, strict=True)
    ]
    return {"limits": limits, "states": states}
