"""Keys that several parts of a ship have."""

from typing import Annotated

from ...components.contract import Flag
from ...components.engines.rack_engine import RackEngine
from ...components.propulsion.open_water import LARGEST_PITCH
from ..reading.fields import Section, like, number

Power = Annotated[float, number("W", above=0)]
Speed = Annotated[float, number("rad/s", above=0)]
Inertia = Annotated[float | None, number("kg m^2", above=0)]
Share = Annotated[float | None, number("1", at_least=0, below=1)]
Switch = Annotated[bool, like(Flag())]


def inertia_for(seconds: float, power: float, speed: float) -> float:
    """The inertia that at this speed stores so many seconds of the power."""
    return 2 * seconds * power / speed**2


def usual_inertia(
    engine: RackEngine, power: float, speed: float, seconds: float, source: str
) -> float:
    """That which stores so many seconds of its power. It is named among its approximations."""
    inertia = inertia_for(seconds, power, speed)
    engine.approximations.append(
        f"inertia {inertia:,.{0 if inertia > 100 else 1}f} kg m², which stores {seconds:g} s of "
        f"its power ({source})"
    )
    return inertia


class ControllablePitch(Section):
    """The limits of a propeller whose blades turn. A pitch ratio is the pitch over the diameter."""

    min_ratio: Annotated[float | None, number("1", at_least=-LARGEST_PITCH, at_most=0)] = None
    """The least pitch ratio. By default it is 0 for an azimuth, −`max_ratio` for any other
    thruster, and −0.6 `max_ratio` for a drivetrain (assumed).
    """
    design_ratio: Annotated[float | None, number("1", above=0)] = None
    """The pitch ratio for the fixed-pitch objectives. By default it is that which takes full power
    at `speed`.
    """
    max_ratio: Annotated[float, number("1", above=0, at_most=LARGEST_PITCH)]
    """The greatest pitch ratio."""
    rate: Annotated[float | None, number("1/s", above=0)] = None
    """How fast the pitch ratio changes: by default 0.08 1/s (assumed)."""
    min_speed: Annotated[float | None, number("rad/s", above=0)] = None
    """The propeller's lowest speed: by default 30 % of `speed` for a thruster (assumed), and 0 for
    a drivetrain.
    """
