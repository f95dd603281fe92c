"""Newton's method on the dual of a convex allocation, one traced iteration at a time.

For prices λ of force and moment, and μ ≥ 0 of each island's power, each thruster answers by itself
with the direction and thrust that earn most. The dual function

    D = λ·τ − μ·budget + Σ (cost_i + μ power_i − λ·effect_i) − ½ Σ (price − price_0)² / W

is concave, and is a lower bound on the cost at any prices. At its top the answers meet the demand
τ, less a shortfall (λ − λ0) / W. They keep to thrust and direction limits at every iteration.
"""

from dataclasses import dataclass

from ...contract import Discrete, Variables
from ...contract.declarations import Declaration
from ...contract.maths import (
    Value,
    absolute,
    atan2,
    both,
    clip,
    cos,
    diagonal,
    dot,
    either,
    elements,
    is_traced,
    maximum,
    select,
    sin,
    solve_positive,
    vector,
)
from .fleet import Fleet, Member, Response, Wedge

_ITERATIONS = 5000
"""A power needs a handful. A nearly linear cost, as of least thrust, can need many hundreds."""
_TOLERANCE = 1e-8
_ROUNDING = 0.005
"""In radians. Less gives a tighter bound, but takes more iterations."""


@dataclass
class Choices:
    """What one thruster may do. With no `wedge` its direction is `angle`."""

    low: Value
    high: Value
    wedge: Wedge | None
    angle: Value
    mixes: Value = 0
    """Whether it may act as if it shared its thrust between the two sides of a sector."""


@dataclass
class Iteration:
    thrusts: Value
    angles: Value
    answers: list[Response]
    power_prices: list[Value]
    """What each thruster pays for its power."""
    bound: Value
    cost: Value
    first: Value
    done: Value
    step: dict[str, Value]
    """The resets that lead to the next iteration."""


def dual_declarations(limits: int) -> dict[str, Declaration]:
    """`line` holds the line search's step and bracket, the slope and D at its base, and a count."""
    sizes = dict.fromkeys(("prices", "base", "heading_to"), 3 + limits) | {"line": 6}
    return {name: Discrete("1", size=size) for name, size in sizes.items()}


def restart(prices: Value) -> dict[str, Value]:
    return {"prices": prices, "base": prices, "heading_to": 0, "line": vector(1, 0, 1, 0, 0, 0)}


def iterate(
    v: Variables,
    fleet: Fleet,
    freedoms: list[Choices],
    demand: Value,
    weights: tuple[float, float, float],
    centre: Value = 0,
) -> Iteration:
    """`weights` are W for force, for moment and for power."""
    prices, limits = v.prices, len(fleet.budgets)
    weight = vector(weights[0], weights[0], weights[1], *[weights[2]] * limits)
    missing, curvature = vector(demand, *(-b for b in fleet.budgets)), diagonal(1 / weight)
    answers, angles, power_prices = [], [], []
    for k, (member, freedom) in enumerate(zip(fleet.members, freedoms, strict=True)):
        feeds = vector(*(row[k] for row in fleet.feeds))
        angle, effect, across = _aim(member, freedom, prices[:3])
        power_prices.append(dot(feeds, prices[3:]))
        answer = member.respond(dot(prices[:3], effect), power_prices[k], freedom.low, freedom.high)
        lever = vector(effect, -answer.marginal_power * feeds)
        curvature += answer.slope * lever @ lever.T
        curvature[:3, :3] += answer.thrust * across
        missing -= vector(answer.thrust * effect, -answer.power * feeds)
        answers.append(answer)
        angles.append(angle)

    cost = sum(answer.cost for answer in answers)
    shortfall = (prices - centre) / weight
    gradient = missing - shortfall
    # A limit with power to spare keeps its price at zero, and drops out of the Newton step.
    free = vector(1, 1, 1, *(either(prices[k] > 0, gradient[k] > 0) for k in range(3, 3 + limits)))
    gradient *= free
    curvature = curvature * (free @ free.T) + diagonal(1 - free)
    bound = cost + dot(prices, missing) - dot(shortfall, weight * shortfall) / 2
    rounding = 1e-14 * maximum(*elements(absolute(prices)))
    converged = maximum(*elements(absolute(gradient))) < _TOLERANCE + rounding
    return Iteration(
        thrusts=vector(*(answer.thrust for answer in answers)),
        angles=vector(*angles),
        answers=answers,
        power_prices=power_prices,
        bound=bound,
        cost=select(converged, bound, cost + dot(free * missing, weight * missing) / 2),
        first=v.line[5] == 0,
        done=either(converged, v.line[5] >= _ITERATIONS),
        step=_next_prices(v, bound, gradient, curvature),
    )


def _aim(member: Member, freedom: Choices, prices: Value) -> tuple[Value, Value, Value]:
    """The best direction, its effect, and the curvature from turning."""
    wedge = freedom.wedge
    if wedge is None:
        return freedom.angle, member.effect(freedom.angle), 0
    wish = wedge.offset(member.wish(prices)[2])
    best, half = wish, wedge.half_width
    for _ in range(4 * member.lossy):  # Newton on tan(best − wish) = slope / kept(best).
        best = clip(best, -half, half)
        kept = wedge.kept + wedge.slope * best
        steepness = wedge.slope**2 / (kept**2 + wedge.slope**2)
        best -= (best - wish - atan2(wedge.slope, kept)) / (1 + steepness)
    offset = clip(best, -half, half)
    angle, kept = wedge.centre + offset, wedge.kept + wedge.slope * offset
    along, across = (
        member.effect_of(cos(angle), sin(angle)),
        member.effect_of(-sin(angle), cos(angle)),
    )
    turning = kept * across + wedge.slope * along
    bend = dot(prices, kept * along - 2 * wedge.slope * across)
    interior = absolute(best) <= half + 1e-9
    curvature = interior / maximum(bend, 1e-12) * turning @ turning.T
    aim = angle, kept * along, curvature
    if not member.sectors or not is_traced(freedom.mixes):
        return aim
    inside, mixed = _mix(member, prices)
    inside = both(inside, freedom.mixes)
    angle, effect, curvature = (select(inside, a, b) for a, b in zip(mixed, aim, strict=True))
    return angle, effect, curvature


def _mix(member: Member, prices: Value) -> tuple[Value, tuple[Value, Value, Value]]:
    """Whether a thruster would rather point into a sector, and its aim on that sector's chord.

    It takes the nearer edge, but for prices within `_ROUNDING` of the middle. There it passes from
    one edge to the other on a flat parabola, so that Newton's method has a slope to follow.
    """
    ahead, abeam, wish = member.wish(prices)
    inside, found = 0, vector(0, 0, 0, 0, 0, 0)
    for sector in member.sectors:
        centre, half = sector.centre, sector.half_width
        holds = absolute(sector.offset(wish)) < half
        shape = vector(centre, half, cos(centre), sin(centre), cos(half), sin(half))
        inside, found = either(inside, holds), select(holds, shape, found)
    centre, half, x, y, depth, width = elements(found)
    reach = _ROUNDING * maximum(x * ahead + y * abeam, 1e-12)
    side = clip((x * abeam - y * ahead) / reach, -1, 1)
    middle, chord = member.effect_of(x, y), member.effect_of(-y, x)
    effect = (depth + width * _ROUNDING * (1 - side**2) / 2) * middle + width * side * chord
    turning = chord - _ROUNDING * side * middle
    curvature = (absolute(side) < 1) * width / reach * turning @ turning.T
    return inside, (centre + side * half, effect, curvature)


def _next_prices(
    v: Variables, height: Value, gradient: Value, curvature: Value
) -> dict[str, Value]:
    """Take a new Newton step, or go on looking for the top along the last one."""
    at, low, high, first_slope, first_height, count = elements(v.line)
    floors = vector(*[-1e300] * 3, *[0] * (gradient.numel() - 3))
    moving = v.heading_to * maximum(v.prices > floors, v.heading_to > 0)
    slope = dot(gradient, moving)
    # Past the top, a gentle slope can still have lost height, and the steps would then cycle.
    gained = height >= first_height - 1e-13 * (1 + maximum(*elements(absolute(v.prices))))
    at_top = either(
        both(absolute(slope) <= 0.2 * first_slope, either(slope >= 0, gained)),
        both(at == 1, slope >= 0),
        high - low < 1e-13 * high,
    )
    low, high = select(slope > 0, at, low), select(slope > 0, high, at)
    newton = at + slope / maximum(dot(moving, curvature @ moving), 1e-300)
    margin = 0.01 * (high - low)
    halfway = select(low > 0, (low + high) / 2, high / 8)
    trial = select(both(newton > low + margin, newton < high - margin), newton, halfway)
    fresh = solve_positive(curvature, gradient)
    line = select(
        at_top,
        vector(1, 0, 1, dot(gradient, fresh), height),
        vector(trial, low, high, first_slope, first_height),
    )
    return {
        "prices": maximum(select(at_top, v.prices + fresh, v.base + trial * v.heading_to), floors),
        "base": select(at_top, v.prices, v.base),
        "heading_to": select(at_top, fresh, v.heading_to),
        "line": vector(line, count + 1),
    }
