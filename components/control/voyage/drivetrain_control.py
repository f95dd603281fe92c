"""One propeller's pitch and speed under load control, and how its sources hold that speed."""

from ...contract import (
    Component,
    Count,
    Derived,
    Flag,
    Input,
    Output,
    Parameter,
    Port,
    State,
    Variables,
)
from ...contract.declarations import Declaration
from ...contract.maths import (
    Value,
    absolute,
    both,
    clip,
    either,
    maximum,
    minimum,
    saturate,
    select,
    smooth_sign,
)
from ...electric.bus import PLANNED_SHARE
from ...engines.governor import SHARING_GAIN
from ...port_types import DRIVETRAIN

LOAD_LIMIT = 1.005
"""The utilisation that load control holds, just above that of the fullest plan."""
_RELIEF = 5.0
"""How many times as fast load control acts beyond its limit (assumed)."""
MANOEUVRING_PACE = 3.0
"""How many times as fast its orders move while the ship manoeuvres (assumed)."""
_LIFT_GAIN, _LIFT_FALL = 0.05, 30.0
"""In 1/s; and in seconds, how fast it ends (assumed)."""
_WINDMILLING = (1.01, 1.03)
"""The speeds between which the pitch stops falling."""
_HOLDING_LAG = 0.5
"""In seconds: how fast the order goes to the one that a reversal wants."""
_OF_REVERSING = "leaving", "neutral", "holding", "held_speed"
_SLIP_GAINS, _MOTOR_GAINS = (1.5, 1.0), (4.0, 4.0)
"""Kp and Ki of the speed loops, per unit (assumed)."""


class DrivetrainControl(Component):
    """Follows a wanted speed and pitch, trimmed by a speed pilot, under load control.

        d order/dt = sat((target − order) / T, rate),    d|order|/dt ≤ gain (1.005 − utilisation)

    The order is the pitch, or with a fixed pitch the speed. The utilisation is the highest of its
    sources', one input `utilisation_NUMBER` for each. Beyond the limit it acts five times as fast.
    If the speed is free, it takes what a full pitch cannot of the trim; and above `lift_from` it
    rises, at less pitch, to where the engines can give more, for as long as the pilot wants more.
    While the propeller drives the shaft above rated speed, the pitch waits. While `manoeuvring`,
    in a barred range, and with a fixed pitch in a crash stop, the rates are three times as high.
    `astern` and `stop` are a telegraph: a controllable pitch loses its pitch ahead by a third of
    full astern, and then speeds up. A fixed pitch goes astern through a `reversing`, or by the sign
    of its drive's speed.

    Clutched engines hold the speed. Below their `min_speed` they idle there, and a PI loop slips
    their clutch. With no engine, another PI loop trims the motors' torque. A two-speed gear shifts
    by the fast clutch alone, while the slow one freewheels. All that is left out for a drive with
    a speed loop of its own, which takes `speed_demand`.
    """

    rated_speed = Parameter("rad/s", "The gearbox's top speed", above=0)
    min_speed = Parameter("1", "The engines' lowest speed over rated", default=0.6, at_least=0)
    controllable = Flag("Whether the pitch is controllable", default=True)
    min_pitch = Parameter("1", "Pitch ratio at full astern", default=-1.0, at_most=0)
    max_pitch = Parameter("1", "Largest pitch ratio", default=1.4, above=0)
    sources = Count("How many engines and machines drive it", default=1, at_least=1)
    drive_speed = Parameter(
        "rad/s", "At top speed, that of a drive with a speed loop of its own", default=None, above=0
    )
    max_speed = Parameter("1", "With a fixed pitch, over rated", default=1.0, at_least=1)
    astern_speed = Parameter(
        "1", "A fixed pitch's speed at full astern, over rated", default=1.0, above=0, at_most=1,
        basis="so that load control alone limits it",
    )  # fmt: skip
    rate_limit = Parameter("1/s", "rate", default=0.03, above=0, basis="assumed")
    smoothing = Parameter("s", "T", default=2.0, above=0, basis="assumed")
    limit_gain = Parameter("1/s", "gain", default=0.08, above=0, basis="assumed")
    top_lever_speed = Derived("rad/s")

    speed = Input("rad/s", "The gearbox's speed")
    planned_speed = Input("1", "Over rated", default=1, at_least=0)
    lever_speed = Input("rad/s", "That a combinator wants of the gearbox or drive", default=0)
    lever_pitch = Input("1", "The pitch ratio that it wants", default=0)
    planned_pitch = Input("1", "Pitch ratio", default=0)
    speed_free = Input("1", "Whether the speed may leave its plan", default=0, switch=True)
    lift_from = Input("1", "The utilisation above which a free speed rises", default=0.98)
    fast_gear = Input("1", "From 0 in the slow gear to 1 in the fast one", default=1)
    trim = Input("1", "The share by which to raise pitch times speed", default=0)
    manoeuvring = Input("1", "Whether the combinator holds, as on DP", default=0, switch=True)
    astern = Input("1", "The share of full astern that is added to the order", default=0)
    stop = Input("1", "The share of the planned order that is withheld", default=0)
    turned = Input("1", "How far an azimuth has turned to push astern", default=0)
    barred_shift = Input("1", "What a barred range adds to the wanted speed", default=0)
    hurry = Input("1", "Whether the shaft is in a barred range", default=0, switch=True)

    speed_order = State("1", "Wanted speed over rated")

    withheld = Output("1", "The share of the wanted pitch or speed that it does not order")
    side_order = Output("1", "The size of the speed that is planned or ordered, over rated")
    trimmed_speed = Output("1", "That with its trim, in the sense in which the shaft is driven")

    def prepare(self) -> None:
        self.top_lever_speed = self.drive_speed or self.rated_speed

    def extra_declarations(self) -> dict[str, Declaration]:
        pitch = {
            "pitch_order": State("1", "Wanted pitch ratio"),
            "lift": State("1", "The share by which the speed is raised", start="fixed"),
        }
        sources = {f"utilisation_{k}": Input("1", default=0) for k in range(self.sources)}
        gearbox = {
            "drivetrain": Port(DRIVETRAIN, "For engine controls and shaft machines", provides=True),
            "grip_integral": State("1", "Of the clutches' loop", initial=1),
            "motor_integral": State("1", "Of the motors' loop"),
            "fast_engagement": Output("1", "Of a two-speed gear's fast clutch"),
            "slow_backing": Output("1", "Whether its slow clutch holds both ways"),
            "available": Output("1", "Whether anything drives it"),
            "spare_power": Output("W", "What its shaft generators leave for the propeller"),
        }
        if not self.controllable:
            gearbox |= {
                "wanted_speed": Output("1", "Over rated, negative astern"),
                "generating": Output("1", "Whether a machine on it feeds a bus"),
                "slow_engagement": Output("1", "Of a two-speed gear's slow clutch"),
                "sense": Input("1", "That of its `reversing`, as are the next five", default=1),
                **{name: Input("1", default=0) for name in _OF_REVERSING},
                "grip": Input("1", default=1),
            }
        drive = gearbox if self.drive_speed is None else {"speed_demand": Output("rad/s")}
        return {**drive, **(pitch if self.controllable else {}), **sources}

    def equations(self, v: Variables) -> None:
        n = v.speed / v.rated_speed
        room = LOAD_LIMIT - maximum(*(v[f"utilisation_{k}"] for k in range(self.sources)))
        if self.controllable:
            self._controllable(v, n, room)
        else:
            self._fixed(v, room)
        if self.drive_speed is not None:
            v.speed_demand = select(v.manoeuvring, _lever(v), v.speed_order) * v.drive_speed
            return
        rating = v.drivetrain.engine_rating + v.drivetrain.motor_rating
        v.available, v.spare_power = rating > 0, PLANNED_SHARE * rating - v.drivetrain.taken_off
        v.fast_engagement, v.slow_backing = v.fast_gear**2, clip(1 - 50 * v.fast_gear, 0, 1)
        grip, v.drivetrain.neutral, v.drivetrain.leaving = 1, 0, 0
        if not self.controllable:
            grip, v.drivetrain.neutral, v.drivetrain.leaving = v.grip, v.neutral, v.leaving
            # A freewheel would lock against the fast clutch while the shaft turns astern.
            v.slow_engagement = maximum(v.slow_backing, clip(50 * v.sense * n - 0.5, 0, 1))
        self._hold_speed(v, v.speed_order - n, grip)

    def _fixed(self, v: Variables, room: Value) -> None:
        ahead, astern, lever = v.planned_speed, -v.astern * v.astern_speed, _lever(v)
        v.side_order = absolute(select(v.manoeuvring, lever, (1 - v.stop) * ahead + astern))
        wanted = (1 - v.stop) * minimum(ahead * (1 + v.trim), v.max_speed) + astern
        wanted = minimum(select(v.manoeuvring, lever, wanted), v.max_speed)
        if self.drive_speed is None:
            v.wanted_speed, wanted = wanted, maximum(v.sense * wanted, 0)
        v.trimmed_speed = wanted
        v.withheld = maximum(wanted - v.speed_order, 0) / maximum(ahead, 0.1)
        quick = either(v.stop > 0, v.hurry)
        free = _approach(v, wanted + v.barred_shift, "speed_order", quick)
        rate = _limited(v, free, v.speed_order, room, quick)
        if self.drive_speed is None:
            v.generating = v.drivetrain.generating > 0
            held = select(v.generating, minimum(v.held_speed, v.speed_order), v.held_speed)
            rate = select(v.holding, (held - v.speed_order) / _HOLDING_LAG, rate)
        v.rate.speed_order = rate

    @staticmethod
    def _controllable(v: Variables, n: Value, room: Value) -> None:
        most_lift = v.speed_free * (1 / maximum(_wanted_speed(v), 0.1) - 1)
        rising = _LIFT_GAIN * minimum(LOAD_LIMIT - room - v.lift_from, v.trim)
        v.rate.lift = (clip(v.lift + _LIFT_FALL * rising, 0, most_lift) - v.lift) / _LIFT_FALL
        trimmed = v.planned_pitch * (1 + v.trim) / (1 + v.lift)
        beyond = v.speed_free * maximum(trimmed / v.max_pitch, 1)
        speed = minimum(_wanted_speed(v) * (1 + v.speed_free * v.lift) * maximum(beyond, 1), 1)
        backing = clip(-v.pitch_order / 0.3 + v.turned, 0, 1)
        hard = (1 - v.manoeuvring) * backing * clip((v.astern - 0.3) / 0.7, 0, 1)
        speed = select(v.manoeuvring, _wanted_speed(v), speed)
        v.side_order = _wanted_speed(v) + hard * (1 - _wanted_speed(v))
        v.trimmed_speed = speed + hard * (1 - speed)
        v.rate.speed_order = _approach(v, v.trimmed_speed + v.barred_shift, "speed_order", v.hurry)
        reversed_pitch = v.min_pitch + v.turned * v.max_pitch
        kept = (1 - v.stop) * (1 - v.turned) * clip(1 - 3 * v.astern, 0, 1)
        pitch = kept * minimum(trimmed, v.max_pitch)
        pitch = select(v.manoeuvring, v.lever_pitch, pitch + v.astern * reversed_pitch)
        pitch = clip(pitch, v.min_pitch, v.max_pitch)
        v.withheld = maximum(pitch - v.pitch_order, 0) / maximum(v.planned_pitch, 0.1)
        free, (early, late) = _approach(v, pitch, "pitch_order"), _WINDMILLING
        waiting = clip((n - early) / (late - early), 0, 1) * minimum(free, 0)
        v.rate.pitch_order = _limited(v, free - waiting, v.pitch_order, room)
        v.watch(
            both(room < 2e-3, v.astern == 0), "load control held the pitch below the one wanted"
        )

    @staticmethod
    def _hold_speed(v: Variables, error: Value, allowed_grip: Value) -> None:
        train = v.drivetrain
        engines = train.engine_rating > 0
        train.driven = either(engines, train.engine_count == 0)
        train.slipping = v.speed_order < v.min_speed - 1e-3
        train.engine_speed = maximum(v.speed_order, v.min_speed)
        train.torque_per_weight = train.engine_torque / maximum(train.weight, 1e-9)
        train.speed_bias = SHARING_GAIN * train.shortfall / maximum(train.engine_rating, 1)
        train.uncovered = train.lost_share

        gain, integral_gain = _SLIP_GAINS
        wanted = v.grip_integral + train.slipping * gain * error
        grip = clip(wanted, 0, 1)
        train.grip = allowed_grip * grip
        slipping = engines * integral_gain * error + grip - wanted - (1 - engines) * wanted
        v.rate.grip_integral = select(train.slipping, slipping, (1 - v.grip_integral) / 5)

        gain, integral_gain = _MOTOR_GAINS
        wanted = v.motor_integral + (1 - engines) * gain * error
        train.motor_trim = clip(wanted, -1, 1)
        # The slight leak settles the loop while no motor is on.
        alone = integral_gain * error + train.motor_trim - wanted - 0.01 * v.motor_integral
        v.rate.motor_integral = select(engines, -v.motor_integral / 5, alone)


def _approach(v: Variables, target: Value, order: str, quick: Value = 0) -> Value:
    v.balance[order] = target - v[order]
    return _pace(v, quick) * saturate((target - v[order]) / v.smoothing, v.rate_limit)


def _limited(v: Variables, rate: Value, order: Value, room: Value, quick: Value = 0) -> Value:
    """The rate, less what would take the order away from zero faster than the room allows."""
    side = smooth_sign(order, 0.02)
    allowed = _pace(v, quick) * v.limit_gain * minimum(room, _RELIEF * room)
    return rate - side * maximum(side * rate - allowed, 0)


def _pace(v: Variables, quick: Value) -> Value:
    return select(either(v.manoeuvring, quick), MANOEUVRING_PACE, 1)


def _wanted_speed(v: Variables) -> Value:
    """Of a controllable pitch. A generator may need more than the combinator does."""
    return maximum(v.planned_speed, v.manoeuvring * _lever(v))


def _lever(v: Variables) -> Value:
    return v.lever_speed / v.top_lever_speed
