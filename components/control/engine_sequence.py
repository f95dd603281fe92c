"""Starting, stopping, tripping and restarting an engine, whatever it drives."""

from typing import ClassVar

from ..contract import Accumulated, Alarm, Component, Discrete, Input, Parameter, Variables
from ..contract.maths import NEVER, Value, both, minimum, select
from ..timers import after_delay

STOPPED, RUNNING_UP, TRIPPED = 0, 1, 4


class EngineSequence(Component, listed=False):
    """The modes that every engine passes through.

        stopped → running up → … → on → coming off → stopped;   any → tripped → stopped

    A subclass declares `mode` and `restart_delay`, and adds how its engine takes up its load:
    through a breaker, or through a clutch.
    """

    ON: ClassVar[int]
    COMING_OFF: ClassVar[int]
    """The numbers of those two modes."""

    rated_speed = Parameter("rad/s", "Rated speed", above=0)
    start_time = Parameter("s", "From rest to speed", default=20.0, above=0, basis="Wärtsilä 32")
    over_speed = Parameter("1", "Trip level", default=1.15, above=1, basis="MAN 32/40 shutdown")

    wanted = Input("1", "Whether the power management or the plan wants it", default=1, switch=True)
    fault = Input("1", "A failure: it trips, and cannot start", default=0, switch=True)
    speed = Input("rad/s", "The engine's speed")

    since = Discrete("s", "When the run-up or the present ramp began")
    restarts_at = Discrete("s", size=1)
    running_time = Accumulated("s", "Time with fuel on")

    @staticmethod
    def is_fuelled(v: Variables) -> Value:
        """Count the running time, and return whether the engine gets fuel."""
        v.rate.running_time = fuelled = both(v.mode != STOPPED, v.mode != TRIPPED)
        return fuelled

    @staticmethod
    def run_up(v: Variables) -> Value:
        """Return the share of its working speed that the engine is to have."""
        return select(v.mode == RUNNING_UP, minimum((v.time - v.since) / v.start_time, 1), 1)

    @staticmethod
    def protect(
        v: Variables, failed: Value, fuelled: Value, cleared: Value, **noted: Value
    ) -> None:
        """Trip when `failed` or on over-speed, and reset once the cause has long been `cleared`."""
        v.when(failed, Alarm("trips on a fault"), mode=TRIPPED, **noted)
        racing = both(fuelled, v.speed / v.rated_speed > v.over_speed)
        v.when(racing, Alarm("trips on over-speed"), mode=TRIPPED, **noted)
        waiting = both(v.mode == TRIPPED, cleared)
        after_delay(v, "restarts_at", waiting, waiting, v.restart_delay, "", mode=STOPPED)

    @staticmethod
    def start(v: Variables, ordered: Value, held: Value, from_speed: Value = 0) -> Value:
        """Run up when `ordered`. Return when the engine has been at its speed for `held` seconds.

        The ramp begins at `from_speed`, over rated.
        """
        began = v.time - from_speed * v.start_time
        v.when(both(v.mode == STOPPED, ordered), "starts", mode=RUNNING_UP, since=began)
        return select(v.mode == RUNNING_UP, v.since + v.start_time + held, NEVER)

    def begin_on(self, v: Variables, ordered: Value, ramp_time: Value) -> None:
        """At a start in balance, be on with the ramp done, or else stopped."""
        v.at_balance(mode=select(ordered, self.ON, STOPPED), since=-ramp_time)

    def come_off(
        self, v: Variables, ordered: Value, ramp_time: Value, message: str, **noted: Value
    ) -> None:
        """When `ordered`, give up the load along a ramp, and then stop."""
        v.when(both(v.mode == self.ON, ordered), message, mode=self.COMING_OFF, **noted)
        v.at(select(v.mode == self.COMING_OFF, v.since + ramp_time, NEVER), "stops", mode=STOPPED)
