"""Whether a design has the capability that is asked of it."""

from math import degrees, floor, radians
from typing import NamedTuple

from ....components.contract import InputError
from ...operations.scenario import Scenario
from ..capability.assessed_ship import AssessedShip
from ..capability.envelope import DIRECTIONS, causes
from ..capability.holding import Holding
from ..capability.own_models import OwnModels

_NOTHING = 0.01
"""Of the load: no case is worse than one that holds less."""


class Capability(NamedTuple):
    wind: float
    within: float
    """Of the bow."""
    after_loss: bool


def check_capability(scenario: Scenario, asked: Capability) -> None:
    if asked.wind > (top := AssessedShip(scenario, "a capability").scale.top):
        cause = f"is beyond the ship's scale of weather, which ends at {top:g} m/s"
        raise InputError(cause, "ask for less", ("capability", "wind"))


def lack_of_capability(scenario: Scenario, asked: Capability) -> str:
    """Return in words where it falls furthest short, by the method `ship`; or else nothing."""
    subject = AssessedShip(scenario, "a capability")
    ship, widest = OwnModels(subject), degrees(asked.within) + 1e-6
    directions = sorted((x for x in DIRECTIONS if min(x, 360 - x) <= widest), key=_off_the_beam)
    least, lack = 1.0, ""
    for case in reversed(subject.cases if asked.after_loss else subject.cases[:1]):
        hint = None
        for direction in directions:
            opening = f"{case.name}, it does not hold {asked.wind:g} m/s from {direction}°"
            if not case.working:
                return f"{opening}: no thruster has power"
            whole = ship.holding(case, radians(direction), asked.wind)
            # It is worse than the worst so far only if it cannot hold that one's share of its load.
            holding = Holding(least * whole.load, whole.units, whole.pools)
            if holding.holds_easily(hint):
                continue
            if not (verdict := holding.check(hint)).holds:
                verdict = whole.largest()
                limits = ", ".join(causes(whole, verdict, len(case.working)))
                least = verdict.multiple
                lack = f"{opening}, but {floor(100 * least)} % of that load: the limit is {limits}"
                if least < _NOTHING:
                    return lack
            hint = verdict.forces
    return lack


def _off_the_beam(direction: int) -> tuple[bool, int]:
    """The worst directions come first, and then their neighbours on the same side."""
    return direction > 180, abs(direction % 180 - 90)
