"""Booking a run's totals to the legs of its voyage, and holding them against the plan."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ....components.contract.maths import NEVER
from ....components.control.voyage.navigator import ARRIVES, NEXT_LEG
from ....components.control.voyage.sequencer import SETTLED
from ....components.electric.battery import Battery
from ....components.electric.shaft_machine import OVERLOAD
from ....solvers.codegen.simulator import Simulator
from ....solvers.stepping.orchestrator import LogEntry
from ...vessel.steady.search import Operation, best_of_mode
from .accounts import QUANTITIES, Account, planned_accounts, planned_amounts, report
from .lateness import Lateness, in_words, lateness
from .plan import Plan
from .sequence import NAVIGATOR, SEQUENCER
from .speeds import speed_text

_SHORTEST_STEADY = 30.0
"""In seconds."""
_SLOW = 0.98
_NOTABLE_POWER = 5e-4
"""Of the machinery's: a change of battery power that is worth solving again for."""
_MOST_SPEED = 1.1
"""Of an engine, over rated: the usual limit for a passing rise (IACS UR M3)."""
_EXERGY = "exergy_in", "exergy_to_heat", "exergy_to_power", "exergy_destroyed", "exergy_unused"
_CRASH_STOP = {
    "stopping_time": "time_s",
    "track_reach": "track_reach_m",
    "head_reach": "head_reach_m",
    "lateral_deviation": "lateral_deviation_m",
}


class Ledger:
    """The plant returns to its caller at each logged event, so its totals are then that event's."""

    def __init__(self, plan: Plan, simulator: Simulator) -> None:
        self._plan, self._simulator, self._model = plan, simulator, simulator.program.model
        engines = {  # A unit shows the fuel of its part that burns it, under its own name.
            owner: dotted.partition(".")[0]
            for dotted, (owner, signal) in self._model.system.aliases.items()
            if signal == "fuel_used"
        }
        self._counted = {
            (engines.get(total.owner, total.owner), QUANTITIES[total.name]): position
            for position, total in enumerate(self._model.totals)
            if total.kind == "signal" and total.name in QUANTITIES
        }
        self._accounts: dict[str, Account] = defaultdict(Account)
        self._steady: dict[str, tuple[Account, Account]] = {}
        """By leg, while it was steady: what was used, and what the optimiser foresaw."""
        self._step, self._settled, self.arrived = 0, False, False
        self._crash_stopped = False
        self.lateness: Lateness | None = None
        """Known once the ship has arrived."""
        self._booked_at, self._booked = 0.0, simulator.totals.copy()
        self._start, self._stored = simulator.values.copy(), self._battery_energy()

    def book(self, entries: Sequence[LogEntry]) -> Iterator[LogEntry]:
        """Give the entries that are worth keeping, with the legs named."""
        for entry in entries:
            if entry.component not in (NAVIGATOR, SEQUENCER):
                yield entry
                continue
            self._close(entry.time)
            if entry.component == SEQUENCER:
                self._settled = entry.message == SETTLED
                continue
            if entry.message == NEXT_LEG:
                self._step, self._settled = self._step + 1, False
                before, now = (s.stretch for s in self._plan.steps[self._step - 1 : self._step + 1])
                if now.continues:
                    continue
                same = (before.name, before.lap) == (now.name, now.lap)
                entry = replace(
                    entry, message="passes a waypoint" if same else f"begins {now.name}"
                )
            if entry.message == ARRIVES:
                times = {name: account.time for name, account in self._accounts.items()}
                self.arrived, self.lateness = True, lateness(self._plan, times)
            yield entry

    def _close(self, now: float) -> None:
        step, time = self._plan.steps[self._step], now - self._booked_at
        used, drained = self._simulator.totals - self._booked, self._stored - self._battery_energy()
        amounts = {key: float(used[position]) for key, position in self._counted.items()}
        self._accounts[step.stretch.name].add(time, amounts)
        if self._settled and time >= _SHORTEST_STEADY:
            sailed, planned = self._steady.setdefault(step.stretch.name, (Account(), Account()))
            foreseen = replace(step, operation=self._at_drain(step.operation, drained / time))
            sailed.add(time, amounts)
            planned.add(time, planned_amounts(self._plan, foreseen, time))
        self._booked_at, self._booked = now, self._simulator.totals.copy()
        self._stored -= drained

    def _battery_energy(self) -> float:
        bank, values = self._plan.machinery.bank, self._simulator.values
        batteries = bank.batteries.items() if bank else ()
        return float(sum(b.capacity * values[self._model.slots[k, "charge"]] for k, b in batteries))

    def _at_drain(self, planned: Operation, drain: float) -> Operation:
        """The optimiser's, in the planned mode, with the batteries used as they really were."""
        machinery = self._plan.machinery
        power = machinery.bank.power_for(drain) if machinery.bank else 0.0
        if abs(power - planned.battery) <= _NOTABLE_POWER * machinery.power:
            return planned
        return best_of_mode(planned.problem, power)

    def figures(self) -> dict[str, Any]:
        """The summary's entries. Call it once, at the run's end."""
        self._close(float(self._simulator.head.time))
        plan = self._plan
        voyage, planned = report(plan, self._accounts), report(plan, planned_accounts(plan))
        for name, leg in (*voyage["legs"].items(), ("", voyage)):
            own = planned["legs"][name] if name else planned
            leg |= {f"planned_{key}": own[key] for key in ("duration_s", "fuel_kg")}
        for name, accounts in self._steady.items():
            burnt, foreseen = (account.total("fuel_kg") for account in accounts)
            if foreseen > 0:
                voyage["legs"][name]["steady_fuel_error"] = burnt / foreseen - 1
        parts = self._model.system.components.items()
        for name in (k for k, x in parts if isinstance(x, Battery) and k in voyage["units"]):
            slot = self._model.slots[name, "charge"]
            voyage["units"][name] |= {
                "start_charge": float(self._start[slot]),
                "final_charge": float(self._simulator.values[slot]),
            }
        peaks = dict(zip(self._model.peaks, self._simulator.peaks.tolist(), strict=True))
        voyage |= {"arrived": self.arrived, "limits": list(self._limits(peaks))}
        voyage |= self.lateness.to_dict() if self.lateness else {}
        found = {"voyage": voyage}
        self._crash_stopped = abs(peaks.get(("crash_stop", "stopping_time"), NEVER)) < NEVER
        if self._crash_stopped or not self.arrived:
            for key in ("eeoi", "cii"):  # They say nothing of a trial, or of part of a voyage.
                voyage.pop(key, None)
        if self._crash_stopped:
            found["crash_stop"] = {key: peaks["crash_stop", k] for k, key in _CRASH_STOP.items()}
        if plan.machinery.heat and plan.machinery.heat.fed:
            found["exergy_j"] = self._exergy()
        return found

    def faults(self) -> list[str]:
        """Say where the ship fell short of its end or of its speed. Call it after `figures`."""
        found, legs = [], {step.stretch.name: step.stretch.leg for step in self._plan.steps}
        if not (self.arrived or self._crash_stopped):
            now, last = (self._plan.steps[k].stretch for k in (self._step, -1))
            found.append(
                f"The ship did not arrive: the run ended on the leg '{now.name}', after "
                f"{self._booked_at / 3600:.3g} h of a voyage planned for {last.end / 3600:.3g} h. "
                "The figures are of that part alone."
            )
        if self.lateness and not self._crash_stopped:
            found += in_words(self._plan, self.lateness)
        for name, accounts in self._steady.items():
            speeds = [account.total("distance_m") / account.time for account in accounts]
            if speeds[0] < _SLOW * speeds[1]:
                made, wanted = (speed_text(speed, legs[name]) for speed in speeds)
                found.append(f"On the leg '{name}', the ship made {made} of the planned {wanted}.")
        return found

    def _limits(self, peaks: dict[Any, float]) -> Iterator[dict[str, Any]]:
        checks = []
        for train in self._plan.machinery.trains:
            for group in train.engines:
                checks += [(name, "load", group.engine.overload) for name in group.names]
                checks += [(name, "speed", _MOST_SPEED) for name in group.names]
            checks += [(machine.name, "load", OVERLOAD) for machine in train.machines]
        for unit, check, limit in checks:
            measured = peaks[unit, f"largest_{check}"]
            passed = measured <= limit * (1 + 1e-3)
            yield {
                "unit": unit,
                "check": check,
                "measured": measured,
                "limit": limit,
                "passed": passed,
            }

    def _exergy(self) -> dict[str, float]:
        assert self._plan.machinery.heat
        totals = zip(self._model.totals, self._simulator.totals.tolist(), strict=True)
        account = {t.name: x for t, x in totals if t.owner == "heat" and t.name in _EXERGY}
        slot = self._model.slots["heat", "lagged_exergy"]
        risen = float(self._simulator.values[slot] - self._start[slot])
        account["exergy_stored"] = self._plan.machinery.heat.recovery.thermal_lag * risen
        return {name.removeprefix("exergy_"): joules for name, joules in account.items()}
