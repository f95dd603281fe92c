"""How long batteries can give a steady power, from the charge at which they start."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...components.electric.battery import BRIDGING, TAPER, square_loss
from .units.battery import Battery

_STEPS = 1000


class Endurance(NamedTuple):
    """In seconds."""

    to_floor: float
    to_cut: float
    """Until the bus holds the thrusters back, to keep what bridges the start of a genset."""


def enduring_power(battery: Battery) -> float:
    """Return the watts that it can give its bus for its `endurance`, after its own losses.

    T (p + a + b p²) = (charge − floor − taper p) E / P, for the share p of its rating P
    """
    own = battery.store
    full = own.capacity / own.rated_power / own.endurance
    linear, left = 1 + TAPER * full, (own.target_charge - own.min_charge) * full - own.idle_loss
    square = float(square_loss(own.numbers()))
    share = 2 * max(left, 0) / (linear + np.sqrt(linear**2 + 4 * square * max(left, 0)))
    return float(own.rated_power * min(share, 1))


def endurance(batteries: Sequence[Battery], drawn: float, needed: float, kept: float) -> Endurance:
    """Drain them at `drawn` watts, shared by rating, for as long as they can give `needed`.

    Loads that give way take the difference. `kept` is the power that the bus must be able to count
    on for its bridging time, if it is not to hold the thrusters back.
    """
    stores = [battery.store for battery in batteries]
    rating, capacity, idle, square, bridging = np.transpose(
        [
            (x.rated_power, x.capacity, x.idle_loss, float(square_loss(x.numbers())), x.endurance)
            for x in stores
        ]
    )
    bridging = np.minimum(bridging, BRIDGING)
    left = capacity * [x.target_charge - x.min_charge for x in stores]
    kept = min(kept, float(rating.sum()))
    step = left.sum() / (min(drawn, rating.sum()) + rating @ idle) / _STEPS
    time, cut, live = 0.0, np.inf, np.ones(len(stores), bool)
    while True:
        share = min(drawn / max(rating[live].sum(), 1e-9), 1)
        if (spent := live & (left <= TAPER * capacity * share)).any():
            live &= ~spent
            continue
        if np.clip(left / bridging, 0, rating).sum() < kept:
            cut = min(cut, time)
        if not live.any() or rating[live].sum() < needed:
            return Endurance(float(time), float(min(cut, time)))
        left = left - step * rating * (live * (share + square * share**2) + idle)
        time += step
