"""Turning a fixed-pitch propeller astern: by the engine itself, by a gear, or by a motor."""

from ..contract import (
    Alarm,
    Choice,
    Component,
    Discrete,
    Input,
    Output,
    Parameter,
    Variables,
)
from ..contract.maths import (
    NEVER,
    Value,
    absolute,
    both,
    clip,
    either,
    minimum,
    negate,
    select,
)

_DRIVING, _HANDING_OVER, _COASTING, _BRAKING = range(4)
_BY_MEANS = {
    "engine": {"reversing_speed": 0.4, "delay": 5.0, "resuming_speed": 0.25},
    "gear": {"reversing_speed": 0.5, "delay": 5.0, "resuming_speed": 0.5},
    "motor": {"reversing_speed": 2.0, "delay": 1.0, "resuming_speed": 0.0},
}
_LEAST_ORDER, _AT_REST, _FIRING = 0.05, 0.02, 0.1
"""Speeds over rated: an order that counts, a shaft that stands, and one that has turned."""
_PAUSE, _LONGEST_HAND_OVER = 30.0, 60.0
_LONGEST_ATTEMPT = {"engine": 8.0, "gear": 15.0}
_SLOWER = 0.8
"""The share of its last speed to which the shaft must fall before another attempt."""
_OPENING, _CLOSING = 1.0, 3.0
"""In seconds, of a reversing gear's clutch."""


class Reversing(Component):
    """The sense in which a shaft's prime movers drive it, and the sequence that changes that.

        ω = s ω_shaft,    Q_shaft = s Q,    s = ±1

    The prime movers see the speed ω, so their own models hold astern as ahead. An order against
    the present sense first lets the gensets take over from a shaft generator, for up to 60 s.
    Meanwhile the shaft keeps its speed, as a slower generator could not carry its load. The
    fuel is then cut or the clutch opened, and the water turns the propeller. Once `delay` has
    passed and the shaft is below `reversing_speed`, the sense changes. Starting air or the
    slipping clutch brakes the shaft and turns it the other way, until the engine fires at 10 %
    speed, or the clutch holds. An attempt fails after 8 s on air or 15 s of slip, or if the
    propeller stalls the engine. It is repeated after 30 s, once the shaft is a fifth slower than it
    was then. A motor brakes and reverses by its own torque.

    Engineers give brake air below 20 to 40 % speed; the upper figure is that of an emergency. All
    other figures are assumed. Neither a shaft brake nor the clutch's temperature is modelled.
    """

    loss_group = "gears and shafts"

    means = Choice(tuple(_BY_MEANS), "What reverses")
    rated_speed = Parameter("rad/s", "The shaft's top speed", above=0)
    reversing_speed = Parameter(
        "1", "The speed over rated below which the sense may change", default=None,
        at_least=_FIRING, basis="assumed: 40 % for an engine, and 50 % for a gear",
    )  # fmt: skip
    delay = Parameter(
        "s", "From the order until the sense may change", default=None, at_least=_OPENING,
        basis="assumed: 5 s, or 1 s for a motor",
    )  # fmt: skip
    resuming_speed = Parameter(
        "1", "The speed over rated with which the engine takes hold again", default=None,
        at_least=0, at_most=1, basis="assumed: 25 % for an engine, and 50 % for a gear",
    )  # fmt: skip

    wanted = Input("1", "The wanted speed over rated, negative astern")
    generating = Input("1", "Whether a shaft generator feeds a bus", default=0)
    air_ready = Input("1", "Whether there is air for a start", default=1)
    shaft_speed = Input("rad/s", "Positive ahead")
    drive_torque = Input("N m", "Of the prime movers", default=0, summed=True)
    load_torque = Input("N m", "That they take", default=0, summed=True)

    sense = Discrete("1", "1 ahead, and −1 astern", initial=1)
    phase = Discrete("1", "0 driving, 1 handing over, 2 coasting, 3 braking")
    since = Discrete("s", "When the phase began")
    not_before = Discrete("s", size=1)
    tried_at = Discrete("1", "The speed over rated at the last attempt, until that has succeeded")
    at_rest = Discrete("1", "Whether the next order to turn is a start")
    air_open = Discrete("1", "Whether the starting air is on")
    speed = Output("rad/s", "ω")
    torque = Output("N m", "Q_shaft")
    leaving = Output("1", "Whether it reverses or runs astern, so that shaft generators hand over")
    neutral = Output("1", "Whether the fuel of a reversing engine, or a motor's torque, is off")
    grip = Output("1", "The share of their engagement that the clutches may have")
    holding = Output("1", "Whether it sets the wanted speed")
    held_speed = Output("1", "That speed over rated")

    def prepare(self) -> None:
        usual = {k: x for k, x in _BY_MEANS[self.means].items() if self.values[k] is None}
        self.values |= usual

    def equations(self, v: Variables) -> None:
        v.speed, v.torque = v.sense * v.shaft_speed, v.sense * (v.drive_torque - v.load_torque)
        v.account(
            into={"drive_torque": v.drive_torque * v.speed},
            out={"load_torque": v.load_torque * v.speed, "shaft_speed": v.torque * v.shaft_speed},
        )
        elapsed, coasting, braking = v.time - v.since, v.phase == _COASTING, v.phase == _BRAKING
        v.holding = v.phase != _DRIVING
        v.leaving = either(v.holding, v.sense < 0, both(v.tried_at > 0, self.means == "gear"))
        resuming = minimum(absolute(v.wanted), v.resuming_speed)
        v.held_speed = select(v.phase == _HANDING_OVER, 1, resuming)
        v.neutral = either(coasting, braking) if self.means != "gear" else 0
        opening = clip(1 - elapsed / _OPENING, 0, 1) * negate(either(v.at_rest, v.tried_at > 0))
        closing = select(braking, clip(elapsed / _CLOSING, 0, 1), 1)
        v.grip = select(coasting, opening, closing) if self.means == "gear" else 1
        self._sequence(v, v.speed / v.rated_speed)

    def _sequence(self, v: Variables, n: Value) -> None:
        driving, handing, coasting, braking = (v.phase == k for k in range(4))
        asked, now = v.sense * v.wanted, {"since": v.time}
        against = asked < -_LEAST_ORDER
        coast = {"phase": _COASTING, "air_open": 0, **now}
        v.at_balance(sense=select(v.wanted < 0, -1, 1), at_rest=absolute(v.wanted) < _LEAST_ORDER)
        v.when(both(either(driving, braking), against), phase=_HANDING_OVER, air_open=0, **now)
        v.when(both(handing, asked >= 0), phase=_DRIVING)
        free = either(negate(v.generating), v.time > v.since + _LONGEST_HAND_OVER)
        v.when(both(handing, free), **coast, not_before=v.time + v.delay, tried_at=0)

        by_air = self.means == "engine"
        level = select(v.tried_at > 0, _SLOWER * v.tried_at + _AT_REST, v.reversing_speed)
        ordered, slow = absolute(asked) > _LEAST_ORDER, absolute(n) < v.reversing_speed
        may = both(coasting, v.time > v.not_before, v.air_ready)
        resume = {"phase": _DRIVING if self.means == "motor" else _BRAKING, **now}
        resume |= {"air_open": by_air, "at_rest": 0, "tried_at": absolute(n) + 1e-9}
        v.when(both(may, ordered, against, slow), "reverses", sense=-v.sense, **resume)
        v.when(both(may, ordered, negate(against), n > -level), **resume)
        v.when(both(coasting, negate(ordered), absolute(n) < _AT_REST), phase=_DRIVING, at_rest=1)
        if self.means == "motor":
            return
        longest = _LONGEST_ATTEMPT[self.means]
        running = minimum(0.9 * v.held_speed, _FIRING if by_air else 1)
        late = both(v.time > v.since + longest - 1, n > _FIRING)
        v.when(both(braking, either(n > running, late)), phase=_DRIVING, air_open=0, **now)
        v.at(select(both(driving, v.tried_at > 0), v.since + _PAUSE, NEVER), tried_at=0)
        again = coast | {"not_before": v.time + _PAUSE}
        due = select(braking, v.since + longest, NEVER)
        v.at(due, "cannot turn the shaft against the water yet", **again)
        stalled = both(driving, asked > _LEAST_ORDER, n < -_AT_REST, negate(v.at_rest))
        v.when(stalled, "is stalled by the water", **again)
        v.when(both(driving, negate(v.at_rest), negate(ordered), n < _AT_REST), at_rest=1)
        starts = both(driving, v.at_rest, asked > 1.1 * _LEAST_ORDER, v.air_ready)
        v.when(starts, **(resume if by_air else {"at_rest": 0}))
        waiting = both(ordered, either(coasting, v.at_rest), negate(v.air_ready))
        v.watch(waiting, Alarm("had too little starting air for an order, and waited for more"))
