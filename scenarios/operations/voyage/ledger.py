"""Booking a run's totals to the legs of its voyage, and holding them against the plan."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

import numpy as np

from ....components.contract.maths import NEVER
from ....components.control.voyage.navigator import Arrival, NextLeg
from ....components.control.voyage.sequencer import Settled
from ....components.electric.battery import Battery
from ....solvers.codegen.simulator import Simulator
from ....solvers.graph.model import Array
from ....solvers.stepping.orchestrator import LogEntry
from ...vessel.burners import fuel_meter, units_of
from ...vessel.steady.search import PlantOperation, best_of_mode
from ...vessel.units.sail import Sail
from .accounts import QUANTITIES, Account, planned_account, planned_accounts, report
from .figures import CrashStop, Totals, VoyageFigures
from .lateness import Lateness, in_words, lateness
from .plan import Plan
from .positioning import KEEPER
from .sequence import NAVIGATOR, SEQUENCER
from .speeds import speed_text

_SHORTEST_STEADY = 30.0
"""In seconds."""
_SLOW = 0.98
_GATHERING = 5.0
"""The time in which a ship gathers way, over its speed pilot's response time."""
_NOTABLE_POWER = 5e-4
"""Of the machinery's: a change of battery power that is worth solving again for."""
_EXERGY = "exergy_in", "exergy_to_heat", "exergy_to_power", "exergy_destroyed", "exergy_unused"
Sailed = TypeVar("Sailed", bound=Totals)


class Ledger:
    """The plant returns to its caller at each logged event, so its totals are then that event's."""

    def __init__(self, plan: Plan, simulator: Simulator) -> None:
        self._plan, self._simulator, self._model = plan, simulator, simulator.program.model
        units = units_of(self._model.system) | {x.part: x.name for x in plan.vessel.of(Sail)}
        self._counted = {
            (units.get(total.owner, total.owner), QUANTITIES[total.name]): position
            for position, total in enumerate(self._model.totals)
            if total.kind == "signal" and total.name in QUANTITIES
        }
        self._accounts: dict[str, Account] = defaultdict(Account)
        self._steady: dict[str, tuple[Account, Account]] = {}
        """By leg, while it was steady: what was used, and what the optimiser foresaw."""
        self._step, self._settled, self.arrived = 0, False, False
        self._errors: dict[str, float] = {}
        """The largest position error of each leg on station."""
        self._interrupted: int | None = None
        """The step in which a crash stop was ordered, and which is then no longer steady."""
        self.crash_stop: CrashStop | None = None
        """Known once it is closed."""
        self.lateness: Lateness | None = None
        """Known once the ship has arrived."""
        self._burnt = fuel_meter(self._model)
        self._booked_at, self._booked = 0.0, simulator.totals.copy()
        self._start, self._stored = simulator.values.copy(), self._battery_energy()

    def book(self, entries: Sequence[LogEntry]) -> Iterator[LogEntry]:
        """Give the entries that are worth keeping, with the legs named."""
        for entry in entries:
            if entry.component == "crash_stop":
                self._book_until(entry.time)
                self._interrupted = self._step
            if entry.component not in (NAVIGATOR, SEQUENCER):
                yield entry
                continue
            self._book_until(entry.time)
            if entry.component == SEQUENCER:
                self._settled = isinstance(entry.message, Settled)
                continue
            if isinstance(entry.message, NextLeg):
                self._step, self._settled = self._step + 1, False
                before, now = (s.stretch for s in self._plan.steps[self._step - 1 : self._step + 1])
                if now.continues:
                    continue
                same = (before.name, before.lap) == (now.name, now.lap)
                entry = replace(
                    entry, message="passes a waypoint" if same else f"begins {now.name}"
                )
            if isinstance(entry.message, Arrival):
                times = {name: account.time for name, account in self._accounts.items()}
                self.arrived, self.lateness = True, lateness(self._plan, times)
            yield entry

    def _book_until(self, now: float) -> None:
        step, time = self._plan.steps[self._step], now - self._booked_at
        used, drained = self._simulator.totals - self._booked, self._stored - self._battery_energy()
        amounts = {key: float(used[position]) for key, position in self._counted.items()}
        account = Account(time, amounts, self._burnt(used))
        self._accounts[step.stretch.name].add(account)
        if self._settled and self._step != self._interrupted and time >= _SHORTEST_STEADY:
            sailed, planned = self._steady.setdefault(step.stretch.name, (Account(), Account()))
            foreseen = replace(step, operation=self._at_drain(step.operation, drained / time))
            sailed.add(account)
            planned.add(planned_account(self._plan, foreseen, time))
        if step.case.holding and not step.stretch.positioning:
            name = step.stretch.name
            self._errors[name] = max(self._errors.get(name, 0.0), self._position_error())
        self._booked_at, self._booked = now, self._simulator.totals.copy()
        self._stored -= drained

    def _position_error(self) -> float:
        """Return the largest on the present step. The keeper may have begun the next already."""

        def kept(name: str) -> float:
            return float(self._simulator.values[self._model.slots[KEEPER, name]])

        ahead = kept("known_leg") - self._step
        return kept("worst_before" if ahead > 0 else "worst") * (ahead >= 0)

    def _battery_energy(self) -> Array:
        """What is stored on each island."""
        values, slots = self._simulator.values, self._model.slots
        banks = (island.bank.batteries if island.bank else {} for island in self._plan.islands)
        stored = (
            (x.capacity * values[slots[k, "charge"]] for k, x in own.items()) for own in banks
        )
        return np.array([sum(energies, 0.0) for energies in stored])

    @staticmethod
    def _at_drain(planned: PlantOperation, drains: Array) -> PlantOperation:
        """The optimiser's, in the planned mode, with the batteries used as they really were."""
        parts = []
        for part, drain in zip(planned.parts, drains.tolist(), strict=True):
            machinery = part.machinery
            power = machinery.bank.power_for(drain) if machinery.bank else 0.0
            same = abs(power - part.battery) <= _NOTABLE_POWER * machinery.power
            parts.append(part if same else best_of_mode(part.problem, power))
        return PlantOperation.of(parts)

    def close(self) -> VoyageFigures:
        """Book the rest, and return the voyage as it was sailed. Call it once, at the run's end."""
        self._book_until(float(self._simulator.head.time))
        plan = self._plan
        voyage, planned = report(plan, self._accounts), report(plan, planned_accounts(plan))
        legs = {name: _beside(leg, planned.legs[name]) for name, leg in voyage.legs.items()}
        for name, accounts in self._steady.items():
            burnt, foreseen = (account.burnt.heat for account in accounts)
            if foreseen > 0:
                legs[name] = replace(legs[name], steady_fuel_error=burnt / foreseen - 1)
        for name, error in self._errors.items():
            legs[name] = replace(legs[name], max_position_error_m=error)
        units, parts = dict(voyage.units), self._model.system.components.items()
        for name in (k for k, x in parts if isinstance(x, Battery) and k in units):
            slot = self._model.slots[name, "charge"]
            start, final = float(self._start[slot]), float(self._simulator.values[slot])
            units[name] = replace(units[name], start_charge=start, final_charge=final)
        voyage = replace(_beside(voyage, planned), legs=legs, units=units, arrived=self.arrived)
        self.crash_stop = self._crash_stop()
        if self.crash_stop or not self.arrived:
            voyage = replace(voyage, eeoi=None, cii=None)  # They rate only a whole voyage.
        return replace(voyage, **vars(self.lateness)) if self.lateness else voyage

    def _crash_stop(self) -> CrashStop | None:
        peaks = zip(self._model.peaks, self._simulator.peaks.tolist(), strict=True)
        own = {name: value for (owner, name), value in peaks if owner == "crash_stop"}
        if abs(own.get("stopping_time", NEVER)) >= NEVER:
            return None
        return CrashStop(
            time_s=own["stopping_time"],
            track_reach_m=own["track_reach"],
            head_reach_m=own["head_reach"],
            lateral_deviation_m=own["lateral_deviation"],
        )

    def faults(self) -> list[str]:
        """Say where the ship fell short of its end or of its speed. Call it after `close`."""
        found, legs = [], {step.stretch.name: step.stretch.leg for step in self._plan.steps}
        if not (self.arrived or self.crash_stop):
            now, last = (self._plan.steps[k].stretch for k in (self._step, -1))
            found.append(
                f"The ship did not arrive: the run ended on the leg '{now.name}', after "
                f"{self._booked_at / 3600:.3g} h of a voyage planned for {last.end / 3600:.3g} h. "
                "The figures are of that part alone."
            )
        if self.lateness and not self.crash_stop:
            found += in_words(self._plan, self.lateness)
        lag = self._model.system.components["speed_pilot"].values["response_time"]
        gathering = {  # These are too short for the ship to have gathered way by their middle.
            now.name
            for before, now in pairwise(step.stretch for step in self._plan.steps)
            if before.speed < _SLOW * now.speed and now.duration < 2 * _GATHERING * lag
        }
        for name, accounts in self._steady.items():
            speeds = [account.total("distance_m") / account.time for account in accounts]
            if speeds[0] < _SLOW * speeds[1] and name not in gathering:
                made, wanted = (speed_text(speed, legs[name]) for speed in speeds)
                found.append(f"On the leg '{name}', the ship made {made} of the planned {wanted}.")
        return found

    def exergy(self) -> dict[str, float] | None:
        """Return the exhaust's exergy account, if its heat is recovered as power."""
        if not (self._plan.heat and self._plan.heat.fed):
            return None
        totals = zip(self._model.totals, self._simulator.totals.tolist(), strict=True)
        account = {t.name: x for t, x in totals if t.owner == "heat" and t.name in _EXERGY}
        slot = self._model.slots["heat", "lagged_exergy"]
        risen = float(self._simulator.values[slot] - self._start[slot])
        account["exergy_stored"] = self._plan.heat.recovery.thermal_lag * risen
        return {name.removeprefix("exergy_"): joules for name, joules in account.items()}


def _beside(sailed: Sailed, planned: Totals) -> Sailed:
    return replace(sailed, planned_duration_s=planned.duration_s, planned_fuel_kg=planned.fuel_kg)
