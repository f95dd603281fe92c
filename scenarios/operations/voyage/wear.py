"""What a plan does to its batteries."""

from collections.abc import Sequence

from ....components.electric.battery_ageing import steady_losses
from ...vessel.battery_figures import Wear
from ...vessel.units.battery import Battery
from .plan import Step


def planned_wear(battery: Battery, steps: Sequence[Step]) -> Wear:
    spells = [(time, x.drains.get(battery.name, 0.0)) for step in steps for x, time in step.spells]
    losses = steady_losses(battery.ageing.numbers(), battery.store.target_charge, spells)
    return Wear(sum(step.time for step in steps), *losses)
