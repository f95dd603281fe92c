"""Starting, clutching, governing and stopping one main engine."""

from ...contract import (
    Discrete,
    Flag,
    Input,
    Output,
    Parameter,
    Peak,
    Port,
    State,
    Variables,
)
from ...contract.maths import Value, both, clip, either, maximum, minimum, negate, select
from ...engines.governor import SHARING_GAIN, govern
from ...port_types import DRIVETRAIN
from ..engine_sequence import STOPPED, TRIPPED, EngineSequence

CLUTCHED, RELEASING = 2, 3
SETTLING_TIME = 5.0
"""In seconds, from reaching its speed until the clutch closes."""
_YIELDS_FROM = 0.9
"""The share of its fuel limit from which a clutch yields, astern or in slip (assumed)."""
_CREEPING = 0.01
"""A power over rated that is no overload, however slowly the shaft turns."""


class EngineControl(EngineSequence):
    """A main engine's sequence and PI governor.

        e = n_ref − n + bias − 0.04 (q − q_fair),    r_demand = Kp e + Ki ∫ e

    q is its torque over rated, and q_fair its `share` of what all clutched engines give. When
    `wanted` it runs up to the gearbox's speed, and its clutch closes along a ramp; when no longer
    wanted the clutch opens and it stops. It also starts if a wanted engine on its gearbox is lost.
    The clutch gives way before the engine can stall, and astern or in slip before its fuel limit.
    It trips on a fault and on over-speed, until it is no longer wanted, or until `restart_delay`
    after the fault has gone. With no clutch the sequence is the same, and it turns with its shaft.
    """

    ON, COMING_OFF = CLUTCHED, RELEASING

    rated_power = Parameter("W", "Rated brake power", above=0)
    has_clutch = Flag("Whether a clutch joins it to its shaft", default=True)
    gain = Parameter("1", "Kp", default=8.0, above=0, basis="assumed")
    integral_gain = Parameter("1/s", "Ki", default=8.0, above=0, basis="assumed")
    clutch_time = Parameter("s", "To close or open", default=5.0, above=0, basis="assumed")
    restart_delay = Parameter("s", "After a trip", default=30.0, above=0, basis="assumed")

    share = Input("1", "Its planned share of the engines' torque", default=1, at_least=0)
    torque = Input("N m", "Its brake torque")
    envelope_power = Input("W", "Its most lasting power at this speed")
    rack_limit = Input("1", "Its fuel limit")
    drivetrain = Port(DRIVETRAIN)

    integral = State("1", "The integral term")
    mode = Discrete("1", "0 stopped, 1 running up, 2 clutched, 3 releasing, 4 tripped")
    lost = Discrete("1", "Whether it has tripped, and is not yet clutched in again")
    rack_demand = Output("1", "Wanted fuel")
    engagement = Output("1", "Of its clutch")
    utilisation = Output("1", "How near it is to its envelope or its fuel limit")
    largest_load = Peak("1", "The largest power over the envelope's, while clutched")
    largest_speed = Peak("1", "The largest speed over rated")

    def equations(self, v: Variables) -> None:
        train, mode, elapsed = v.drivetrain, v.mode, v.time - v.since
        n, torque = v.speed / v.rated_speed, v.torque * v.rated_speed
        clutched, fuel_on = mode == CLUTCHED, self.is_fuelled(v)
        ramp = elapsed / v.clutch_time
        closing = clutched * minimum(ramp, 1) + (mode == RELEASING) * maximum(1 - ramp, 0)
        stall_guard = clip((n / maximum(train.engine_speed, 0.1) - 0.6) / 0.2, 0, 1)

        train.engine_count = 1
        train.lost_share = both(v.wanted, v.lost) * maximum(v.share, 1e-3)
        train.weight = clutched * (select(v.wanted, v.share, train.uncovered) + 1e-6)
        train.engine_torque, train.engine_rating = clutched * torque, clutched * v.rated_power
        unfair = (torque - train.weight * train.torque_per_weight) / v.rated_power
        sharing = both(clutched, negate(train.slipping)) * (
            train.speed_bias - SHARING_GAIN * unfair
        )
        govern(v, self.run_up(v) * train.engine_speed - n + sharing, fuel_on * (1 - train.neutral))

        fuelling = v.rack_demand / maximum(v.rack_limit, 0.01)
        strained = clip((fuelling - _YIELDS_FROM) / (1 - _YIELDS_FROM), 0, 1)
        yielding = 1 - either(train.leaving, train.slipping) * strained
        v.engagement = closing * train.grip * stall_guard * yielding if self.has_clutch else 1
        power = clutched * v.torque * v.speed
        load = power / maximum(v.envelope_power, 1)
        v.largest_load = power / maximum(v.envelope_power, _CREEPING * v.rated_power)
        v.utilisation = maximum(load, clutched * fuelling)
        v.largest_speed = n
        self._sequence(v, fuel_on)

    def _sequence(self, v: Variables, fuel_on: Value) -> None:
        joins, leaves = ("clutches in", "clutches out") if self.has_clutch else ("is ready", "")
        mode, n, sound = v.mode, v.speed / v.rated_speed, negate(v.fault)
        needed = either(v.wanted, v.drivetrain.uncovered > 0)
        self.begin_on(v, both(v.wanted, sound), v.clutch_time)
        counted_on = either(fuel_on, both(mode == STOPPED, v.wanted))
        self.protect(v, both(counted_on, v.fault), fuel_on, sound, lost=1)
        v.when(both(mode == TRIPPED, negate(v.wanted), n < 0.5), mode=STOPPED, lost=0)
        settled = self.start(v, both(needed, sound), SETTLING_TIME)
        v.at(settled, joins, mode=CLUTCHED, since=v.time, lost=0)
        self.come_off(v, negate(needed), v.clutch_time, leaves, since=v.time)
