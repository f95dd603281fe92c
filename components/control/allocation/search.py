"""Branch and bound over forbidden sectors, as traced resets that repeat until it is done.

The first node keeps each thruster within a quarter turn of its last direction. If none presses on
that wedge, the answer is the optimum. Otherwise the search starts with every direction free, and
branches over the convex pieces of a thruster that then points into a sector or a loss.
A node is dropped as soon as its dual bound shows that it cannot beat the best answer by the margin.
"""

from ...contract import Discrete, Variables
from ...contract.declarations import Declaration
from ...contract.events import Event
from ...contract.maths import (
    NEVER,
    PI,
    Value,
    absolute,
    both,
    clip,
    either,
    elements,
    maximum,
    minimum,
    negate,
    select,
    vector,
    wrap,
)
from . import dual
from .fleet import Fleet, Member, Wedge, choose, wedge_at

_WEIGHTS = (1e6, 1e10, 1e13)
"""The cost of a shortfall in force, in moment and in power: heading comes before position."""
_GAP = 1e-5
"""A node must promise to be better by this share."""
_NODES = 2000


def search_declarations(count: int, limits: int) -> dict[str, Declaration]:
    sizes = dict.fromkeys(("best_thrusts", "best_angles", "anchors", "piece", "level"), count)
    sizes |= {"best_prices": 3 + limits, "to_beat": 1, "nodes": 1, "bound": 1}
    return {name: Discrete("1", size=size) for name, size in sizes.items()}


def add_search(event: Event, v: Variables, fleet: Fleet, demand: Value) -> None:
    """After these resets, `best_thrusts` and `best_angles` hold the optimum without rate limits.

    No legal answer costs less than `bound`.
    """
    members, local = fleet.members, v.nodes == 0
    freedoms = [
        dual.Choices(m.low, m.high, _wedge(v, k, m, local) if m.steers else None, m.direction)
        for k, m in enumerate(members)
    ]
    now = dual.iterate(v, fleet, freedoms, demand, _WEIGHTS)
    illegal = [
        both(v.piece[k] == 0, negate(m.unhindered(now.angles[k]))) * now.thrusts[k]
        for k, m in enumerate(members)
    ]
    dropped = both(negate(local), now.bound >= v.to_beat)
    finished = either(dropped, now.done)
    branches = both(negate(local), negate(dropped), maximum(*illegal) > 0)
    improves = both(now.done, negate(branches), either(local, now.cost < v.to_beat))
    piece, level, exhausted = _next_node(v, members, illegal, branches)
    moves_on = both(finished, negate(local))
    margin = select(local, maximum(v.switching_margin, _GAP), _GAP) * absolute(now.cost) + 1e-12
    leaf = both(finished, negate(branches), negate(both(local, now.pressed)))
    # Prices left over from a demand beyond reach are a worse start than none, whose bound is zero.
    lost = both(now.first, now.bound < -1)
    again, afresh = dual.restart(select(lost, 0 * v.prices, v.prices)), either(finished, lost)

    event.then(**dual.restart(v.best_prices), piece=0, level=0, nodes=0, bound=NEVER)
    event.repeat(
        until=both(
            finished, select(local, negate(now.pressed), either(exhausted, v.nodes > _NODES))
        ),
        **{name: select(afresh, again[name], value) for name, value in now.step.items()},
        best_thrusts=select(improves, now.thrusts, v.best_thrusts),
        best_angles=select(improves, now.angles, v.best_angles),
        best_prices=select(improves, v.prices, v.best_prices),
        to_beat=select(improves, now.cost - margin, v.to_beat),
        piece=select(moves_on, piece, v.piece),
        level=select(moves_on, level, v.level),
        nodes=v.nodes + finished,
        bound=select(v.nodes > _NODES, 0, select(leaf, minimum(v.bound, now.bound), v.bound)),
    )


def _wedge(v: Variables, k: int, member: Member, local: Value) -> Wedge:
    wedge = Wedge(0, PI)
    if not member.branches:
        return wedge
    for number, piece in enumerate(member.pieces, 1):
        wedge = choose(v.piece[k] == number, piece, wedge)
    return choose(local, _nearby(member, v.anchors[k]), wedge)


def _nearby(member: Member, angle: Value) -> Wedge:
    """A quarter turn either way, as far as a sector or a loss; or else the piece that it is in."""
    if member.lossy and not member.flushings:
        return wedge_at(member.pieces, angle)
    arc = wedge_at(member.arcs, angle)
    edge = select(arc.half_width < PI - 1e-9, arc.half_width, 2 * PI)
    anchor = clip(arc.offset(angle), -edge, edge)
    first, last = maximum(anchor - PI / 2, -edge), minimum(anchor + PI / 2, edge)
    inside = 0
    for flushing in member.flushings:
        to_aim = wrap(flushing.aim - arc.centre - anchor)
        room = select(flushing.loss_in_line > 0, absolute(to_aim) - flushing.half_width, PI)
        inside = either(inside, room < -1e-6)
        first = select(to_aim < 0, maximum(first, anchor - maximum(room, 0)), first)
        last = select(to_aim < 0, last, minimum(last, anchor + maximum(room, 0)))
    clear = Wedge(arc.centre + (first + last) / 2, (last - first) / 2)
    return choose(inside, wedge_at(member.pieces, angle), clear) if member.flushings else clear


def _next_node(
    v: Variables, members: list[Member], illegal: list[Value], branches: Value
) -> tuple[Value, Value, Value]:
    """Depth first, with no stack: `level` is the depth at which each thruster was branched on."""
    pieces, levels = elements(v.piece), elements(v.level)
    depth, worst = maximum(*levels), maximum(*illegal)
    back_to = maximum(
        *(
            level * (piece < len(m.pieces))
            for piece, level, m in zip(pieces, levels, members, strict=True)
        )
    )
    new_pieces, new_levels, taken = [], [], 0
    for piece, level, thrust in zip(pieces, levels, illegal, strict=True):
        chosen = both(thrust == worst, negate(taken))
        taken = either(taken, chosen)
        kept = level <= back_to
        advanced = kept * (piece + both(level == back_to, back_to > 0))
        new_pieces.append(select(branches, piece + chosen, advanced))
        new_levels.append(select(branches, level + chosen * (depth + 1), kept * level))
    return vector(*new_pieces), vector(*new_levels), both(negate(branches), back_to == 0)
