"""A drivetrain's gearbox, as the engines and the shaft machines on it meet it."""

from dataclasses import dataclass
from math import isclose

from ...components.contract.errors import Key
from ...components.propulsion.gearbox import Gearbox
from .builder import Builder
from .component_keys import GearKeys

CLUTCH_MARGIN = 1.6
"""A clutch's capacity over the rated torque (assumed)."""
MESH_EFFICIENCY = 0.98
"""Of one pair of gears (Jaurola et al., 2019)."""


def same_speed(first: float, second: float) -> bool:
    return isclose(first, second, rel_tol=1e-3)


@dataclass(frozen=True)
class Gearing:
    name: str
    """The drivetrain's."""
    speed: float
    keys: GearKeys
    fixed_pitch: bool
    direct: bool
    """Whether there is no gear and no clutch, as with one engine of the propeller's own speed."""
    stated: bool
    """Whether the user has said so, either way."""

    @property
    def key(self) -> Key:
        return "ship", "drivetrains", self.name

    @property
    def rotor(self) -> str:
        """The part that holds the gearbox's inertia."""
        return f"{self.name}_shaft"

    @property
    def shaft(self) -> str:
        """The part that gives the prime movers their speed, and takes their torque."""
        return f"{self.name}_reversing" if self.fixed_pitch else self.rotor

    def add_mesh(
        self,
        builder: Builder,
        unit: str,
        power: float,
        speeds: tuple[float, float],
        efficiency: float,
    ) -> Gearbox:
        """Add a unit's pair of gears, with the `speeds` of its driving and its driven side."""
        return builder.add(
            f"{unit}_mesh", Gearbox, (*self.key, "gearbox"),
            **{"efficiency": efficiency} | self.keys.given(),
            rated_power=power, rated_speed=speeds[0], ratio=speeds[0] / speeds[1],
        )  # fmt: skip
