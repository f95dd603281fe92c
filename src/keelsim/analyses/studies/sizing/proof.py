"""The proof of a design in time, through its largest load step and its worst failures.

The duty is first run as it is. That shows the moment at which each event would hurt most, and the
duty is then run again with the event at that moment. Of an operating profile, each mode is run in
the state that burns most, and in that which loads its sets most. The losses are those of the worst
source and the worst converter, and with `survive: bus` of each bus. The proof judges the plant, and
not the position: for that, ask for a `capability`.

The search stops a proof at its first failure. The rejected designs that are printed are then run
through all their events, and each names its worst: a failure with no event, a blackout, a trip, or
a passed limit, in that order. In `designs.csv`, the others name their first failure.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from ....components.contract import InputError
from ....components.control.power_management import ReserveRule
from ....results.blackouts import bus_records
from ....results.result import Result
from ....results.went_wrong import failed_limits, trips
from ....running import Prepared, Simulation, prepare
from ....scenarios.analyses.profile.modes import Condition, alone
from ....scenarios.analyses.sizing.figures import TrialFigures
from ....scenarios.operations.scenario import Scenario, planner_of
from ....scenarios.operations.voyage.plan import Planner, Step
from ....scenarios.vessel.steady.plant import SteadyPlant
from ....scenarios.vessel.units.battery import Battery
from ....scenarios.vessel.units.load import Load
from ....scenarios.vessel.units.source import Source, Supply
from ....scenarios.vessel.units.unit import Joint, Vessel
from ....solvers.graph.model import Array
from ....solvers.stepping.orchestrator import Change, ticks
from .duty import Duty, in_one_line

_OPENING, _LONGEST_OPENING = 600.0, 4 * 3600.0
"""In seconds: how long a mode of a profile is run, to find the worst moment in it."""
_SETTLING, _DROPPED_FOR, _AFTERWARDS = 60.0, 60.0, 300.0
_STEP = "load step on "
"""With a bus's name, that of a load which is there only to make steps."""
_LEAST_STEP = 1e3


@dataclass(frozen=True)
class Event:
    name: str
    at: float
    changes: Sequence[tuple[float, str, float]]
    """Each is a delay, an input and its new value."""
    lost: Sequence[str] = ()
    charges: Mapping[str, float] = field(default_factory=dict)
    """Those that the batteries are given at that moment. The run then goes on to its end."""


_UNDISTURBED = Event("none", 0.0, ())


def with_step_loads(scenario: Scenario) -> Scenario:
    """Return it with an idle load on each bus that has loads."""
    loads = scenario._document.data["ship"].get("loads") or {}
    buses = dict.fromkeys(own.get("bus") for own in loads.values())
    idle = {f"ship.loads.{_STEP}{bus}": {"bus": bus, "power": 0} for bus in buses}
    return scenario.with_changes(idle)


def prove(duty: Duty, scenario: Scenario, first: str | None = None) -> list[TrialFigures]:
    """Return its trials. If a duty is named to come `first`, they end with the first failure."""
    found: list[TrialFigures] = []
    name = scenario.name
    try:
        runs, lowest = runs_of(duty, scenario)
        for name in sorted(runs, key=lambda name: name != first):
            with duty.profile.naming_modes() if duty.profile else nullcontext():
                prepared = prepare(runs[name])
            for trial in _trials(name, prepared, duty, lowest):
                found.append(trial)
                if trial.failure and first is not None:
                    return found
    except InputError as error:
        found.append(TrialFigures(duty=name, event="its start", failure=in_one_line(error)))
    return found


def badness(trial: TrialFigures) -> tuple[bool, int, float]:
    """A duty that fails with no event is the worst. Like failures go by their deviations."""
    deviation = max(trial.frequency_deviation or 0.0, trial.voltage_deviation or 0.0)
    return trial.at_s is None, trial.gravity, round(deviation, 3)


def runs_of(duty: Duty, scenario: Scenario) -> tuple[dict[str, Scenario], dict[str, float]]:
    """Return the scenarios that are run, by name, and each load's lowest power on any leg."""
    stepped = with_step_loads(scenario)
    if not duty.profile:
        planned = "voyage" in scenario._document.data
        return {scenario.name: stepped}, _lowest(planner_of(scenario)) if planned else {}
    planner, year = duty.planned_year(scenario)
    runs = {}
    for condition in _hardest(year.steps):
        steps, name = year.steps[condition], condition.mode
        cycle = sum(step.time for step in steps[:3]) if steps[1:] else 0.0
        time = min(max(cycle, _OPENING), _LONGEST_OPENING) + _AFTERWARDS
        name += f", in {condition.weather}" * bool(condition.sea)
        runs[name] = alone(stepped, condition.leg, time)
    return runs, _lowest(planner)


def _lowest(planner: Planner) -> dict[str, float]:
    channels = planner.channels
    return {load[0]: min(own[load] for own in channels.values) for load in channels.loads}


def _hardest(steps: Mapping[Condition, list[Step]]) -> list[Condition]:
    """Of each mode: the state that burns most, and that with the sets most loaded."""

    def fuel(condition: Condition) -> float:
        return sum(step.time * step.operation.burnt.heat for step in steps[condition])

    def load(condition: Condition) -> float:
        figures = (own for step in steps[condition] for own in step.operation.figures.values())
        return max((own.get("load", 0.0) for own in figures), default=0.0)

    found = []
    for mode in dict.fromkeys(condition.mode for condition in steps):
        own = [condition for condition in reversed([*steps]) if condition.mode == mode]
        found += [max(own, key=fuel), max(own, key=load)]
    return sorted(dict.fromkeys(found), key=lambda x: not steps[x][0].case.holding)


def _trials(
    name: str, prepared: Prepared, duty: Duty, lowest: Mapping[str, float]
) -> Iterator[TrialFigures]:
    trial, result = _run(name, prepared, _UNDISTURBED)
    yield trial
    vessel = prepared.setup.vessel
    if not trial.failure and vessel.of(Supply) and len(result.time) > 1:
        moments = _Moments(vessel, result)
        for event in (*_losses(vessel, moments), *_steps(vessel, moments, duty.load_step, lowest)):
            yield _run(name, prepared, event)[0]
        for event in _on_low_charge(prepared, moments) if duty.any_charge else ():
            yield _run(name, prepared, event)[0]


def doubts_of_charge(prepared: Prepared) -> Iterator[str]:
    """Say so if a design holds only because its batteries happen to be charged in time."""
    if prepared.setup.vessel.keys.power_management.cycles_batteries:
        moments = _Moments(prepared.setup.vessel, _run("", prepared, _UNDISTURBED)[1])
        for event in _on_low_charge(prepared, moments):
            if failure := _run("", prepared, event)[0].failure:
                yield (
                    "the best design counts on the timing of its duty, as its power management "
                    f"cannot foresee the load. If {event.name}: {failure} With `any_charge: true` "
                    "such designs are rejected"
                )


class _Moments:
    """What an undisturbed run shows of the plant's spare power."""

    def __init__(self, vessel: Vessel, result: Result) -> None:
        self._result, self._time = result, np.asarray(result.time)
        self._load = sum(np.maximum(self.signal(x.name, "power"), 0) for x in vessel.of(Supply))
        self._offers = {x.name: x.rating * self.signal(x.name, "closed") for x in vessel.of(Source)}
        self._offers |= {x.name: self.signal(x.name, "reserve") for x in vessel.of(Battery)}
        end = self._time[-1]
        margin = min(_SETTLING, end / 4), min(_AFTERWARDS, end / 2)
        self._open = (self._time >= margin[0]) & (self._time <= end - margin[1])

    def signal(self, unit: str, name: str) -> Array:
        return np.asarray(self._result[f"{unit}.{name}"])

    def rise(self, loads: Sequence[Load]) -> float | None:
        """Return when these loads together begin their rise to their highest, if they do."""
        whole = sum((self.signal(x.name, "power") for x in loads), 0 * self._time)
        before = whole[: np.argmax(whole >= 0.99 * whole.max()) + 1]
        low = np.flatnonzero(before <= before.min() + 0.1 * np.ptp(before))
        return float(self._time[low[-1]]) if np.ptp(before) > _LEAST_STEP else None

    def worst(self, lost: Sequence[str] = (), among: ArrayLike = True) -> tuple[float, float]:
        """Return the highest load over what the others offer, and its time.

        Only the moments count at which some of the `lost` sources were on line.
        """
        left = sum(own for name, own in self._offers.items() if name not in lost)
        gone = sum(self._offers.get(name, 1.0) for name in lost) if lost else 1.0
        counted = self._open & (np.asarray(gone) > 0) & np.asarray(among)
        strain = np.where(counted, (self._load + 1) / (left + 1), -1.0)
        return float(strain.max()), float(self._time[np.argmax(strain >= 0.999 * strain.max())])


def _rule(vessel: Vessel) -> ReserveRule:
    management = vessel.keys.power_management
    return ReserveRule(
        **management.given(ReserveRule) if management.automatic else {"survive": "nothing"}
    )


def _losses(vessel: Vessel, moments: _Moments) -> Iterator[Event]:
    """Yield those that the power management is to survive: of each bus, and the worst of a kind."""
    if (survive := _rule(vessel).survive) == "nothing":
        return
    plant = SteadyPlant(vessel)
    fed = dict.fromkeys(x.bus for island in plant.islands for x in island.of(Supply))
    for bus in fed if survive == "bus" and len(fed) > 1 else ():
        strain, time = moments.worst([x.name for x in vessel.of(Supply, [bus])])
        if strain >= 0:
            yield Event(f"bus {bus} is lost", time, [(0.0, f"{bus}.fault", 1.0)], [bus])
    for island in plant.islands:
        on_one_bus = len({x.bus for x in island.of(Supply)}) == 1
        if survive == "bus" and on_one_bus and len(fed) > 1:
            continue  # Another island backs it, so it keeps no reserve.
        for units in (island.of(Source), island.of(Joint)):
            found = [(*moments.worst([x.name]), x) for x in units]
            strain, time, unit = max(found, key=lambda x: x[0], default=(-1.0, 0.0, None))
            if strain >= 0 and unit and unit.failure:
                change = 0.0, f"{unit.name}.{unit.failure[0]}", float(unit.failure[1])
                yield Event(f"{unit.name} is lost", time, [change], [unit.name])


def _steps(
    vessel: Vessel, moments: _Moments, asked: float | None, lowest: Mapping[str, float]
) -> Iterator[Event]:
    """Yield the step that is asked for, on each island; or else the largest that a leg makes."""
    extra = _rule(vessel).spinning_reserve if asked is None else asked
    for island in SteadyPlant(vessel).islands:
        loads = [x for x in island.of(Load) if f"{_STEP}{x.bus}" in vessel.units]
        if extra and loads:
            change = 0.0, f"{_STEP}{loads[0].bus}.power", extra
            yield Event(f"{extra / 1e3:,.0f} kW more load", moments.worst()[1], [change])
        firm = [x for x in loads if not vessel.system.constants[x.name, "reducible"]]
        powers = {x: moments.signal(x.name, "power") for x in firm if x.name in lowest}
        rises = {x: float(np.max(own)) - max(lowest[x.name], 0) for x, own in powers.items()}
        load = max(rises, key=rises.__getitem__, default=None)
        if asked is None and load and (rise := rises[load]) > _LEAST_STEP:
            strain, time = moments.worst(among=powers[load] >= 0.99 * np.max(powers[load]))
            target = f"{_STEP}{load.bus}.power"
            changes = [(0.0, target, -rise), (_DROPPED_FOR, target, 0.0)]
            if strain >= 0:
                yield Event(f"{load.name} steps down and up by {rise / 1e3:,.0f} kW", time, changes)


def _on_low_charge(prepared: Prepared, moments: _Moments) -> Iterator[Event]:
    """Yield the highest load meeting the batteries at their lowest. A plan would foresee it."""
    vessel = prepared.setup.vessel
    lowest = {x.name: float(moments.signal(x.name, "charge").min()) for x in vessel.of(Battery)}
    if lowest and not vessel.planned and (time := moments.rise(vessel.of(Load))) is not None:
        name = f"the load rises with the batteries at {min(lowest.values()):.0%}"
        yield Event(name, time, (), charges=lowest)


def _run(name: str, prepared: Prepared, event: Event) -> tuple[TrialFigures, Result]:
    """A run fails if it passes a limit, or if anything trips that the event does not take."""
    setup, inputs = prepared.setup, prepared.setup.system.names("input")
    changes = [Change(event.at + delay, inputs[k], x, "", "") for delay, k, x in event.changes]
    changes = sorted([*setup.changes, *changes], key=lambda change: change.time)
    run = Simulation(replace(prepared, setup=replace(setup, changes=changes)), None)
    end = event.at + event.changes[-1][0] + _AFTERWARDS if event.changes else setup.duration
    if event.charges:
        run.advance_to(ticks(event.at))
        for battery, charge in event.charges.items():
            run.simulator.values[prepared.model.slots[battery, "charge"]] = charge
    run.advance_to(ticks(min(end, setup.duration)))
    if not run.result:
        run.close()
    assert run.result
    if (summary := run.result.figures).status == "interrupted":
        raise KeyboardInterrupt
    plant = SteadyPlant(setup.vessel, event.lost)
    dark = set[str]()
    if setup.vessel.keys.buses.keys() & event.lost:  # It takes those that only it feeds.
        dark = {*plant.lost, *(bus for x in plant.islands if not x.is_fed for bus in x.buses)}
    checks = [check for check in summary.checks if check.bus not in dark]
    own = (x for x in run.alarms if x.component in setup.vessel.units.keys() - plant.lost)
    black = (bus.name for bus in bus_records(run.simulator) if bus.blackouts)
    faults = [
        *([(3, f"The run failed {summary.failure}.")] if summary.failure else []),
        *((3, f"Bus {bus} blacked out.") for bus in black if bus not in dark),
        *((2, text) for text in trips(own)),
        *((1, text) for text in failed_limits(checks)),
    ]
    gravity, failure = faults[0] if faults else (0, None)

    def largest(check: str) -> float | None:
        return max((x.measured for x in checks if x.check == check), default=None)

    trial = TrialFigures(
        duty=name,
        event=event.name,
        at_s=event.at if event.changes or event.charges else None,
        frequency_deviation=largest("frequency_transient"),
        voltage_deviation=largest("voltage_transient"),
        failure=failure,
        gravity=gravity,
    )
    return trial, run.result
