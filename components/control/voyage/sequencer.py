"""A plan's setpoints in time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...contract import Component, Discrete, Input, Output, Table, Variables
from ...contract.declarations import Declaration
from ...contract.maths import NEVER, both, either, negate, select, smooth_step, vector
from ...contract.tables import Rows

_HEAD = ("duration", "steady", "next_leg", "next_lead", "next_power")


class Settled(str):
    """The message with which the sequencer logs that the plant has reached its setpoints."""

    __slots__ = ()


@dataclass(frozen=True)
class Setpoint:
    unit: str
    ramped: bool = True


@dataclass
class Stage:
    """It starts once the one before it has ended, and at most `lead` seconds before its `leg`.

    With a `power`, it starts earlier than that once the shaft generators can give so much.
    """

    values: Mapping[str, float]
    duration: float
    leg: int
    lead: float = 0.0
    steady: bool = False
    power: float = 0.0


class Sequencer(Component, listed=False):
    """Steps through stages. Over each, a setpoint moves smoothly to its value, or steps there."""

    stages = Table()

    leg = Input("1", "The present leg")
    time_left = Input("s", "Of that leg")
    held = Input("1", "Whether to stay in this stage", default=0)
    unsteady = Input("1", "Whether the ship has left the stage's speed", default=0, summed=True)
    shaft_power = Input("W", "What the shaft generators can give", default=0, summed=True)

    stage = Discrete("1", "The present stage, from 0")
    since = Discrete("s", "When it began")
    over = Discrete("1", "Whether its time has passed")
    settled = Discrete("1", "Whether the ship is held to be steady")

    def __init__(self, setpoints: Mapping[str, Setpoint], stages: Sequence[Stage]) -> None:
        self._setpoints = setpoints
        self._ramped = {name: setpoint.ramped for name, setpoint in setpoints.items()}
        gates = [*((stage.leg, stage.lead, stage.power) for stage in stages[1:]), (NEVER, 0, 0)]
        self._rows = [
            [stage.duration, stage.steady, *gate, *(stage.values[name] for name in setpoints)]
            for stage, gate in zip(stages, gates, strict=True)
        ]
        super().__init__()
        self.stages = Rows(np.array(self._rows, dtype=float))

    def extra_declarations(self) -> dict[str, Declaration]:
        count, first = len(self._setpoints), self._rows[0]
        return {
            **{name: Discrete("1", initial=x) for name, x in zip(_HEAD, first, strict=False)},
            **dict.fromkeys(("old", "new"), Discrete("1", size=count, initial=first[len(_HEAD) :])),
            **{name: Output(setpoint.unit) for name, setpoint in self._setpoints.items()},
        }

    def equations(self, v: Variables) -> None:
        left = 1 - smooth_step((v.time - v.since) / v.duration)
        for k, (name, ramped) in enumerate(self._ramped.items()):
            v[name] = v.new[k] + (left * (v.old[k] - v.new[k]) if ramped else 0)
        v.at(select(v.over, NEVER, v.since + v.duration), over=1)
        early = both(v.leg + 1 == v.next_leg, v.next_lead > 0, v.time_left <= v.next_lead)
        able = both(v.next_power > 0, v.shaft_power >= v.next_power)
        row = v.stages(v.stage + 1)
        v.when(
            both(v.over, negate(v.held), either(v.leg >= v.next_leg, early, able)),
            stage=v.stage + 1, since=v.time, over=0, old=v.new, new=vector(*row[len(_HEAD) :]),
            **dict(zip(_HEAD, row, strict=False)),
        )  # fmt: skip
        steady = both(v.steady, negate(v.held), negate(v.unsteady))
        v.when(both(steady, negate(v.settled)), Settled("is steady"), settled=1)
        v.when(both(v.settled, negate(steady)), "changes its setpoints", settled=0)
