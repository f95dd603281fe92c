"""What is free to choose in one mode, and which unit closes each balance.

Each balance is solved for one unit, so a point is only the free choices, each from 0 to 1: a
shaft's speed, a machine's torque, the shares of unlike engines, and the power of shore and heat
recovery. Engines balance their shaft, or else its drive or last motor does. The bus is balanced
by the first that runs of gensets, a shaft generator, shore power, a boosting motor and batteries.
"""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np

from ....components.electric.shaft_machine import GENERATING, LOWEST_GENERATING_SPEED, MOTORING
from .demand import Demand, PropellerCurve
from .machinery import Machine, Machinery, Train
from .modes import Mode, TrainMode, units


class Choices:
    """One mode for one demand has `size` choices, of which the `speed_axes` are shafts' speeds."""

    def __init__(self, machinery: Machinery, demand: Demand, mode: Mode) -> None:
        self.machinery, self.demand, self.mode = machinery, demand, mode
        self.units = units(machinery, mode)
        self.balancer = self._choose_balancer()
        self.battery_alone = self.balancer == "battery"
        self.speed_ranges = [self.speed_range(*group) for group in self.trains()]
        self.free_speeds = tuple(bool((low < high).all()) for low, high in self.speed_ranges)
        """For each of its `trains`, whether its speed is a choice."""
        self.speed_axes: list[int] = []
        self.size = self._count()

    @property
    def kind(self) -> Hashable:
        """Those of one kind differ only in their demands' figures."""
        return id(self.machinery), self.mode, self.free_speeds, self.demand.kind

    def _choose_balancer(self) -> Machine | str:
        driven = [
            (machine, role)
            for train, mode in zip(self.machinery.trains, self.mode.trains, strict=True)
            for machine, role in zip(train.machines, mode.roles, strict=True)
            if role and any(mode.engines)
        ]
        candidates: list[Machine | str] = [
            *(["gensets"] if self.mode.gensets is not None else []),
            *(machine for machine, role in driven if role == GENERATING),
            *(["shore"] if self.mode.shore else []),
            *(machine for machine, role in driven if role == MOTORING),
            "battery" if self.machinery.bank else "nothing",
        ]
        return candidates[0]

    def balancing(self) -> dict[str, float]:
        """Return the units that balance the buses, each with a size by which it takes its share."""
        machinery, balancer = self.machinery, self.balancer
        if isinstance(balancer, Machine):
            return {balancer.name: 1.0}
        if self.mode.gensets is not None:
            return machinery.gensets[self.mode.gensets].ratings
        if balancer == "shore":
            return machinery.shore
        return machinery.bank.shares if machinery.bank else {}

    def _count(self) -> int:
        count = 0
        for (train, mode, _), free in zip(self.trains(), self.free_speeds, strict=True):
            self.speed_axes += [count] * free
            count += free
            count += sum(map(bool, mode.roles)) + sum(map(bool, mode.engines)) + mode.driven - 1
            count -= any(machine is self.balancer for machine in train.machines)
        count += (self.mode.shore and self.balancer != "shore") + self.recovers
        return count

    @property
    def recovers(self) -> bool:
        heat = self.machinery.heat
        return bool(
            heat and heat.generates and (self.units.keys() & heat.fed or self.demand.exhausts)
        )

    def trains(self) -> Iterator[tuple[Train, TrainMode, PropellerCurve]]:
        together = zip(self.machinery.trains, self.mode.trains, self.demand.propellers, strict=True)
        return (group for group in together if group[1].turning)

    @staticmethod
    def locked(train: Train, mode: TrainMode) -> bool:
        machines = zip(train.machines, mode.roles, strict=True)
        return train.constant_speed or any(r and not m.numbers.converter for m, r in machines)

    def lowest_speed(self, train: Train, mode: TrainMode) -> float:
        if self.locked(train, mode):
            return 1.0
        running = sum(mode.engines)
        return max(
            train.min_speed * train.top_speeds[0] / train.top_speeds[mode.gear],
            train.idle_speed * (running > train.slips),
            LOWEST_GENERATING_SPEED * (GENERATING in mode.roles),
        )

    def speed_range(self, train: Train, mode: TrainMode, curve: PropellerCurve) -> tuple[Any, Any]:
        """Where nothing is legal, this is the one speed that comes nearest."""
        needed = curve.lowest / train.top_speeds[mode.gear]
        if not train.controllable:
            return needed, needed
        if curve.levered and not self.locked(train, mode):
            return curve.levered[mode.gear], curve.levered[mode.gear]
        return np.minimum(np.maximum(needed, self.lowest_speed(train, mode)), 1.0), 1.0
