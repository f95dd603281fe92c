"""Shallow water and canals."""

from math import asin, sin
from typing import NamedTuple

from ..constants import GRAVITY
from ..contract import Component, Count, Input, InputError, Output, Parameter, Variables, maths
from ..contract.declarations import Declaration
from ..contract.maths import (
    Value,
    absolute,
    atan2,
    clip,
    elements,
    maximum,
    minimum,
    power,
    sqrt,
)
from .loading import blend

LEAST_DEPTH_RATIO, MOST_DEPTH_FROUDE = 2.0, 0.645
"""The range of Raven's corrections: depth over draught, and h ≥ 2.4 V² / g."""
_DEEP = 1000.0


class Section(NamedTuple):
    """The water about the ship, as inverses, so that zero is deep or wide."""

    shallowness: Value = 0.0
    mean_shallowness: Value = 0.0
    narrowness: Value = 0.0


class Immersion(NamedTuple):
    length: Value
    volume: Value
    midship_area: Value


class Waterway(Component):
    """Resistance and squat in shallow water or a canal, at one of several loading conditions.

        R = [k R_deep + 0.57 (T / h)^1.79 R_viscous] x² (1 + min(s A_w / ∇, 0.05))^(2/3)
        1 / x = 1 − A_m / A_c − F_h² (x² − 1) / 2,    z = V² (x² − 1) / 2 g
        squat = max(1.46 ∇ / L² G(F_h), z),    G(F) = F² / √(1 − F²)

    The viscous term and the sinkage s beyond that in deep water are Raven's (2016), for h > 2 T and
    F_h < 0.645. x is the flow along the hull over its speed, and z the fall of the water, by
    Schijf's continuity and Bernoulli; above the canal's limit speed they have no solution, and the
    values at the limit are used. Joining the two as a product is assumed. The squat is the mean
    one: an end of the ship may sink further. k = k₀ (V / V₀)^b calibrates it on trials, and holds
    its value beyond half and twice their speeds.

    It has the inputs `deep_NUMBER` and `viscous_NUMBER`, and the output `in_use_NUMBER`, for each
    loading condition.
    """

    loadings = Count("How many loading conditions", default=1, at_least=1)
    length = Parameter("m", "L", above=0)
    breadth = Parameter("m", "Breadth", above=0)
    draughts = Parameter("m", "T of each condition", shape=(-1,), above=0)
    volumes = Parameter("m^3", "∇ of each", shape=(-1,), above=0)
    scales = Parameter("1", "A factor on each one's resistance", shape=(-1,), above=0)
    midship_coefficient = Parameter("1", "A_m / B T", above=0, at_most=1)
    waterplane_coefficient = Parameter("1", "A_w / L B", above=0, at_most=1)
    viscous_share = Parameter(
        "1", "Of R_deep, added to the input", default=0.0, at_least=0, at_most=1
    )

    speed = Input("m/s", "V, ahead through the water")
    loading = Input("1", "The condition's number, from 0", default=0)
    shallowness = Input("1/m", "1 / h", default=0, at_least=0)
    mean_shallowness = Input("1/m", "A canal's width over A_c", default=0, at_least=0)
    narrowness = Input("1/m^2", "1 / A_c, of a canal's wet section", default=0, at_least=0)
    calibration = Input("1", "k₀", default=1, above=0)
    calibration_exponent = Input("1", "b", default=0)
    slowest_trial = Input("m/s", "V₀ is the geometric mean of these two", default=1, above=0)
    fastest_trial = Input("m/s", "The fastest trial's speed", default=1, above=0)

    force = Output("N", "Resistance, which has the sign of the speed")
    confinement = Output("N", "What the bottom and the banks add to it")
    depth = Output("m", "h, up to 1000 m")
    draught = Output("m", "T")
    squat = Output("m", "How far the ship sinks")
    keel_clearance = Output("m", "h − T − squat")

    def prepare(self) -> None:
        for name in ("draughts", "volumes", "scales"):
            if len(self.values[name]) != self.loadings:
                raise InputError("has the wrong length", "give one for each loading", (name,))

    def extra_declarations(self) -> dict[str, Declaration]:
        forces = {
            f"{name}_{k}": Input("N", default=0, summed=True)
            for name in ("deep", "viscous")
            for k in range(self.loadings)
        }
        return {**forces, **{f"in_use_{k}": Output("1") for k in range(self.loadings)}}

    def immersion(self, loading: int) -> Immersion:
        area = self.midship_coefficient * self.breadth * self.draughts[loading]
        return Immersion(self.length, self.volumes[loading], area)

    def equations(self, v: Variables) -> None:
        v.draught, volume, scale = (
            blend(v.loading, elements(x)) for x in (v.draughts, v.volumes, v.scales)
        )
        deep, viscous = (
            blend(v.loading, [v[f"{name}_{k}"] for k in range(self.loadings)])
            for name in ("deep", "viscous")
        )
        for k in range(self.loadings):
            v[f"in_use_{k}"] = absolute(v.loading - k) <= 0.5
        deep *= scale
        viscous += v.viscous_share * deep
        ship = Immersion(v.length, volume, v.midship_coefficient * v.breadth * v.draught)
        section = Section(v.shallowness, v.mean_shallowness, v.narrowness)
        flow, v.squat, nearness = confined_flow(ship, section, v.speed)

        slow, fast = v.slowest_trial, v.fastest_trial
        ratio = clip(absolute(v.speed), slow / 2, 2 * fast) / sqrt(slow * fast)
        calibrated = v.calibration * power(ratio, clip(v.calibration_exponent, -4, 4)) * deep
        usual = _sinkage(ship, v.speed, 1 / (0.3 * v.length))
        extra = maximum(_sinkage(ship, v.speed, v.shallowness) - usual, 0)
        deeper = minimum(extra * v.waterplane_coefficient * v.length * v.breadth / volume, 0.05)
        rubbing = 0.57 * power(v.draught * v.shallowness, 1.79) * viscous
        v.force = (calibrated + rubbing) * flow**2 * (1 + deeper) ** (2 / 3)
        v.confinement = v.force - calibrated
        v.depth = 1 / maximum(v.shallowness, 1 / _DEEP)
        v.keel_clearance = v.depth - v.draught - v.squat
        v.watch(nearness > 1, "above the waterway's limit speed, where the flow at it was used")
        v.watch(v.keel_clearance < 0, "the keel would have touched the bottom")


def confined_flow(ship: Immersion, section: Section, speed: Value) -> tuple[Value, Value, Value]:
    """x, the squat, and a measure that reaches 1 at the limit speed of a subcritical ship."""
    froude2 = speed**2 * section.mean_shallowness / GRAVITY
    room = 1 - minimum(ship.midship_area * section.narrowness, 0.95) + froude2 / 2
    nearness = 27 * froude2 / (8 * room**3)
    # The cubic's lowest root, in a form that stays exact at rest.
    s = sqrt(clip(nearness, 1e-8, 0.9999))
    flow = maximum(3 * maths.sin(atan2(s, sqrt(1 - s**2)) / 3) / (s * room), 1)
    fall = speed**2 * (flow**2 - 1) / (2 * GRAVITY)
    squat = maximum(_sinkage(ship, speed, section.shallowness), fall)
    return flow, squat, maximum(nearness, froude2)


def _sinkage(ship: Immersion, speed: Value, shallowness: Value) -> Value:
    froude2 = minimum(speed**2 * shallowness / GRAVITY, 0.95)
    return 1.46 * ship.volume / ship.length**2 * froude2 / sqrt(1 - froude2)


def limit_speed(ship: Immersion, section: Section) -> float:
    """Through the water: Schijf's in a canal, and else that of long waves."""
    blockage = ship.midship_area * section.narrowness
    froude = (2 * sin(asin(1 - blockage) / 3)) ** 1.5
    return float(froude * (GRAVITY / max(section.mean_shallowness, 1 / _DEEP)) ** 0.5)
