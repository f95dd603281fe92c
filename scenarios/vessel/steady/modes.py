"""The modes of any machinery: which units run, in what role, and in which gear."""

from collections.abc import Iterator
from itertools import product
from math import prod
from typing import NamedTuple

from ....components.contract import InputError
from ....components.electric.shaft_machine import GENERATING, MOTORING, OFF
from .demand import Demand
from .machinery import Machinery, Train

_MOST_MODES = 5000


class TrainMode(NamedTuple):
    gear: int
    engines: tuple[int, ...]
    """How many of each group of like engines are clutched in."""
    roles: tuple[int, ...]
    driven: bool = False
    """Whether a thruster's own drive turns it."""

    @property
    def turning(self) -> bool:
        return any(self.engines) or MOTORING in self.roles or self.driven


class Mode(NamedTuple):
    trains: tuple[TrainMode, ...]
    gensets: int | None
    """Which of the machinery's choices."""
    shore: bool


def modes(machinery: Machinery, demand: Demand) -> list[Mode]:
    """Every mode that could meet the demand, with those of like trains listed once."""
    trains = machinery.trains
    options = [list(_train_modes(train, demand)) for train in trains]
    supplies = list(
        product([None, *range(len(machinery.gensets))], [False, True][: 1 + demand.shore])
    )
    if prod(map(len, options)) * len(supplies) > _MOST_MODES:
        raise InputError(
            f"this machinery has more than {_MOST_MODES:,} modes",
            "give like units the same figures, or take some out of service",
        )
    twins = [
        (i, j)
        for j, second in enumerate(trains)
        for i, first in enumerate(trains[:j])
        if first.design == second.design and _alike(demand, i, j)
    ]
    found = []
    for chosen in product(*options):
        if any(chosen[i] < chosen[j] for i, j in twins):
            continue
        generating = any(GENERATING in mode.roles for mode in chosen)
        for gensets, shore in supplies:
            fed = gensets is not None or shore or generating or machinery.bank
            if fed or not (machinery.stays_live or any(MOTORING in mode.roles for mode in chosen)):
                found.append(Mode(chosen, gensets, shore))
    return found


def _alike(demand: Demand, i: int, j: int) -> bool:
    first, second = demand.propellers[i].torques[-1], demand.propellers[j].torques[-1]
    return bool(abs(first - second) <= 1e-3 * abs(first))


def _train_modes(train: Train, demand: Demand) -> Iterator[TrainMode]:
    """At sea, a propeller of constant speed keeps turning, to be ready."""
    may_stop = demand.in_port or not (demand.needs_thrust or train.constant_speed)
    if train.drive:
        yield TrainMode(0, (), (), driven=not may_stop)
        return
    for gear, engines, roles in product(
        range(len(train.top_speeds)),
        product(*(range(len(group.names) + 1) for group in train.engines)),
        product(*((OFF, *machine.roles) for machine in train.machines)),
    ):
        mode = TrainMode(gear, engines, roles)
        if GENERATING in roles and (MOTORING in roles or not any(engines)):
            continue
        if train.direct and mode.turning and not any(engines):
            continue
        if not mode.turning:
            if may_stop and gear == 0:
                yield mode
        elif GENERATING in roles or not may_stop:
            yield mode


def units(machinery: Machinery, mode: Mode) -> dict[str, str]:
    """The names of all that runs, each with its kind: engine, PTO, PTI, genset or shore."""
    found: dict[str, str] = {}
    for train, chosen in zip(machinery.trains, mode.trains, strict=True):
        for group, count in zip(train.engines, chosen.engines, strict=True):
            found |= dict.fromkeys(group.names[:count], "engine")
        for machine, role in zip(train.machines, chosen.roles, strict=True):
            if role:
                found[machine.name] = "PTO" if role == GENERATING else "PTI"
    if mode.gensets is not None:
        found |= dict.fromkeys(machinery.gensets[mode.gensets].ratings, "genset")
    return found | dict.fromkeys(machinery.shore if mode.shore else (), "shore")


def describe(machinery: Machinery, mode: Mode, battery_alone: bool) -> str:
    words = [
        f"{name} {kind}" if kind in ("PTO", "PTI") else name
        for name, kind in units(machinery, mode).items()
    ]
    words += machinery.bank.batteries if machinery.bank and battery_alone else ()
    for train, chosen in zip(machinery.trains, mode.trains, strict=True):
        if chosen.gear and chosen.turning:
            words.append("slow gear" if len(mode.trains) == 1 else f"{train.name} slow gear")
    return ", ".join(words) or "nothing"
