"""The servos that set a propeller's pitch and a thruster's azimuth."""

from math import radians

from ..contract import Component, Input, Parameter, State, Variables
from ..contract.maths import saturate, wrap


class PitchActuator(Component):
    """A first-order servo with a smooth rate limit: dp/dt = sat((p_demand − p) / T, rate).

    Its own power is neglected.
    """

    max_rate = Parameter("1/s", "Fastest change of P/D", default=0.08, above=0, basis="assumed")
    time_constant = Parameter("s", "Lag for a small change", default=1.0, above=0, basis="assumed")
    demand = Input("1", "Wanted pitch ratio")
    powered = Input("1", "Whether it has power; without, it holds", default=1, switch=True)
    pitch_ratio = State("1", "Pitch over diameter")

    def equations(self, v: Variables) -> None:
        error = v.demand - v.pitch_ratio
        v.rate.pitch_ratio = v.powered * saturate(error / v.time_constant, v.max_rate)
        v.balance.pitch_ratio = error


class AzimuthActuator(Component):
    """A first-order servo with a smooth rate limit, which turns the short way round.

    dα/dt = sat(wrap(α_demand − α) / T, rate). Its own power is neglected.
    """

    max_rate = Parameter(
        "rad/s", "Fastest slewing", default=radians(12), above=0, basis="Frederich, NTNU, 2016"
    )
    time_constant = Parameter("s", "Lag for a small change", default=1.0, above=0, basis="assumed")
    demand = Input("rad", "Wanted direction of thrust, clockwise from ahead", circular=True)
    powered = Input("1", "Whether it has power; without, it holds", default=1, switch=True)
    azimuth = State("rad", "Direction of thrust, clockwise from ahead, not wrapped")

    def equations(self, v: Variables) -> None:
        v.rate.azimuth = v.powered * saturate(
            wrap(v.demand - v.azimuth) / v.time_constant, v.max_rate
        )
        v.balance.azimuth = v.demand - v.azimuth
