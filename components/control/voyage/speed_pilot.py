"""Holding a ship's speed over ground."""

from ...contract import (
    Alarm,
    Component,
    Count,
    Discrete,
    Input,
    Output,
    Parameter,
    State,
    Variables,
)
from ...contract.declarations import Declaration
from ...contract.maths import both, clip, maximum, minimum, negate, saturate, select
from ...timers import after_delay

CATCH_UP = 0.05
"""The share of its speed that a ship adds or drops to keep its schedule (assumed)."""
_KICK = 2.0
"""The trim that a ship gets on top while it cannot bring its head round (assumed)."""
_PATIENCE = 1500.0
"""In seconds: no turn takes longer (assumed)."""
_SETTLED = 0.03
"""The integral rests while the reference is much further than this share from its aim."""
_SLOW = 3.0
"""In m/s: below it the gain rises no further, as a slow ship's propeller may be heavily loaded."""


class SpeedPilot(Component):
    """A PI loop that trims the planned pitch or shaft speed, behind a model of the ship's lag.

        T dV_ref/dt = V_plan + sat(behind / 6 T, 0.05 V_plan) − V_ref
        e = (V_ref − V) / max(V_plan, 3 m/s),    trim = clip(Kp e + Kp / T ∫ e, ±max_trim)

    The plan gives the thrust, so the loop takes up only what the plan did not foresee. It rests
    while no speed is planned. What load control withholds of every propeller is taken off its
    integral; each has an input `withheld_NUMBER`. While it is `held`, the trim stays as it was.

    A ship that has been blown off may not bring its head round with the thrust that held its
    course. So while it heads 20° to 40° off, the trim is raised by up to 200 %, within load
    control: if it is 8 to 16 lengths off its track, or has headed off for 25 min (assumed).
    """

    response_time = Parameter("s", "T: the lag of the ship's speed behind its pitch", above=0)
    gain = Parameter("1", "Kp", default=1.0, above=0, basis="assumed")
    max_trim = Parameter("1", "Either way", default=0.25, at_least=0, below=1, basis="assumed")

    propellers = Count("How many it trims", default=1, at_least=1)

    planned_speed = Input("m/s", "Over ground", at_least=0)
    most_speed = Input("m/s", "Which it keeps below while it catches up", default=100, at_least=0)
    speed = Input("m/s", "Over ground, along its path")
    behind = Input("m", "How far the ship lags its schedule", default=0)
    far_off = Input("1", "From 0 to 1 as the ship gets far off its track", default=0)
    heads_off = Input("1", "From 0 to 1 as it heads further from where it should", default=0)
    resting = Input("1", "Whether something else has the propellers", default=0, switch=True)
    held = Input("1", "Whether to keep the present trim", default=0, switch=True)

    reference = State("m/s", "V_ref")
    integral = State("1", "The integral term", start="fixed")
    holding = Discrete("1", "Whether it keeps one")
    kept = Discrete("1", "That trim")
    blown_off = Discrete("1", "Whether it has once headed off for longer than a turn takes")
    blown_off_at = Discrete("s", size=1)
    kick = Output("1", "What of the trim is for bringing the ship's head round")
    trim = Output("1", "The share by which to raise pitch times speed")

    def extra_declarations(self) -> dict[str, Declaration]:
        return {f"withheld_{k}": Input("1", default=0) for k in range(self.propellers)}

    def equations(self, v: Variables) -> None:
        hurry = saturate(v.behind / (6 * v.response_time), CATCH_UP * v.planned_speed + 1e-6)
        aim = minimum(v.planned_speed + hurry, v.most_speed)
        v.rate.reference = (aim - v.reference) / v.response_time
        sailing = (v.planned_speed > 0) * (1 - v.resting)
        error = sailing * (v.reference - v.speed) / maximum(v.planned_speed, _SLOW)
        wanted = v.gain * error + v.integral
        trim = clip(wanted, -v.max_trim, v.max_trim)
        off = sailing * v.heads_off
        turning = both(off > 0.5, negate(v.blown_off))
        after_delay(v, "blown_off_at", turning, off > 0, _PATIENCE, "is blown off", blown_off=1)
        v.when(both(v.blown_off, negate(sailing)), blown_off=0)
        v.kick = _KICK * off * maximum(v.far_off, v.blown_off)
        v.trim = select(v.holding, v.kept, trim) + v.kick
        v.watch(v.kick > 0.1, Alarm("took more power, to bring the ship's head round"))
        v.when(both(v.held, negate(v.holding)), holding=1, kept=trim)
        v.when(both(v.holding, negate(v.held)), holding=0)
        withheld = minimum(*(v[f"withheld_{k}"] for k in range(self.propellers)))
        changing = (aim - v.reference) / (_SETTLED * maximum(v.planned_speed, _SLOW))
        winding = v.gain * error / (1 + changing**2) + trim - withheld - wanted
        v.rate.integral = (1 - v.holding) * select(sailing, winding, -v.integral) / v.response_time
