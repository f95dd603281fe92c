"""One leg's cost with other propellers, while the batteries do what the ship's own plan has."""

from contextlib import suppress
from dataclasses import replace

from ....components.contract import InputError
from ...operations.voyage.legs import Case, LegPlanner
from ...operations.voyage.plan import Planner
from ...vessel.steady.search import Operation, PlantOperation, best_operation


class BatteryUse:
    """A search for a propeller cannot plan the batteries' whole cycle at each trial.

    So they give on each leg what they do in the plan of the ship as it is, and rest if that has no
    plan. Where they carry the bus alone, the energy that they give has a price.
    """

    def __init__(self, planner: Planner) -> None:
        self._planned: dict[str, tuple[Operation, ...]] = {}
        if planner.has_batteries:
            with suppress(InputError):
                steps = [step for step in planner.plan(strict=True).steps if step.sailing]
                steps.sort(key=lambda step: step.stretch.duration)
                self._planned = {step.stretch.name: step.operation.parts for step in steps}

    def best(self, planner: LegPlanner, leg: str, case: Case) -> PlantOperation:
        parts: list[Operation] = []
        for number, island in enumerate(planner.islands):
            exhausts = island.taking(parts)
            if island.machinery.bank and leg in self._planned:
                usual, problems = self._planned[leg][number], island.problems(case, exhausts)
                alike = [p for p in problems if p.battery_alone == usual.problem.battery_alone]
                part = best_operation(alike or problems, usual.battery)
            else:
                part = island.best(case, exhausts)
            drawn = part.problem.battery_alone * part.battery
            parts.append(replace(part, cost=part.cost + part.problem.energy_price * drawn))
        return PlantOperation.of(parts)
