"""A mean-value engine's turbocharger, and the states of its cylinders when that is in balance."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...components.engines import published_engine
from ...components.engines.brake_torque import torque_at
from ...components.engines.crank_angle import CrankAngleEngine, Tuning
from ...components.engines.engine_map import GRID, EngineMap
from ...components.engines.mean_value_engine import heating_by_pressure
from ...components.engines.turbocharger import Turbocharger
from ..graph.model import Array
from .batch_newton import solve_each

_CHOKE = 0.8, 1.0
"""Assumed: the choked flow over the rated flow, at rest and its rise to rated speed."""
_INERTIA = 1.0
_INLET_VOLUME, _EXHAUST_VOLUME = 2.0, 1.0
"""Assumed, over the swept volume."""

Cylinders = Callable[[Any, Any, Any], tuple[Any, Any, Any, Any]]
"""From one unknown of their own and the two pressures, to a residual, the flows of air and exhaust,
and the temperature before the turbine."""


def scaled(
    model: CrankAngleEngine, maps: dict[str, Array], rated_power: float, heating_value: float
) -> dict[str, Array]:
    """The crank-angle model's turbocharger, and the pressures that give the map's exhaust."""
    turbo = _sized(model, maps, rated_power)
    n, rack = GRID
    k, air, leaving = np.moveaxis(maps["steady_states"], -1, 0)
    exhaust = n * (air + rack * k / heating_value)

    def cylinders(own: Any, charge: Any, back: Any) -> tuple[Any, Any, Any, Any]:
        hot = leaving * np.exp(own)
        cooled = turbo.cooled(hot, turbo.turbine(back, hot, 0.0)[1])
        return cooled / leaving - 1, n * air, exhaust, hot

    def heating(charge: Array, back: Array) -> Any:
        """Of air that goes with p_i alone, so that the exhaust carries the cycle's heat."""
        cycle = model.cycle(Tuning(*maps["tuning"]), n, maps["fuel_heat"], charge, back)
        return (cycle.turbine_inlet - turbo.charge_temperature) * cycle.air / charge

    balance = _balance(turbo, cylinders, 0.1 + 0 * n, *maps["pressures"])
    hot = leaving * np.exp(balance[0])
    return _tables(turbo, _exponents(heating, *maps["pressures"]), k, air, hot, balance)


def _sized(model: CrankAngleEngine, maps: dict[str, Array], rated_power: float) -> Turbocharger:
    """So that N is about 1 at full load. The wheel has the published engine's proportions."""
    turbo, like = model.turbocharger(Tuning(*maps["tuning"])), published_engine.FIGURES
    flow = float(EngineMap(maps["steady_states"]).at(1.0, 1.0)[1])
    head = turbo.compression(model.rated_charge_pressure / np.sqrt(1 - sum(_CHOKE) ** -2))
    tip_speed = np.sqrt(2 * head / like.head_max)
    density = turbo.inlet_pressure / (turbo.air_constant * turbo.inlet_temperature)
    radius = np.sqrt(flow * rated_power / (8 * density * tip_speed * like.phi_opt))
    swept = 4 * np.pi / (model.rated_speed * model.bmep)
    return turbo._replace(
        head=head, choke_0=_CHOKE[0] * flow, choke_1=_CHOKE[1] * flow,
        reference_speed=tip_speed / radius, shaft_energy=_INERTIA,
        inlet_volume=_INLET_VOLUME * swept, exhaust_volume=_EXHAUST_VOLUME * swept,
    )  # fmt: skip


def published(rated_power: float, rated_speed: float) -> dict[str, Any]:
    """All the maps of the published engine, from its own equations."""
    turbo, heating_value = published_engine.turbocharger(rated_power), published_engine.FIGURES.LHV
    n, rack = GRID
    speed, rated_torque = n * rated_speed, rated_power / rated_speed
    line = n[:, 0][n[:, 0] <= 1]
    ambient = turbo.inlet_pressure, turbo.outlet_pressure + 0.2e5 * line**2
    motored = published_engine.cylinders(line * rated_speed, 0, *ambient)[0]
    friction = np.polyfit(line, -motored / rated_torque, 1)[::-1]

    def cylinders(own: Any, charge: Any, back: Any) -> tuple[Any, Any, Any, Any]:
        fuel = n * rack * np.exp(own) / heating_value
        torque, air, hot = published_engine.cylinders(speed, fuel * rated_power, charge, back)
        miss = (torque / rated_torque - torque_at(friction, n, rack)) / rack
        return miss, air / rated_power, air / rated_power + fuel, hot

    rise = 2.5e5 * (n * (rack + 0.1)) ** 1.3
    guess = turbo.inlet_pressure + rise, turbo.outlet_pressure + rise
    own, charge, back, spin = balance = _balance(turbo, cylinders, 1 + 0 * n, *guess)
    _, air, _, hot = cylinders(own, charge, back)
    leaving = turbo.cooled(hot, turbo.turbine(back, hot, spin)[1])
    exponents = _exponents(
        lambda *pressures: cylinders(own, *pressures)[-1] - turbo.charge_temperature, charge, back
    )
    return _tables(turbo, exponents, np.exp(own), air / n, hot, balance) | {
        "friction": friction,
        "steady_states": np.dstack([np.exp(own), air / n, leaving]),
    }


def _balance(
    turbo: Turbocharger, cylinders: Cylinders, own: Array, charge: Array, back: Array
) -> tuple[Array, Array, Array, Array]:
    """The cylinders' unknown, the two pressures and N², from guesses of the first three."""

    def states(x: Array) -> tuple[Array, Array, Array, Array]:
        charge = turbo.inlet_pressure * (1 + np.exp(x[1]))
        shut_off = charge * (1 + np.exp(x[3]))
        spin = turbo.compression(shut_off) / turbo.head
        return x[0], charge, turbo.outlet_pressure * (1 + np.exp(x[2])), spin

    def residuals(x: Array) -> Any:
        own, charge, back, spin = states(x)
        miss, air, exhaust, hot = cylinders(own, charge, back)
        supplied, absorbed = turbo.compressor(charge, spin)
        passed, work = turbo.turbine(back, hot, spin)
        shares = supplied / air, passed / exhaust, exhaust * work / (air * absorbed / supplied)
        return miss, *np.log(shares)

    rises = charge / turbo.inlet_pressure - 1, back / turbo.outlet_pressure - 1
    return states(solve_each(residuals, [own, *np.log(rises), np.log(0.05 + 0 * own)], 1e-10))


def _exponents(heating: Callable[[Any, Any], Any], charge: Array, back: Array) -> Any:
    """The typical a and b of T_e − T_i ∝ p_i^a p_e^b, with the fuel held."""
    raised = np.array([heating(1.01 * charge, back), heating(charge, 1.01 * back)])
    return np.median(np.log(raised / heating(charge, back)), axis=(1, 2)) / np.log(1.01)


def _tables(
    turbo: Turbocharger,
    exponents: Array,
    k: Array,
    air: Array,
    hot: Array,
    balance: tuple[Any, ...],
) -> dict[str, Array]:
    _, charge, back, spin = balance
    heating = (hot - turbo.charge_temperature) / heating_by_pressure(exponents, charge, back)
    return {
        "turbocharger": np.array(turbo),
        "heating_exponents": exponents,
        "spin": spin,
        "cylinder_states": np.dstack([k, air / charge, heating, charge - back]),
    }
