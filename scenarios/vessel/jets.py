"""Wiring the thrust that each azimuth thruster loses by blowing on its neighbours."""

from ...components.control.allocation.sectors import allowed_arcs, within_reach
from ...components.propulsion.jet_interaction import JetInteraction, flushings
from ..reading.fields import under
from .builder import Builder
from .schema import Ship


def add_jets(builder: Builder, ship: Ship, *, on_dp: bool) -> None:
    """`on_dp`, a thruster keeps out of its forbidden sectors, so losses there need no equations."""
    places = {name: (t.x, t.y) for name, t in ship.thrusters.items() if t.type != "tunnel"}
    for name, thruster in ship.thrusters.items():
        if thruster.type != "azimuth":
            continue
        jet, key = f"{name}_jet", ("ship", "thrusters", name)
        if thruster.interaction is not None:
            builder.add(jet, JetInteraction, key, interaction=thruster.interaction)
        else:
            diameter = builder.system.components[f"{name}_propeller"].values["diameter"]
            struck = flushings(places[name], diameter, places)
            if on_dp:
                with under(*key):
                    struck = within_reach(struck, allowed_arcs(thruster.forbidden))
            if not struck:
                continue
            x, y = places[name]
            others = {k: {"x": places[k][0] - x, "y": places[k][1] - y} for k in struck}
            builder.add(jet, JetInteraction, key, diameter=diameter, neighbours=others)
            builder.wire(*((f"{k}_converter.available", f"{jet}.working_{k}") for k in struck))
        builder.wire(
            (f"{name}_azimuth.azimuth", f"{jet}.azimuth"),
            (f"{jet}.kept", f"{name}_mount.interaction"),
        )
        builder.show(name, "thruster", interaction=f"{jet}.kept")
