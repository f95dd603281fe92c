"""A component that takes the kernel down each of its paths, by run-time values alone."""

import numpy as np
from keelsim.components.contract import (
    Accumulated,
    Component,
    Discrete,
    Input,
    Output,
    Parameter,
    Peak,
    State,
    Table,
)
from keelsim.components.contract.maths import both
from keelsim.components.contract.tables import Axis, Rows, Spline


class Rig(Component):
    """A bouncing ball, and tables that are read far beyond both their ends."""

    last_bounce = Parameter("1", default=1e6)
    growth = Parameter("1", "Above 1, a state runs away within a second", default=0.0)
    drain = Parameter("1", "Above 1, a rate becomes NaN within a second", default=0.0)
    lift = Input("m/s^2", default=0, at_least=0)
    place = Input("1", default=0)
    chatters = Input("1", default=0, switch=True)
    rows, surface = Table(), Table()
    height = State("m", initial=0.01)
    speed = State("m/s")
    runaway = State("1", initial=1.0)
    root = State("1")
    bounces, sampled, ended = Discrete("1"), Discrete("1"), Discrete("1")
    looked_up = Output("1")
    flown = Accumulated("m")
    highest = Peak("m")

    def prepare(self):
        self.rows = Rows(np.arange(6.0).reshape(3, 2))
        self.surface = Spline(np.ones((5, 4, 1)), Axis(0, 1), Axis(0, 1, periodic=True))

    def equations(self, v):
        v.rate.height, v.rate.speed = v.speed, v.lift - 10
        v.rate.runaway, v.rate.root = v.growth * v.runaway**2, (1 - v.drain * v.time) ** 0.5
        v.rate.flown, v.highest = v.speed**2, v.height
        v.looked_up = v.surface(v.place, -v.place)[0]
        v.every(0.25, sampled=v.rows(2 * v.bounces - 4)[1])
        falls = both(v.height < 0, v.speed < 0)
        v.when(falls, "bounces 100% #1", speed=-v.speed, bounces=v.bounces + 1)
        v.when(v.chatters > 0, "chatters", sampled=v.sampled + 1)
        v.finish(both(v.bounces >= v.last_bounce, v.ended == 0), ended=1)
        v.require(v.height < 100, "flew away")
        v.watch(v.height > 10, "is too high")
