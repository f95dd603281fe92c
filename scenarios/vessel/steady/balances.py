"""The steady state of one mode, at many points at once, from the components' own functions."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ....components.electric import shaft_machine
from ....components.electric.shaft_machine import GENERATING, MOTORING
from ....components.engines.fuel_types import Consumption
from ....components.propulsion.clutch import closed_slip
from ....components.propulsion.gearbox import driving_torque
from ....solvers.graph.model import Array
from .choices import Choices
from .commitment import LOADS
from .converted import converted
from .demand import Demand, Exhaust, PropellerCurve
from .limits import Bound, Limit
from .machinery import Machine, Machinery, Train
from .modes import Mode, TrainMode

_TYPICAL_FUEL = 200 / 3.6e9
"""In kg/J. It scales the cost, and prices the batteries' energy where they alone hold the bus."""
_MOST_PASSES = 12
"""For a motor's torque. Each gains a digit or more within its rating; beyond that none counts."""
_TIE_BREAK = 1e-8
"""Of the typical cost, for each unit that runs, so that the simpler of two equal modes wins."""


@dataclass
class State:
    """Arrays, with an entry for each point."""

    cost: Any = 0.0
    battery: Any = 0.0
    margins: dict[Limit, Any] = field(default_factory=dict)
    """By each limit, how far from it: about 1 at most, and negative beyond it."""
    figures: dict[str, dict[str, Any]] = field(default_factory=lambda: defaultdict(dict))
    """By unit and quantity, in SI."""
    burnt: dict[str, Consumption] = field(default_factory=dict)
    exhausts: list[Exhaust] = field(default_factory=list)
    """Those that it hands on to a heat recovery that is planned with other machinery."""

    @property
    def violation(self) -> Any:
        return -sum(np.minimum(margin, 0) for margin in self.margins.values())


@dataclass
class _Shaft:
    train: Train
    mode: TrainMode
    speed: Any
    torque: Any
    """What is still to be supplied, at the gearbox's own speed."""
    load: Any
    """The propeller's own torque."""


class Problem(Choices):
    """One mode for one demand."""

    def __init__(self, machinery: Machinery, demand: Demand, mode: Mode) -> None:
        super().__init__(machinery, demand, mode)
        weights = machinery.weights
        self.energy_price = weights.gas_oil * _TYPICAL_FUEL + weights.shore
        self.scale = machinery.power * self.energy_price

    @staticmethod
    def stacked(problems: Sequence["Problem"], rows: Sequence[int] | int = 1) -> "Problem":
        """Return problems of one `kind` as one, whose points have so many rows for each."""
        first = problems[0]
        if len(problems) == 1:
            return first
        demand = Demand.stacked([x.demand for x in problems], rows)
        return Problem(first.machinery, demand, first.mode)

    def evaluate(self, points: Array, battery: Any = 0.0) -> State:
        """The last axis of `points` holds the choices. `battery` is its power to the bus."""
        state, choices = State(), iter(np.moveaxis(points, -1, 0))
        zero = np.zeros(points.shape[:-1])
        state.cost, state.battery = zero + _TIE_BREAK * self.scale * len(self.units), battery
        short = zero + self.demand.electric
        for train, mode in zip(self.machinery.trains, self.mode.trains, strict=True):
            if train.drive and not (mode.turning or self.demand.in_port):  # It stays ready.
                short = short + self._draw(state, train, zero, zero)
        shafts, shares = [], []
        turning = zip(self.trains(), self.speed_ranges, self.free_speeds, strict=True)
        for (train, mode, curve), (low, high), free in turning:
            speed = low + (high - low) * next(choices) if free else zero + low
            shafts.append(self._propel(state, train, mode, curve, speed))
            short = short - self._run_machines(state, shafts[-1], choices)
            if train.drive:
                short = short + self._draw(
                    state, train, speed * train.top_speeds[0], shafts[-1].load
                )
            shares.append([next(choices) for _ in range(sum(map(bool, mode.engines)) - 1)])
        recovered = zero
        if self.recovers:
            recovered = next(choices) * self._most_recovery()
        if self.mode.shore and self.balancer != "shore":
            rating = self.machinery.max_load * sum(self.machinery.shore.values())
            short = short - self._take_shore(state, rating * next(choices))
        self._balance_bus(state, shafts, short - recovered, recovered)
        exhausts = [
            exhaust
            for shaft, split in zip(shafts, shares, strict=True)
            for exhaust in self._run_engines(state, shaft, split)
        ]
        self._heat(state, [*exhausts, *self._genset_exhaust(state)], recovered)
        return state

    def _most_recovery(self) -> float:
        """More than any recovery makes."""
        return 0.25 * self.machinery.power

    def _propel(
        self, state: State, train: Train, mode: TrainMode, curve: PropellerCurve, speed: Any
    ) -> _Shaft:
        top, name = train.top_speeds[mode.gear], train.name
        torque, pitch = curve.at(speed * top)
        locked = self.locked(train, mode)
        if train.controllable:
            state.margins[Limit(name, Bound.LARGEST_PITCH)] = speed - curve.lowest / top
            if curve.levered and not locked:
                assert train.combinator
                fullest = train.combinator[1].y[-1]
                state.margins[Limit(name, Bound.END_OF_COMBINATOR)] = np.where(
                    speed < train.combinator[0].y[-1], 1.0, fullest - pitch
                )
        if not (train.controllable and locked):
            state.margins[Limit(name, Bound.TOP_SPEED)] = train.max_speed - speed
            if train.barred:
                below, above = train.barred
                margin = np.maximum(below - speed, speed - above)
                state.margins[Limit(name, Bound.BARRED)] = margin
            if lowest := self.lowest_speed(train, mode):
                state.margins[Limit(name, Bound.LOWEST_SPEED)] = speed - lowest
        state.figures[name] = {
            "speed": speed * top,
            "pitch_ratio": pitch,
            "power": torque * speed * top,
            "gearbox_speed": speed,
            "speed_free": 0 * speed + (not locked),
        }
        needed = driving_torque(train.bearings, speed * top, torque) * top / train.top_speeds[0]
        if train.gear_clutches:  # The gearbox turns faster by the creep, so it takes more power.
            creep = closed_slip(train.gear_clutches[mode.gear], needed) / train.top_speeds[0]
            needed = needed * (1 + creep / np.maximum(speed, 0.1))
        return _Shaft(train, mode, speed, needed, torque)

    def _draw(self, state: State, train: Train, speed: Any, torque: Any) -> Any:
        """Return what a thruster's drive takes from the bus."""
        assert train.drive
        name, load = f"{train.name}_converter", torque / train.drive.bollard.limits.max_torque
        state.margins[Limit(train.name, Bound.MOST_TORQUE)] = self.machinery.max_load - load
        if train.name in state.figures:
            state.margins[Limit(train.name, Bound.NO_LOAD)] = load
        state.figures[name] = {"drawn": train.drive.drawn(speed, torque)}
        return state.figures[name]["drawn"]

    def _run_machines(self, state: State, shaft: _Shaft, choices: Iterator[Any]) -> Any:
        """Their power to the bus, the bus's balancer aside."""
        running = [
            (machine, role)
            for machine, role in zip(shaft.train.machines, shaft.mode.roles, strict=True)
            if role and machine is not self.balancer
        ]
        power = 0.0
        for machine, role in running:
            if machine is running[-1][0] and not any(shaft.mode.engines):
                rated = machine.numbers.rated_power / shaft.train.top_speeds[0]
                air_gap = -shaft.torque / rated
                for _ in range(_MOST_PASSES):
                    unmet = (shaft.torque + _drag(shaft, machine, air_gap)) / rated
                    air_gap = air_gap - 1.02 * unmet
                    if np.all(np.abs(unmet) <= 1e-10 * (1 + np.abs(air_gap))):
                        break
            else:
                air_gap = role * self.machinery.max_load * next(choices)
            power = power + self._run_machine(state, shaft, machine, role, air_gap)
        return power

    def _run_machine(
        self, state: State, shaft: _Shaft, machine: Machine, role: int, air_gap: Any
    ) -> Any:
        numbers = machine.numbers
        shaft.torque = shaft.torque + _drag(shaft, machine, air_gap)
        power = numbers.rated_power * shaft_machine.bus_power(numbers, air_gap, shaft.speed)
        state.margins[Limit(machine.name, Bound.MOST_TORQUE)] = (
            self.machinery.max_load - role * air_gap
        )
        state.margins[Limit(machine.name, Bound.NO_LOAD)] = role * air_gap
        state.figures[machine.name] = {"power": power, "load": air_gap}
        return power

    def _take_shore(self, state: State, power: Any) -> Any:
        shore, names = self.machinery.shore, ", ".join(self.machinery.shore)
        load = power / sum(shore.values())
        state.margins[Limit(names, Bound.MOST_POWER)] = self.machinery.max_load - load
        state.margins[Limit(names, Bound.NO_LOAD)] = load
        price = self.machinery.weights.shore + 1e-5 * self.energy_price
        for name, rating in shore.items():
            bought = load * rating / self.machinery.shore_efficiencies.get(name, 1.0)
            state.cost = state.cost + price * bought
            state.figures[name] = {"power": load * rating, "load": load, "bought": bought}
        return power

    def _balance_bus(self, state: State, shafts: list[_Shaft], short: Any, recovered: Any) -> None:
        balancer, bank, loads, burnt = self.balancer, self.machinery.bank, None, 0.0
        if np.all(self.demand.electric < 0) and not self.battery_alone:
            most = np.minimum(-self.demand.electric, self.machinery.dumping_power)
            burnt = np.clip(state.battery - short, 0, most)
            short = short + burnt
        if self.machinery.sections:
            loss, loads, margins, figures = converted(self, self._given(state, recovered), burnt)
            short = short + loss
            state.margins |= margins
            state.figures |= figures
        if self.battery_alone:
            assert bank
            state.battery, (least, most) = short, bank.powers
            names, allowed = ", ".join(bank.batteries), self.machinery.max_load
            state.margins[Limit(names, Bound.MOST_POWER)] = allowed - np.maximum(
                short / most, short / least
            )
            return
        short = short - state.battery
        if balancer == "gensets":
            self._run_gensets(state, short, loads)
        elif balancer == "shore":
            self._take_shore(state, short)
        elif isinstance(balancer, Machine):
            shaft = next(s for s in shafts if any(m is balancer for m in s.train.machines))
            role = GENERATING if self.units[balancer.name] == "PTO" else MOTORING
            load = short / balancer.numbers.rated_power
            air_gap = shaft_machine.air_gap_torque(balancer.numbers, load, shaft.speed)
            self._run_machine(state, shaft, balancer, role, air_gap)

    def _given(self, state: State, recovered: Any) -> dict[str, Any]:
        """Return the power to the buses of all that has one before the balance is closed."""
        machinery, figures = self.machinery, state.figures
        own = [*machinery.shore, *(x.name for train in machinery.trains for x in train.machines)]
        given = {name: figures[name]["power"] for name in own if name in figures}
        for train in machinery.trains:
            if (drive := f"{train.name}_converter") in figures:
                given[train.name] = -figures[drive]["drawn"]
        if machinery.bank and not self.battery_alone:
            given |= {k: share * state.battery for k, share in machinery.bank.shares.items()}
        return given | ({machinery.heat_bus: recovered} if self.recovers else {})

    def _run_gensets(self, state: State, power: Any, loads: dict[str, Any] | None) -> None:
        """They share the power by rating, unless converters leave them with these `loads`."""
        assert self.mode.gensets is not None
        choice = self.machinery.gensets[self.mode.gensets]
        capacity, names = sum(choice.ratings.values()), ", ".join(choice.ratings)
        load = power / capacity
        swing, known = self.demand.swing, self.demand.swing_is_known
        if not known and choice is self.machinery.gensets[-1]:
            swing = 0.0
        spare = choice.spare(power, state.battery, swing)
        if not known and np.any(swing):  # On a voyage the batteries take no gusts.
            spare = np.minimum(spare, capacity - power - swing)
        state.margins[Limit(names, Bound.MOST_LOAD)] = spare / capacity
        state.margins[Limit(names, Bound.NO_LOAD)] = load
        for name, rating in choice.ratings.items():
            if loads:
                load = loads[name]
                state.margins[Limit(name, Bound.MOST_POWER)] = self.machinery.max_load - load
                state.margins[Limit(name, Bound.NO_LOAD)] = load
            curves = choice.burns(name, self.demand.fuel)
            flows = Consumption({x: np.interp(load, LOADS, curve) for x, curve in curves.items()})
            self._burn(state, name, flows)
            state.figures[name] |= {"power": load * rating, "load": load}

    def _genset_exhaust(self, state: State) -> Iterator[Exhaust]:
        if self.mode.gensets is not None:
            choice = self.machinery.gensets[self.mode.gensets]
            if choice.exhaust:
                load = state.figures[next(iter(choice.ratings))]["load"]  # The same for all.
                flow, temperature, ratio = (np.interp(load, LOADS, x) for x in choice.exhaust)
                yield flow, temperature, ratio

    def _run_engines(self, state: State, shaft: _Shaft, split: list[Any]) -> Iterator[Exhaust]:
        """Gives the flow, temperature and air excess of each exhaust that is recovered."""
        train, top, heat = shaft.train, shaft.train.top_speeds[0], self.machinery.heat
        groups = [pair for pair in zip(train.engines, shaft.mode.engines, strict=True) if pair[1]]
        left = 1.0
        for (group, count), part in zip(groups, [*split, 1.0], strict=False):
            share, left = left * part / count, left * (1 - part)
            passed = share * shaft.torque
            speed, torque = shaft.speed * top, passed
            if group.mesh and group.clutch:
                clutch = speed + closed_slip(group.clutch, passed)
                speed = np.maximum(clutch, train.idle_speed * top) * group.mesh.ratio
                torque = driving_torque(group.mesh, speed, passed)
            engine, names = group.engine, ", ".join(group.names[:count])
            most = np.maximum(engine.most_power(speed), 1.0)
            state.margins[Limit(names, Bound.ENVELOPE)] = (
                self.machinery.max_load - torque * speed / most
            )
            state.margins[Limit(names, Bound.NO_LOAD)] = (
                torque * engine.rated_speed / engine.rated_power
            )
            steady = engine.steady(speed, torque)
            burnt = engine.consumption(steady.fuel_rate, self.demand.fuel)
            for name in group.names[:count]:
                self._burn(state, name, burnt)
                state.figures[name] |= {
                    "power": torque * speed,
                    "load": torque * speed / engine.rated_power,
                    "speed": speed,
                    "share": share + 0 * speed,
                }
            if heat and (fed := len({*group.names[:count]} & {*heat.fed})):
                yield fed * steady.exhaust_flow, steady.exhaust_temperature, steady.air_excess_ratio

    def _heat(self, state: State, exhausts: list[Exhaust], recovered: Any) -> None:
        if not (heat := self.machinery.heat):
            return
        if not heat.here:
            state.exhausts = exhausts
            return
        exhausts = [*exhausts, *(tuple(x + 0 * recovered for x in e) for e in self.demand.exhausts)]
        cold = 0 * recovered, 0 * recovered + 300, 0 * recovered + 3
        exhaust = heat.mixed(exhausts) if exhausts else cold
        steady = heat.recovery.steady(*exhaust, self.demand.heat)
        burnt = heat.recovery.consumption(steady.boiler_fuel_rate, self.demand.fuel)
        self._burn(state, "heat", burnt, runs=False)
        state.figures["heat"] |= {
            "power": recovered,
            "exhaust_exergy": steady.exhaust_exergy,
            "available_exergy": steady.available_exergy,
        }
        if self.recovers:
            room = steady.available_power - recovered
            state.margins[Limit("heat", Bound.ALL_RECOVERED)] = room / self._most_recovery()

    def _burn(self, state: State, name: str, burnt: Consumption, runs: bool = True) -> None:
        weights = self.machinery.weights
        state.cost = state.cost + weights.burning(burnt, self.demand.eu_share)
        state.cost = state.cost + runs * weights.running
        state.burnt[name] = burnt
        state.figures[name] |= {"fuel_rate": burnt.mass, "co2_rate": burnt.co2}


def _drag(shaft: _Shaft, machine: Machine, air_gap: Any) -> Any:
    """The machine's load on the gearbox."""
    return machine.drag(air_gap, shaft.speed, shaft.train.top_speeds[0])
