"""How a lithium iron phosphate battery loses capacity with time and with use."""

from collections.abc import Iterable, Sequence
from math import sqrt

import numpy as np

from ..contract import Accumulated, Component, Discrete, Input, Parameter, Variables
from ..contract.maths import (
    Value,
    absolute,
    both,
    elements,
    exp,
    maximum,
    minimum,
    negate,
    vector,
)

DEPTHS = np.array([0, 0.01, 0.02, 0.04, 0.07, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9])
"""Between these depths of a cycle, its wear is taken as straight."""
_LEAST_SWING = 0.002
_ACTIVATION = 17126 / 8.3145
_GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / sqrt(3)


def _by_depth(depth: Value) -> Value:
    return 4.0253 * (depth - 0.6) ** 3 + 1.0923


_KNOTS = np.append(DEPTHS, 1.0)
_WEAR = _KNOTS * (_by_depth(_KNOTS) ** 2 - _by_depth(0) ** 2) / 2
_WEIGHTS = np.diff(np.diff(_WEAR) / np.diff(_KNOTS), prepend=0).tolist()


class BatteryAgeing(Component):
    """The capacity that a new LFP battery loses, as shares of it. It does not act on the battery.

        calendar loss = √(∫ k² dt)
        k = 1.2571e-5 exp(−(17126 / R)(1/T − 1/298.15 K)) (2.8575 (charge − 0.5)³ + 0.60225)
        cycle loss = 0.01 (0.063 C + 0.0971) (4.0253 (depth − 0.6)³ + 1.0923) √(full cycles)

    The factors of the C-rate and of the depth are each the root mean square over the energy that
    passes. Depths are counted as by the rainflow method, at each turn of the charge, so ripples do
    not hide a deep cycle. Swings under 0.2 % count as having no depth.

    The fits are those of Naumann and others (2018 and 2020) to Sony 26650 cells, taken second hand;
    the unit of the cycle loss is unconfirmed. Other chemistries age otherwise.
    """

    capacity = Parameter("J", "The energy when full", above=0)
    temperature = Parameter(
        "K", "T: of the cells", default=298.15, at_least=273.15, at_most=333.15, basis="assumed"
    )

    charge = Input("1", "State of charge")
    drain = Input("W", "Power that leaves the store")

    begun = Discrete("1", size=1)
    start_charge = Discrete("1", size=1)
    last_turn = Discrete("1", "The charge at which it last turned", size=1)
    lows = Discrete("1", size=len(DEPTHS))
    highs = Discrete("1", size=len(DEPTHS))
    depth_wear = Discrete("1", "Full cycles, times what depth adds to their factor squared", size=1)
    calendar_wear = Accumulated("1", "The calendar loss squared")
    rate_wear = Accumulated("1", "Full cycles, times the C-rate's factor squared")

    def equations(self, v: Variables) -> None:
        v.rate.calendar_wear = _by_time(v, v.charge)
        v.rate.rate_wear = _by_rate(v, v.drain)
        level = vector(*[v.charge] * len(DEPTHS))
        first = {"start_charge": v.charge, "last_turn": v.charge, "lows": level, "highs": level}
        v.when(negate(v.begun), begun=1, **first)
        moved = v.charge - v.last_turn
        lows, highs, wear = _turn(elements(v.lows), elements(v.highs), v.charge)
        v.when(
            both(v.begun, absolute(moved) > _LEAST_SWING, moved * v.drain > 0),
            last_turn=v.charge, lows=vector(*lows), highs=vector(*highs),
            depth_wear=v.depth_wear + wear,
        )  # fmt: skip


def _by_time(v: Value, charge: Value) -> Value:
    warmth = exp(-_ACTIVATION * (1 / v.temperature - 1 / 298.15))
    return (1.2571e-5 * warmth * (2.8575 * (charge - 0.5) ** 3 + 0.60225)) ** 2


def _by_rate(v: Value, drain: Value) -> Value:
    pace = absolute(drain) / v.capacity
    return (0.063 * 3600 * pace + 0.0971) ** 2 * pace / 2


def steady_losses(
    v: Value, charge: float, spells: Iterable[tuple[float, float]]
) -> tuple[float, float]:
    """Return the calendar loss and the cycle loss, from this charge, for spells of steady drain.

    Each spell is a time and a drain. `v` holds the component's numbers.
    """
    lows = highs = [charge] * len(DEPTHS)
    by_time = cycles = rate_wear = depth_wear = 0.0
    for time, drain in spells:
        end = charge - time * drain / v.capacity
        by_time += time * float(np.mean(_by_time(v, charge + (end - charge) * _GAUSS_POINTS)))
        cycles, rate_wear = cycles + abs(end - charge) / 2, rate_wear + time * _by_rate(v, drain)
        lows, highs, wear = _turn(lows, highs, charge := end)
        depth_wear += wear
    return sqrt(by_time), cycle_loss(cycles, rate_wear, depth_wear, lows, highs, charge)


def _turn(
    lows: Sequence[Value], highs: Sequence[Value], charge: Value
) -> tuple[list[Value], list[Value], Value]:
    """Return each depth's new band, and the wear, once the charge has moved on to here.

    A band is as wide as its depth at most, and the charge pushes it. How far it is pushed in all is
    the sum, over the rainflow method's half cycles, of what they exceed that depth by.
    """
    new_lows, new_highs, wear = [], [], 0.0
    for low, high, depth, weight in zip(lows, highs, DEPTHS.tolist(), _WEIGHTS, strict=True):
        wear += weight * maximum(charge - low - depth, high - charge - depth, 0)
        new_lows.append(minimum(maximum(low, charge - depth), charge))
        new_highs.append(maximum(minimum(high, charge + depth), charge))
    return new_lows, new_highs, wear


def cycle_loss(
    cycles: float, rate_wear: float, depth_wear: float,
    lows: Sequence[float], highs: Sequence[float], charge: float,
) -> float:  # fmt: skip
    """Return it from the component's values, with the half cycle that is under way."""
    if cycles <= 0:
        return 0.0
    by_depth = _by_depth(0) ** 2 + (depth_wear + float(_turn(lows, highs, charge)[2])) / cycles
    return 0.01 * sqrt(rate_wear * by_depth)
