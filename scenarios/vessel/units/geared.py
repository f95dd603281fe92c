"""What the units on a drivetrain's gearbox have in common."""

from ....components.contract import InputError
from ....components.contract.errors import suggest
from ...reading.fields import Section
from ..builder import Builder
from ..common_keys import Power, Switch
from .unit import Unit


class GearedKeys(Section):
    drivetrain: str
    """The name of its drivetrain."""
    power: Power
    """Its rated power."""
    running: Switch = True
    """Whether it is in service. A drivetrain with nothing in service is left out, with its drag and
    its rudder.
    """


class Geared(Unit):
    """An engine or a shaft machine. Its drivetrain builds it, if it is in service."""

    rank = 5
    failure = "fault", True

    keys: GearedKeys

    @property
    def drivetrain(self) -> str:
        return self.keys.drivetrain

    @property
    def in_service(self) -> bool:
        return self.keys.running

    @property
    def feeds(self) -> tuple[str, ...]:
        return (*super().feeds, self.drivetrain)

    def build(self, builder: Builder) -> None:
        known = getattr(self.vessel.keys, "drivetrains", {})
        if self.drivetrain not in known:
            raise InputError(
                f"there is no drivetrain '{self.drivetrain}'",
                suggest(self.drivetrain, known, "add it under `drivetrains`"),
                (*self.key, "drivetrain"),
            )
