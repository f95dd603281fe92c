"""Whether all of a ship's propulsion plant works on station, so that it can be rated there."""

from ...components.contract import InputError
from ..reading.fields import only_checking
from .schema import Ship

_VOYAGE_ONLY = "drivetrains", "engines", "shaft_machines"


def refuse_part_of_plant(ship: Ship, analysis: str) -> None:
    """A rating without the main propellers, or their shaft generators, is not this ship's."""
    with only_checking():
        idle = {key: list(getattr(ship, key)) for key in _VOYAGE_ONLY if getattr(ship, key)}
    if idle:
        units = "; ".join(f"{key} {', '.join(names)}" for key, names in idle.items())
        raise InputError(
            f"{analysis} would leave out part of the plant, which works only on a voyage: {units}",
            "in a copy of the ship, describe each propeller under `thrusters`, with `type: "
            "shaft_line`, and its engine under `gensets`; or, to rate the rest alone, set "
            + ", ".join(f"ship.{key}" for key in idle)
            + " to null",
            ("ship", next(iter(idle))),
        )
