"""From one steady step to the next: make before break, with the bus fed all the way.

Before the leg begins, all that either step needs is started, what cannot stay on through the change
hands its load over, and the gear is shifted. Then everything moves along one ramp. After it the
rest is connected, and what is no longer needed stops.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ....components.control.voyage.engine_control import SETTLING_TIME
from ....components.electric.shaft_machine import GENERATING, LOWEST_GENERATING_SPEED, MOTORING, OFF
from ....solvers.graph.system import Name
from ....solvers.optimise.ranking import ranked
from ...vessel.steady.machinery import Machine, Machinery, Train
from .setpoints import MOORED, SWITCHED, Setpoints, balance, genset_ratings

Stages = list[tuple[Setpoints, float]]
"""Each with its duration."""
_SPIN_UP, _HAND_OVER, _EASE, _SHIFT, _SPARE = 50.0, 30.0, 15.0, 30.0, 5.0
"""In seconds (assumed)."""
_NEARLY = 0.98
"""Of its planned speed, which a shaft is sure to reach."""
_EASED_PITCH = 0.6
"""Of the planned pitch, while a boosting motor is off for the change."""


class Changeover:
    def __init__(
        self,
        islands: Sequence[Machinery],
        controls: Mapping[str, Any],
        loads: Collection[Name],
        old: Setpoints,
        new: Setpoints,
    ) -> None:
        """`controls` are the units' sequences by name, and `loads` the keys of electric loads."""
        self._controls, self._trains = controls, [x for own in islands for x in own.trains]
        self._gensets = [name for machinery in islands for name in genset_ratings(machinery)]
        self._old, self._new = old, new
        self._from, self._to = dict(old), dict(new)
        """The two ends of the ramp."""
        self._eased: Setpoints = {}
        self._both({name: min(old[name], new[name]) for name in loads})
        self._both({k: old[k] or new[k] for k in old if k[1] == "wanted"})
        self._both({MOORED: old[MOORED] and new[MOORED]})
        for name in (name for machinery in islands for name in machinery.shore):
            if not (old[name, "connected"] and new[name, "connected"]):
                self._both({(name, "connected"): 0, (name, "planned_power"): 0})
        for train in self._trains:
            self._prepare(train)
        for machinery in islands:
            self._bridge(machinery)

    def before(self) -> Stages:
        old, ready = self._old, self._from
        started = old | {k: ready[k] for k in old if k[1] == "wanted"}
        started |= {k: MOTORING for k in old if self._can_motor_early(k)}
        turning = dict(started)
        for train in self._trains:
            if not old[train.name, "planned_speed"]:
                turning |= {k: ready[k] for k in old if k[0] == train.name}
        handed = turning | {k: ready[k] for k in old if k[1] != "planned_speed"} | self._eased
        handed |= {k: turning[k] for k in old if k[1] in ("fast_gear", "connected", "moored")}
        handed |= {k: old[k] for k in old if k[1] == "role" and old[k]}
        for name in old:
            if name[1] == "planned_pitch" and name not in self._eased:
                handed[name] = turning[name]
        eased = ready | {k: turning[k] for k in old if k[1] in ("fast_gear", "moored")}
        stages = [
            (started, self._starting_time()),
            (turning, _SPIN_UP),
            (handed, _HAND_OVER),
            (eased, _EASE),
            (eased | {k: ready[k] for k in old if k[1] == "fast_gear"}, _SHIFT),
        ]
        return _changes(old, stages)

    def after(self, ramp_time: float) -> Stages:
        """The ramp, and what follows it."""
        new, end = self._new, self._to
        joined = new | {k: end[k] for k in new if k[1] == "wanted"}
        joined |= {k: end[k] for k in new if k[1] == "role" and not new[k]}
        for train in self._trains:
            if not new[train.name, "planned_speed"]:
                joined |= {k: end[k] for k in new if k[0] == train.name}
        stopping = [self._controls[k].loading_time for k in self._gensets]
        rest = [(joined, _HAND_OVER), (new, max(stopping, default=0) + 2 * _SPARE)]
        return [(end, ramp_time), *_changes(end, rest)]

    def awaited_power(self) -> float:
        """Return what the shaft generators must be able to give before the gensets hand over.

        A ship that gathers way holds its shaft back for far longer than the ramp. With zero, no
        generator needs more speed than it has.
        """
        offered = share = 0.0
        for train in self._trains:
            was, speed = (end[train.name, "planned_speed"] for end in (self._old, self._new))
            for machine in (x for x in train.machines if x.numbers.converter):
                rating = machine.numbers.rated_power * machine.numbers.converter_efficiency
                offered += rating * speed
                if (power := self._new[machine.name, "planned_power"]) > rating * was:
                    share = max(share, min(power / (rating * speed), _NEARLY))
        return share * offered

    def _both(self, values: Setpoints) -> None:
        self._from |= values
        self._to |= values

    def _can_motor_early(self, name: Name) -> bool:
        """A motor with a converter, which may have to turn its shaft from rest."""
        if name[1] != "role" or self._old[name] or self._from[name] != MOTORING:
            return False
        return bool(self._controls[name[0]].converter)

    def _prepare(self, train: Train) -> None:
        start, end = self._from, self._to
        speed, pitch, gear, free = (
            (train.name, k) for k in ("planned_speed", "planned_pitch", "fast_gear", "speed_free")
        )
        for still, other in ((start, end), (end, start)):
            if not still[speed]:
                still[gear] = other[gear]
                if train.controllable:
                    still[speed] = other[speed]
        if start[gear] < end[gear]:  # The fast gear is to give no more thrust than the slow one.
            order = pitch if train.controllable else speed
            start[order] *= train.top_speeds[1] / train.top_speeds[0]
        start[gear] = end[gear]
        self._both({free: 0})
        for machine in train.machines:
            self._prepare_machine(train, machine)

    def _prepare_machine(self, train: Train, machine: Machine) -> None:
        role, ends = (machine.name, "role"), (self._from, self._to)
        idle = dict.fromkeys(
            [(machine.name, "planned_power"), (machine.name, "planned_torque")], 0.0
        )
        old, new = (end[role] for end in ends)
        slowest = min(end[train.name, "planned_speed"] for end in ends)
        riding = MOTORING if MOTORING in (old, new) else old or new
        if machine.numbers.converter:
            rides = riding == MOTORING or slowest >= LOWEST_GENERATING_SPEED - 1e-6
        else:
            rides = slowest > 1 - 1e-6
            engines = [(name, "wanted") for name in train.engine_names]
            if new and not old and not any(self._from[name] for name in engines):
                largest = max(train.engines, key=lambda group: group.engine.rated_power)
                self._both({(largest.names[0], "wanted"): 1})
        for end in ends:
            if not rides and end[role] == MOTORING and train.controllable:
                pitch = train.name, "planned_pitch"
                end[pitch] *= _EASED_PITCH
                self._eased[pitch] = self._from[pitch]
            if not rides or (machine.numbers.converter and end[role] == GENERATING != riding):
                end |= idle
            end[role] = riding if rides else OFF

    def _bridge(self, machinery: Machinery) -> None:
        """Start further gensets, the largest first, while the ramp cannot be fed."""
        ratings = genset_ratings(machinery)
        spare = ranked((k for k in ratings if not self._from[k, "wanted"]), lambda k: -ratings[k])
        for name in spare:
            if max(balance(machinery, dict(end)) for end in (self._from, self._to)) < 1:
                break
            self._both({(name, "wanted"): 1})
        for end in (self._from, self._to):
            balance(machinery, end)

    def _starting_time(self) -> float:
        times = [0.0]
        for (unit, part), wanted in self._from.items():
            if part == "wanted" and wanted and not self._old[unit, part]:
                control = self._controls[unit]
                if unit in self._gensets:
                    times.append(control.start_time + control.warm_up_time + control.loading_time)
                elif "restart_time" in control.settings():
                    times.append(control.restart_time)
                else:
                    times.append(control.start_time + SETTLING_TIME + control.clutch_time)
        return max(times) + _SPARE


def _changes(values: Setpoints, stages: Stages) -> Stages:
    """Those that change something. One that only throws a switch of no weight is brief."""
    kept = []
    for wanted, duration in stages:
        changed = {k[1] for k in wanted if abs(wanted[k] - values[k]) > 1e-7 * (1 + abs(values[k]))}
        if changed:
            brief = changed <= set(SWITCHED) - {"wanted"}
            kept.append((wanted, _SPARE if brief else duration))
        values = wanted
    return kept
