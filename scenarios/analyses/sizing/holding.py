"""Whether a design has the capability that is asked of it."""

from math import degrees, radians
from typing import NamedTuple

from ....components.contract import InputError
from ...operations.scenario import Scenario
from ..capability.assessed_ship import AssessedShip
from ..capability.envelope import DIRECTIONS, causes
from ..capability.own_models import OwnModels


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
    """Return in words where it does not hold station, by the method `ship`; or else nothing."""
    subject = AssessedShip(scenario, "a capability")
    ship, widest = OwnModels(subject), degrees(asked.within) + 1e-6
    directions = sorted((x for x in DIRECTIONS if min(x, 360 - x) <= widest), key=_off_the_beam)
    for case in reversed(subject.cases if asked.after_loss else subject.cases[:1]):
        hint = None
        for direction in directions:
            opening = f"{case.name}, it does not hold {asked.wind:g} m/s from {direction}°"
            if not case.working:
                return f"{opening}: no thruster has power"
            holding = ship.holding(case, radians(direction), asked.wind)
            if holding.holds_easily(hint):
                continue
            if not (verdict := holding.check(hint)).holds:
                limits = ", ".join(causes(holding, verdict, len(case.working)))
                return f"{opening}: the limit is {limits}"
            hint = verdict.forces
    return ""


def _off_the_beam(direction: int) -> tuple[bool, int]:
    """The worst directions come first, and then their neighbours on the same side."""
    return direction > 180, abs(direction % 180 - 90)
