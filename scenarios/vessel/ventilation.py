"""Wiring the ventilation of each thruster whose height is given."""

from ...components.environment.ventilation import Ventilation
from .builder import Builder
from .schema import Ship
from .weather import dimensions

_SEA = "significant_height", "peak_period", "direction_from"


def add_ventilation(builder: Builder, ship: Ship) -> None:
    parts = builder.system.components
    for name, thruster in ship.thrusters.items():
        if thruster.z is None:
            continue
        own = f"{name}_ventilation"
        length, draught = dimensions(parts["hull"], "a thruster's z", "length", "draught")
        builder.add(
            own, Ventilation, ("ship", "thrusters", name), length=length, draught=draught,
            diameter=parts[f"{name}_propeller"].values["diameter"], x=thruster.x, z=thruster.z,
        )  # fmt: skip
        builder.wire(
            (f"{name}_propeller.thrust", f"{own}.thrust"),
            ("hull.heading", f"{own}.heading"),
            (f"{own}.kept", f"{name}_mount.ventilation"),
            *((f"waves.sea.{k}", f"{own}.{k}") for k in _SEA if "waves" in parts),
        )
        builder.show(name, "thruster", ventilation=f"{own}.kept")
