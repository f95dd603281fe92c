"""From the optimum to orders that the thrusters can follow within one sample."""

from ...contract import Variables
from ...contract.events import Event
from ...contract.maths import (
    PI,
    Value,
    absolute,
    both,
    clip,
    either,
    maximum,
    minimum,
    negate,
    select,
    vector,
    wrap,
)
from . import dual
from .fleet import Fleet, Member, wedge_at

_WEIGHTS = (10.0, 100.0, 1000.0)
"""Mild, so that thrusters do not fight each other to cover for one that is still turning."""


def add_rate_limits(event: Event, v: Variables, fleet: Fleet, reachable: Value) -> None:
    """Turn each thruster towards its aim, then share the thrust again at those angles.

    If nothing holds a thruster back, this returns the optimum itself.
    """
    members = fleet.members
    moves = [_move(m, v.angles[k], v.anchors[k], v.thrusts[k]) for k, m in enumerate(members)]
    event.then(
        **dual.restart(v.best_prices),
        angles=vector(*(move.angle for move in moves)),
        lows=vector(*(move.low for move in moves)),
        highs=vector(*(move.high for move in moves)),
    )
    freedoms = [dual.Choices(v.lows[k], v.highs[k], None, v.angles[k]) for k in range(len(members))]
    now = dual.iterate(v, fleet, freedoms, reachable, _WEIGHTS, centre=v.best_prices)
    event.repeat(until=now.done, **now.step, thrusts=now.thrusts)


def _move(member: Member, angle: Value, aim: Value, thrust: Value) -> dual.Choices:
    """A thruster waits at a sector's edge until its thrust is gone, and crosses with none."""
    low = clip(thrust - member.ramp, member.low, member.high)
    high = clip(thrust + member.ramp, member.low, member.high)
    if not member.steers:
        return dual.Choices(low, high, None, member.direction)
    turn = clip(wrap(aim - angle), -member.slew, member.slew)
    if member.jumps:
        leaves = negate(wedge_at(member.arcs, angle).holds(aim))
        turn = select(leaves, select(low > 0, 0, wrap(aim - angle)), turn)
        high = select(leaves, minimum(low, high), high)
    elif member.branches:
        arc = wedge_at(member.arcs, angle)
        room = maximum(arc.half_width - select(turn > 0, 1, -1) * arc.offset(angle), 0)
        blocked = either(absolute(turn) > room + 1e-9, negate(arc.holds(angle)))
        blocked = both(blocked, arc.half_width < PI - 1e-9)
        waits = both(blocked, low > 0)
        turn = select(waits, clip(turn, -room, room), turn)
        high = select(blocked, minimum(low, high), high)
    return dual.Choices(low, high, None, angle + turn)
