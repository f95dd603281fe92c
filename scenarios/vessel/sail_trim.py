"""The orders at which a ship's sails save most power, net of their own and of the drag they cause.

Each trial balances the hull anew, so the leeway and the rudder that the sails' side force needs
are in the propellers' thrust. That thrust is priced by momentum theory, which is near enough, as
the best order lies in a flat valley.

Rotors may take up to 10° of rudder, and must leave the propellers some thrust. The plan eases or
stops them if the machinery cannot run so lightly, cannot feed them, or would burn more. In a run,
each holds its planned spin ratio in the wind of the last two minutes, and stops in a crash stop.
Like the rest of a plan, that ratio does not follow a wind that an event brings.

On station the rotors are stopped. Their drag counts in the run and in every method of capability,
where DNV's level 1 adds their area to the ship's. The DP system's wind feed-forward does not know
them, so its integral takes up their load. A ship with neither a station nor a voyage spins them at
`spin_ratio`, or at the input `NAME.order`.

At a spin ratio of 3, the published fit has 32 % more lift and 19 % less drag than Deybach et al.
(2024) measured in a wind tunnel. The default curves are scaled to that measurement, because a
saving that justifies an investment should rest on the measured and lower figure. `coefficients:
fit` gives the fit as it is.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from math import inf, pi, radians, sqrt
from typing import NamedTuple

import numpy as np

from ...components.propulsion.sail import SailModel

MOST_HELM = radians(10)
"""The rudder that sails may cost, which leaves the rest for steering (assumed)."""
_OF_IDEAL = 0.78
"""A propeller's efficiency over that of an ideal disc (assumed)."""
_ELECTRIC_PRICE = 1.1
"""What a watt from the bus is worth in watts at the propeller (assumed)."""
_LEAST_THRUST = 0.05
"""The share of their thrust that sails leave the propellers, whose race the rudders need."""
_SCANNED, _STEP = 8, 0.04
Orders = tuple[float, ...]


class SailPoint(NamedTuple):
    """One sail in steady sailing. The names after `order` are its model's signals."""

    order: float
    force_x: float
    force_y: float
    moment_z: float
    demand: float
    driving_power: float
    apparent_y: float
    speed: float


class Trial(NamedTuple):
    """What the search needs to know of the hull in balance."""

    thrusts: Sequence[float]
    inflows: Sequence[float]
    rudder_angle: float
    sails: Mapping[str, SailPoint]


class SailTrim:
    def __init__(
        self, sails: Sequence[SailModel], diameters: Sequence[float], density: float
    ) -> None:
        self._sails, self._discs = sails, [density * pi / 4 * x**2 for x in diameters]
        self._free = [k for k, sail in enumerate(sails) if sail.given_order is None]

    @property
    def has_choice(self) -> bool:
        return bool(self._free)

    def at_share(self, best: Orders, share: float) -> Orders:
        """Return these orders eased. An order that the user gave stays, unless all are stopped."""
        return tuple(x * (share if k in self._free else share > 0) for k, x in enumerate(best))

    def best(self, balance: Callable[[Orders], Trial | None]) -> Orders:
        """All sails are first set alike, and then each by itself. `balance` may find none."""
        stopped = balance((0.0,) * len(self._sails))
        abeam = (
            [x.apparent_y for x in stopped.sails.values()] if stopped else [0.0] * len(self._sails)
        )
        sides = [-1.0 if air > 1e-9 else 1.0 for air in abeam]

        def orders(shares: Sequence[float]) -> Orders:
            return tuple(
                side * (share * sail.most_order if sail.given_order is None else sail.given_order)
                for sail, side, share in zip(self._sails, sides, shares, strict=True)
            )

        @cache
        def cost(*shares: float) -> float:
            return self._power(balance(orders(shares)), stopped)

        count = len(self._sails)
        if not self._free:
            return orders([0.0] * count)
        scanned = np.linspace(0, 1, _SCANNED + 1).tolist()
        common = _first_least(lambda x: cost(*[x] * count), scanned)
        shares = [_closer(lambda x: cost(*[x] * count), common, 1 / _SCANNED)] * count
        for k in self._free if shares[0] and len(self._free) > 1 else ():
            before, after = shares[:k], shares[k + 1 :]
            shares[k] = _closer(lambda x: cost(*before, x, *after), shares[k], 4 * _STEP)  # noqa: B023
        return orders(shares)

    def _power(self, trial: Trial | None, stopped: Trial | None) -> float:
        if trial is None:
            return inf
        if stopped and trial != stopped:
            if abs(trial.rudder_angle) > max(MOST_HELM, abs(stopped.rudder_angle)):
                return inf
            if sum(trial.thrusts) < _LEAST_THRUST * abs(sum(stopped.thrusts)):
                return inf
        screws = zip(trial.thrusts, trial.inflows, self._discs, strict=True)
        ideal = sum(t * (u + sqrt(u**2 + 2 * max(t, 0) / disc)) / 2 for t, u, disc in screws)
        return ideal / _OF_IDEAL + _ELECTRIC_PRICE * sum(x.demand for x in trial.sails.values())


def _first_least(cost: Callable[[float], float], shares: Sequence[float]) -> float:
    """Return the cheapest. A later one must be a watt cheaper, so that rounding does not choose."""
    best = shares[0]
    for share in shares[1:]:
        best = share if cost(share) < cost(best) - 1 else best
    return best


def _closer(cost: Callable[[float], float], share: float, step: float) -> float:
    """Try either side in steps that halve, down to about a hundredth of the range."""
    while (step := step / 2) > _STEP / 4:
        share = _first_least(cost, [share, max(share - step, 0.0), min(share + step, 1.0)])
    return share
