"""Newton's method on the dual of a convex allocation, one traced iteration at a time.

For prices λ of force and moment, each thruster answers by itself with the direction and thrust
that earn most. The dual function

    D(λ) = λ·τ + Σ (power_i − λ·effect_i) − ½ Σ (λ − λ0)² / W

is concave, and is a lower bound on the cost at every λ. At its top the answers meet the demand τ,
less a shortfall (λ − λ0) / W. The answers are legal at every iteration, converged or not.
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
    maximum,
    negate,
    select,
    sin,
    solve_positive,
    vector,
)
from .fleet import Member, Wedge

_ITERATIONS = 300
_TOLERANCE = 1e-8


@dataclass
class Freedom:
    """What one thruster may do. With no `wedge` its direction is `angle`."""

    low: Value
    high: Value
    wedge: Wedge | None
    angle: Value


@dataclass
class Iteration:
    thrusts: Value
    angles: Value
    pressed: Value
    """Whether some thruster would rather point outside its wedge."""
    bound: Value
    cost: Value
    done: Value
    step: dict[str, Value]
    """The resets that lead to the next iteration."""


def dual_declarations() -> dict[str, Declaration]:
    """`line` is the line search's step, its bracket, its first slope, and the iterations so far."""
    sizes = {"prices": 3, "heading_to": 3, "line": 5}
    return {name: Discrete("1", size=size) for name, size in sizes.items()}


def restart(prices: Value) -> dict[str, Value]:
    return {"prices": prices, "heading_to": 0, "line": vector(1, 0, 1, 0, 0)}


def iterate(
    v: Variables,
    members: list[Member],
    freedoms: list[Freedom],
    demand: Value,
    weights: Value,
    centre: Value = 0,
) -> Iteration:
    prices = v.prices
    shortfall = (prices - centre) / weights
    missing, curvature = demand, diagonal(1 / weights)
    thrusts, angles, pressed, power = [], [], 0, 0
    for member, freedom in zip(members, freedoms, strict=True):
        angle = freedom.angle
        if wedge := freedom.wedge:
            best = atan2(prices[1] + member.x * prices[2], prices[0] - member.y * prices[2])
            angle = wedge.centre + clip(wedge.offset(best), -wedge.half_width, wedge.half_width)
        effect = member.effect(angle)
        price = dot(prices, effect)
        thrust, slope, cost = member.respond(price, freedom.low, freedom.high)
        curvature += slope * effect @ effect.T
        if wedge:
            across = member.effect_of(-sin(angle), cos(angle))
            curvature += wedge.holds(best) * thrust / maximum(price, 1e-12) * across @ across.T
            pressed = either(pressed, both(negate(wedge.holds(best)), freedom.high > 0))
        missing, power = missing - thrust * effect, power + cost
        thrusts.append(thrust)
        angles.append(angle)

    gradient = missing - shortfall
    bound = power + dot(prices, missing) - dot(shortfall, weights * shortfall) / 2
    rounding = 1e-14 * maximum(*elements(absolute(prices)))
    converged = maximum(*elements(absolute(gradient))) < _TOLERANCE + rounding
    return Iteration(
        thrusts=vector(*thrusts),
        angles=vector(*angles),
        pressed=pressed,
        bound=bound,
        cost=select(converged, bound, power + dot(missing, weights * missing) / 2),
        done=either(converged, v.line[4] >= _ITERATIONS),
        step=_next_prices(v, gradient, curvature),
    )


def _next_prices(v: Variables, gradient: Value, curvature: Value) -> dict[str, Value]:
    """Take a new Newton step, or go on looking for the top along the last one."""
    at, low, high, first_slope, count = elements(v.line)
    slope = dot(gradient, v.heading_to)
    at_top = either(absolute(slope) <= 0.2 * first_slope, both(at == 1, slope >= 0))
    low, high = select(slope > 0, at, low), select(slope > 0, high, at)
    newton = at + slope / maximum(dot(v.heading_to, curvature @ v.heading_to), 1e-300)
    margin = 0.01 * (high - low)
    halfway = select(low > 0, (low + high) / 2, high / 8)
    trial = select(both(newton > low + margin, newton < high - margin), newton, halfway)
    fresh = solve_positive(curvature, gradient)
    return {
        "prices": v.prices + select(at_top, fresh, (trial - at) * v.heading_to),
        "heading_to": select(at_top, fresh, v.heading_to),
        "line": vector(
            select(
                at_top, vector(1, 0, 1, dot(gradient, fresh)), vector(trial, low, high, first_slope)
            ),
            count + 1,
        ),
    }
