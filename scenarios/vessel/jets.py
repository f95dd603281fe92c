"""Wiring the thrust that each azimuth thruster loses by blowing on its neighbours."""

from ...components.control.allocation.sectors import allowed_arcs, within_reach
from ...components.propulsion.jet_interaction import JetInteraction, flushings
from ..reading.fields import under
from .schema import Ship
from .setup import Setup


def add_jets(setup: Setup, ship: Ship, *, on_dp: bool) -> None:
    """`on_dp`, a thruster keeps out of its forbidden sectors, so losses there need no equations."""
    places = {name: (t.x, t.y) for name, t in ship.thrusters.items() if t.type != "tunnel"}
    for name, thruster in ship.thrusters.items():
        if thruster.type != "azimuth":
            continue
        jet, key = f"{name}_jet", ("ship", "thrusters", name)
        if thruster.interaction is not None:
            setup.add(jet, JetInteraction, key, interaction=thruster.interaction)
        else:
            diameter = setup.system.components[f"{name}_propeller"].values["diameter"]
            struck = flushings(places[name], diameter, places)
            if on_dp:
                with under(*key):
                    struck = within_reach(struck, allowed_arcs(thruster.forbidden))
            if not struck:
                continue
            x, y = places[name]
            others = {k: {"x": places[k][0] - x, "y": places[k][1] - y} for k in struck}
            setup.add(jet, JetInteraction, key, diameter=diameter, neighbours=others)
            setup.wire(*((f"{k}_converter.available", f"{jet}.working_{k}") for k in struck))
        setup.wire(
            (f"{name}_azimuth.azimuth", f"{jet}.azimuth"),
            (f"{jet}.kept", f"{name}_mount.interaction"),
        )
        setup.show(name, "thruster", interaction=f"{jet}.kept")
