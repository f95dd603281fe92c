"""Wiring the thrust that each azimuth thruster loses by blowing on its neighbours."""

from collections.abc import Sequence

from ...components.control.allocation.sectors import allowed_arcs, within_reach
from ...components.propulsion.jet_interaction import JetInteraction, flushings
from ..reading.fields import under
from .builder import Builder
from .units.propulsor import Propulsor


def add_jets(builder: Builder, propulsors: Sequence[Propulsor], *, on_dp: bool) -> None:
    """`on_dp`, a thruster keeps out of its forbidden sectors, so losses there need no equations."""
    targets = {unit.name: unit for unit in propulsors if unit.type != "tunnel"}
    places = {name: (unit.x, unit.y) for name, unit in targets.items()}
    for name, unit in targets.items():
        if unit.type != "azimuth":
            continue
        jet, diameter = f"{name}_jet", unit.propeller.diameter
        if unit.interaction is not None:
            builder.add(jet, JetInteraction, unit.key, interaction=unit.interaction)
        else:
            struck = flushings(places[name], diameter, places)
            if on_dp:
                with under(*unit.key):
                    struck = within_reach(struck, allowed_arcs(unit.forbidden))
            if not struck:
                continue
            others = {k: {"x": places[k][0] - unit.x, "y": places[k][1] - unit.y} for k in struck}
            part = builder.add(jet, JetInteraction, unit.key, diameter=diameter, neighbours=others)
            builder.wire(*((targets[k].available, f"{jet}.working_{k}") for k in struck))
            unit.flushings = part.flushings
        builder.wire(
            (f"{name}_azimuth.azimuth", f"{jet}.azimuth"),
            (f"{jet}.kept", f"{name}_mount.interaction"),
        )
        builder.show(name, "thruster", interaction=f"{jet}.kept")
