"""An island whose sections converters join: what passes through each, and what it loses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ....solvers.graph.model import Array

if TYPE_CHECKING:  # The units import the steady plant.
    from ..units.unit import Joint

_MOST_PASSES = 12
"""Each gains more than a digit of the losses, and finds one more converter at its rating."""
_LOADS = np.concatenate([np.linspace(0, 1.2, 241), [2, 100]])


@dataclass(frozen=True)
class Crossing:
    """The converters between two sections, which share their power by rating."""

    converters: tuple["Joint", ...]
    ac: int
    dc: int

    @property
    def names(self) -> str:
        return ", ".join(converter.name for converter in self.converters)

    @cached_property
    def rating(self) -> float:
        return sum(converter.rating for converter in self.converters)

    @cached_property
    def _losses(self) -> Array:
        return np.asarray(sum(converter.loss(_LOADS) for converter in self.converters))

    def loss(self, power: Any) -> Any:
        return np.interp(np.abs(power) / self.rating, _LOADS, self._losses)


class Sharing(NamedTuple):
    supplied: list[Any]
    """By the balancing sources of each section."""
    passed: list[Any]
    """By each crossing, to its AC side."""
    losses: list[Any]


@dataclass(frozen=True, eq=False)
class Sections:
    """The groups of tied buses in one island, and the converters between them."""

    buses: Sequence[tuple[str, ...]]
    crossings: Sequence[Crossing]
    homes: Mapping[str, int]
    """The section of each unit and of each bus."""

    def totals(self, powers: Mapping[str, Any]) -> list[Any]:
        """Return the sum on each section, of powers by the names of units or buses."""
        found: list[Any] = [0.0] * len(self.buses)
        for name, power in powers.items():
            found[self.homes[name]] = found[self.homes[name]] + power
        return found

    def around(self, section: int) -> list[Crossing]:
        return [x for x in self.crossings if section in (x.ac, x.dc)]

    def share(self, needs: Sequence[Any], capacities: Sequence[float], free: bool) -> Sharing:
        """Let sources of these capacities meet each section's need, at one share of their ratings.

        If they are `free`, those behind a converter at its rating make up for what it cannot pass.
        """
        limits = self._limits(capacities) if free else {}
        rest = sum(size for k, size in enumerate(capacities) if k not in limits) or 1.0
        losses = [crossing.loss(0.0) for crossing in self.crossings]
        load = sum(needs) / (sum(capacities) or 1.0)
        for _ in range(_MOST_PASSES):
            wanted = list(needs)
            for crossing, loss in zip(self.crossings, losses, strict=True):
                wanted[crossing.dc] = wanted[crossing.dc] + loss
            short = {k: wanted[k] - load * capacities[k] for k in limits}
            own = {k: wanted[k] - np.clip(short[k], -most, most) for k, most in limits.items()}
            left = (sum(wanted) - sum(own.values())) / rest
            supplied = [own.get(k, left * size) for k, size in enumerate(capacities)]
            moving = rest + sum(capacities[k] * (abs(short[k]) < limits[k]) for k in limits)
            step = (left - load) * rest / moving
            imports = [need - given for need, given in zip(wanted, supplied, strict=True)]
            passed = [sum(map(np.multiply, row, imports)) for row in self._paths]
            counted, losses = losses, list(map(Crossing.loss, self.crossings, passed))
            load, unsettled = load + step, abs(sum(losses) - sum(counted)) + abs(step) * rest
            if np.all(unsettled < 1e-7 * sum(x.rating for x in self.crossings)):
                break
        return Sharing(supplied, passed, counted)

    def share_through(self, hub: int, needs: Sequence[Any]) -> Sharing:
        """Let each DC section meet its own need, and its share of an unfed AC `hub`'s."""
        whole, supplied = sum(x.rating for x in self.crossings), list(needs)
        passed = [needs[hub] * x.rating / whole for x in self.crossings]
        losses = list(map(Crossing.loss, self.crossings, passed))
        for crossing, power, loss in zip(self.crossings, passed, losses, strict=True):
            supplied[crossing.dc] = supplied[crossing.dc] + power + loss
        supplied[hub] = 0 * needs[hub]
        return Sharing(supplied, passed, losses)

    def _limits(self, capacities: Sequence[float]) -> dict[int, float]:
        """Return the rating of each fed section's only crossing. One fed section has none."""
        fed = [k for k, size in enumerate(capacities) if size]
        ends = [k for k in fed if len(self.around(k)) == 1]
        return {k: self.around(k)[0].rating for k in ends[len(ends) == len(fed) :]}

    @cached_property
    def _paths(self) -> Array:
        """What each crossing passes for a watt into each section. A ring shares it by rating."""
        into = np.zeros((len(self.buses), len(self.crossings)))
        for k, crossing in enumerate(self.crossings):
            into[[crossing.ac, crossing.dc], k] = 1, -1
        weights = np.sqrt([crossing.rating for crossing in self.crossings])
        return np.asarray(weights[:, None] * np.linalg.pinv(into * weights))
