"""What a run's summary says of blackouts, and of buses that are dead at its end."""

from typing import Any

from ...components.electric.bus import Bus
from ...solvers.plant import Plant


def blackout_figures(plant: Plant) -> dict[str, Any]:
    """`recovery_s` is there only if every blackout came to an end."""
    model = plant.program.model
    buses = [name for name, part in model.system.components.items() if isinstance(part, Bus)]
    if not buses:
        return {}

    def each(state: str) -> dict[str, float]:
        return {bus: float(plant.values[model.slots[bus, state]]) for bus in buses}

    figures: dict[str, Any] = {"blackout": any(each("blackouts").values())}
    lasting = {bus: since for bus, since in each("black_since").items() if since >= 0}
    if figures["blackout"]:
        figures["recovered"] = not lasting
        if lasting:
            figures["black_since_s"] = lasting
        else:
            figures["recovery_s"] = max(each("recovery").values())
    if dead := [bus for bus, live in each("was_live").items() if not live]:
        figures["dead_buses"] = dead
    return figures
