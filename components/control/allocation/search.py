"""Branch and bound over forbidden sectors, as traced resets that repeat until it is done.

First each thruster keeps within a quarter turn of its last direction. That is the answer to beat.
The search then starts with every thruster free to mix the two sides of a sector, and branches over
the convex pieces of one that does so, or that points into a loss, its best piece first.
A node is dropped as soon as its bound shows that it cannot beat the best answer by the margin. That
bound is the dual function with each free thruster in its best legal direction. It counts at once
what all the sectors cost, so most searches end at their first look.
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
    sizes |= {"first_piece": count}
    sizes |= {"best_prices": 3 + limits, "to_beat": 1, "nodes": 1, "bound": 1}
    return {name: Discrete("1", size=size) for name, size in sizes.items()}


def add_search(event: Event, v: Variables, fleet: Fleet, demand: Value) -> None:
    """After these resets, `best_thrusts` and `best_angles` hold the optimum without rate limits.

    No legal answer costs less than `bound`.
    """
    members = fleet.members
    event.then(**dual.restart(v.best_prices))
    nearby = [_nearby(m, v.anchors[k]) if m.branches else None for k, m in enumerate(members)]
    now = dual.iterate(v, fleet, list(map(_choices, members, nearby)), demand, _WEIGHTS)
    event.repeat(
        until=now.done,
        **_stepping(v, now, now.done),
        **_best(v, now, 1, maximum(v.switching_margin, _GAP)),
    )
    event.then(piece=0, level=0, nodes=0, bound=NEVER)
    _add_branching(event, v, fleet, demand)


def _add_branching(event: Event, v: Variables, fleet: Fleet, demand: Value) -> None:
    members = fleet.members
    free = [v.piece[k] == 0 for k in range(len(members))]
    freedoms = [
        _choices(m, _piece(v, k, m) if m.branches else None, free[k]) for k, m in enumerate(members)
    ]
    now = dual.iterate(v, fleet, freedoms, demand, _WEIGHTS)
    best_pieces, regrets = zip(*(_regret(v, now, k, m) for k, m in enumerate(members)), strict=True)
    bound = now.bound - sum(is_free * regret for is_free, regret in zip(free, regrets, strict=True))
    illegal = [
        both(free[k], negate(m.unhindered(now.angles[k])))
        * (maximum(-regrets[k], 0) * (now.thrusts[k] > 0) + 1e-6 * now.thrusts[k])
        for k, m in enumerate(members)
    ]
    dropped = bound >= v.to_beat - _slack(v.nodes, len(members)) * absolute(v.to_beat)
    finished = either(dropped, now.done)
    branches = both(negate(dropped), maximum(*illegal) > 0)
    improves = both(now.done, negate(branches), negate(dropped), now.cost < v.to_beat)
    piece, level, exhausted = _next_node(v, members, illegal, branches)
    leaf = both(finished, negate(branches))
    event.repeat(
        until=both(finished, either(exhausted, v.nodes > _NODES)),
        **_stepping(v, now, finished),
        **_best(v, now, improves, _GAP),
        piece=select(finished, piece, v.piece),
        first_piece=select(vector(*free), vector(*best_pieces), v.first_piece),
        level=select(finished, level, v.level),
        nodes=v.nodes + finished,
        bound=select(v.nodes > _NODES, 0, select(leaf, minimum(v.bound, bound), v.bound)),
    )


def _slack(nodes: Value, count: int) -> Value:
    """By how much more than `_GAP` a node must promise to be better, once the search grows long.

    Many like thrusters can share out the two sides of a sector in a vast number of ways that cost
    nearly the same. `bound` counts the nodes that are passed over, so it stays true.
    """
    return minimum(1e-4 * (nodes * count / 600) ** 3, 1e-3 * maximum(nodes / 200, 1))


def _choices(member: Member, wedge: Wedge | None, mixes: Value = 0) -> dual.Choices:
    within = (wedge or Wedge(0, PI)) if member.steers else None
    return dual.Choices(member.low, member.high, within, member.direction, mixes)


def _stepping(v: Variables, now: dual.Iteration, finished: Value) -> dict[str, Value]:
    """The resets for the next iteration, which begins a new problem if this one is finished."""
    # Prices left over from a demand beyond reach are a worse start than none, whose bound is zero.
    lost = both(now.first, now.bound < -1)
    again, afresh = dual.restart(select(lost, 0 * v.prices, v.prices)), either(finished, lost)
    return {name: select(afresh, again[name], value) for name, value in now.step.items()}


def _best(v: Variables, now: dual.Iteration, improves: Value, margin: Value) -> dict[str, Value]:
    found = {
        "best_thrusts": now.thrusts,
        "best_angles": now.angles,
        "best_prices": v.prices,
        "to_beat": now.cost - margin * absolute(now.cost) - 1e-12,
    }
    return {name: select(improves, value, v[name]) for name, value in found.items()}


def _regret(v: Variables, now: dual.Iteration, k: int, member: Member) -> tuple[Value, Value]:
    """A thruster's best piece at the present prices, and at most how much more it earns there."""
    if not member.branches:
        return 0, 0
    number, price = member.best_piece(v.prices)
    best = member.respond(price, now.power_prices[k], member.low, member.high)
    return number, best.profit - now.answers[k].profit


def _piece(v: Variables, k: int, member: Member) -> Wedge:
    """The piece to which the present node holds a thruster, or else the whole circle."""
    wedge = Wedge(0, PI)
    count, tried = len(member.pieces), v.piece[k]
    taken = v.first_piece[k] + tried - 1
    taken = select(tried == 0, -1, taken - count * (taken >= count))
    for number, piece in enumerate(member.pieces):
        wedge = choose(taken == number, piece, wedge)
    return wedge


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
    """Depth first, with no stack: `level` is the depth at which each thruster was branched on, and
    `piece` how many of its pieces were tried, counting round from its `first_piece`.
    """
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
