"""Fitting a few figures to noisy rows, robustly, with each figure drawn toward its estimate.

    cost = Σ (ν + p) ln(1 + eᵀ S⁻¹ e / ν) / τ + Σ x²

e holds a row's p errors, and S is their scatter. The first sum is Student's likelihood, in which a
wild row has next to no weight. Errors that last for τ rows tell no more than one row would, so τ
is their integrated autocorrelation time. Each figure x is counted from its estimate, in units of
that estimate's uncertainty. A row's scatter grows with its doubt g, as √(1 + (h g)²), with the
likeliest of a few values of h.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..graph.model import Array

Errors = Callable[[Array], Array]
"""From all the figures to the errors, by row and signal. NaN is what was not measured."""
_FREEDOM = 4.0
"""ν."""
_ROUNDS, _STEP = 3, 1e-3
_GROWTHS, _FOR_GROWTH = (0.0, 3.0, 6.0, 12.0, 25.0, 50.0), 4.0
"""The values of h, and what any but zero must gain in cost."""
_LEAST_SCATTER, _USUAL_SCATTER = 1e-3, 0.03
"""The scatter starts as that of one row with the usual error, so that few rows cannot hide it."""
_TOLD, _DISTINCT = 0.7, 0.15
"""A figure is determined if the rows narrow its uncertainty to the first share, and if the second
share of its effect is such as the figures before it cannot give."""


@dataclass(frozen=True)
class Noise:
    scatter: Array
    scales: Array
    """Each row's factor on it."""
    growth: float = 0.0
    """h."""
    persistence: float = 1.0
    """τ, in rows."""

    @classmethod
    def of(cls, errors: Array, doubts: Array) -> "Noise":
        tried = (cls._growing(errors, doubts, growth) for growth in _GROWTHS)
        noise = min(tried, key=lambda x: x._cost(errors) + _FOR_GROWTH * bool(x.growth))
        pulls = noise.whitened(errors, errors) * noise.weights(errors)[:, None]
        return replace(noise, persistence=max(map(_persistence, pulls.T)))

    @classmethod
    def _growing(cls, errors: Array, doubts: Array, growth: float) -> "Noise":
        scales = np.hypot(1, growth * doubts)
        even = errors / scales[:, None]
        typical = np.maximum(1.48 * np.nanmedian(np.abs(even), 0), _LEAST_SCATTER)
        noise, counts = cls(np.diag(typical**2), scales, growth), (~np.isnan(even)).sum(0) + 1
        for _ in range(8):
            weighted = np.nan_to_num(even) * np.sqrt(noise.weights(errors))[:, None]
            sums = weighted.T @ weighted + np.eye(len(typical)) * _USUAL_SCATTER**2
            noise = replace(noise, scatter=sums / np.sqrt(np.outer(counts, counts)))
        return noise

    def _cost(self, errors: Array) -> float:
        """Twice the negative logarithm of the likelihood, less a constant."""
        known = ~np.isnan(errors)
        sizes = 2 * np.log(np.diag(np.linalg.cholesky(self.scatter)) * self.scales[:, None])
        return float((self.terms(errors) ** 2).sum() + sizes[known].sum())

    def whitened(self, values: Array, errors: Array) -> Array:
        """Return values by row and signal, in independent units of scatter; 0 in a gap."""
        found, patterns = (
            np.zeros(values.shape),
            ~np.isnan(errors) @ 2 ** np.arange(errors.shape[1]),
        )
        for pattern in np.unique(patterns[patterns > 0]):
            rows = np.flatnonzero(patterns == pattern)
            own = np.flatnonzero(~np.isnan(errors[rows[0]]))
            inverse = np.linalg.inv(np.linalg.cholesky(self.scatter[np.ix_(own, own)]))
            found[np.ix_(rows, own)] = np.einsum("ij,rj...->ri...", inverse, values[rows][:, own])
        return np.asarray((found.T / self.scales).T)

    def distances(self, errors: Array) -> Array:
        """Return how many scatters off each row is."""
        return np.asarray(np.linalg.norm(self.whitened(errors, errors), axis=1))

    def weights(self, errors: Array) -> Array:
        count = (~np.isnan(errors)).sum(1)
        return np.asarray((_FREEDOM + count) / (_FREEDOM + self.distances(errors) ** 2))

    def terms(self, errors: Array) -> Array:
        """Return numbers whose squares add up to the cost of these rows."""
        white, count = self.whitened(errors, errors), (~np.isnan(errors)).sum(1)
        squared = (white**2).sum(1) + 1e-12
        cost = (_FREEDOM + count) * np.log1p(squared / _FREEDOM) / self.persistence
        return np.asarray(white * np.sqrt(cost / squared)[:, None]).ravel()


def _persistence(pulls: Array) -> float:
    """The autocorrelation is summed for as long as pairs of it stay positive (Geyer, 1992)."""
    count, centred = len(pulls), pulls - pulls.mean()
    if count < 8 or not centred.any():
        return 1.0
    covariance = np.fft.irfft(np.abs(np.fft.rfft(centred, 2 * count)) ** 2)[: count // 2 * 2]
    pairs = np.minimum.accumulate(covariance.reshape(-1, 2).sum(1) / covariance[0])
    return float(max(2 * pairs[pairs > 0].sum() - 1, 1.0))


@dataclass(frozen=True)
class Regression:
    figures: Array
    free: NDArray[np.bool_]
    """Which of them were fitted. The others stay at zero, which is their estimate."""
    errors: Array
    slopes: Array
    """Of the errors, by row, signal and figure."""
    noise: Noise

    @cached_property
    def _design(self) -> Array:
        """The slopes as the cost weighs them."""
        weights = self.noise.weights(self.errors)
        count = (~np.isnan(self.errors)).sum(1)
        curved = weights * (_FREEDOM + count) / (_FREEDOM + count + 2) / self.noise.persistence
        white = self.noise.whitened(self.slopes, self.errors)
        return np.asarray(white * np.sqrt(curved)[:, None, None])

    @cached_property
    def _information(self) -> Array:
        return np.asarray(np.einsum("rsi,rsj->ij", self._design, self._design))

    @cached_property
    def covariance(self) -> Array:
        """Of all figures. That of a fitted one includes what the others, being held, may hide."""
        free, whole = np.ix_(self.free, self.free), np.eye(len(self.free))
        own = np.linalg.inv(self._information[free] + whole[free])
        moved = whole * ~self.free
        moved[np.ix_(self.free, ~self.free)] = (
            -own @ self._information[np.ix_(self.free, ~self.free)]
        )
        found = moved @ moved.T
        found[free] += own
        return np.asarray(found)

    def chosen(self, candidates: Sequence[int]) -> NDArray[np.bool_]:
        """Return which figures to fit: in their order, those that the rows tell apart.

        One that then rests on the estimate of a held figure is fitted together with that.
        """
        told: list[int] = []
        for figure in candidates:
            told += [figure] * self._is_told(figure, told)
        free = np.isin(np.arange(len(self.free)), told)
        for figure in told:
            covariance = replace(self, free=free.copy()).covariance[figure]
            if covariance[figure] > _TOLD**2:
                free[max(candidates, key=lambda k: abs(covariance[k]) * (not free[k]))] = True
        return free

    @property
    def narrowed(self) -> NDArray[np.bool_]:
        """Which figures are known clearly better than their estimates were."""
        return np.asarray(np.diag(self.covariance) < _TOLD**2)

    def _is_told(self, figure: int, beside: Sequence[int]) -> bool:
        """Whether the rows tell this figure, while those others are fitted too."""
        chosen = [*beside, figure]
        information = self._information[np.ix_(chosen, chosen)]
        variance = np.linalg.inv(information + np.eye(len(chosen)))[-1, -1]
        others, shared = information[:-1, :-1], information[:-1, -1]
        alike = shared @ np.linalg.solve(others + 1e-9 * np.eye(len(beside)), shared)
        return bool(variance < _TOLD**2 and alike < (1 - _DISTINCT**2) * information[-1, -1])

    def left_out(self, parts: int) -> Array:
        """Return each row's errors had its own part of the rows not been fitted, to first order."""
        weights = np.sqrt(self.noise.weights(self.errors) / self.noise.persistence)[:, None]
        slopes = self.noise.whitened(self.slopes[..., self.free], self.errors) * weights[..., None]
        white, found = self.noise.whitened(self.errors, self.errors) * weights, self.errors.copy()
        for rows in _parts(len(found), parts):
            rest = np.concatenate(slopes[~rows])
            pull = np.einsum("rsi,rs->i", slopes[rows], white[rows])
            step = np.linalg.solve(rest.T @ rest + np.eye(len(pull)), pull)
            found[rows] += self.slopes[rows][..., self.free] @ step
        return found


def _parts(count: int, parts: int) -> Iterator[NDArray[np.bool_]]:
    numbers = np.arange(count) * min(parts, count) // count
    return (numbers == part for part in np.unique(numbers))


def slopes_of(function: Errors, figures: Array) -> Array:
    """Return its slope by each figure, along a last axis."""
    here, steps = function(figures), _STEP * np.eye(len(figures))
    return np.stack([(function(figures + step) - here) / _STEP for step in steps], -1)


def regress(
    errors: Errors,
    doubts: Array,
    start: Array,
    free: NDArray[np.bool_],
    bounds: tuple[Array, Array],
) -> Regression:
    """Fit the `free` figures, and the noise with them."""
    from scipy.optimize import least_squares

    figures, (low, high) = start * free, bounds

    def whole(own: Array) -> Array:
        found = np.zeros(len(free))
        found[free] = own
        return found

    def terms(own: Array, noise: Noise) -> Array:
        return np.concatenate([noise.terms(errors(whole(own))), own])

    for number in range(_ROUNDS * free.any()):
        noise = Noise.of(errors(figures), doubts)
        if not (number or start.any()):  # Errors that the fit will remove look like lasting noise.
            noise = replace(noise, persistence=1.0)
        own = np.clip(figures[free], low[free] + 1e-6, high[free] - 1e-6)
        answer = least_squares(
            terms, own, bounds=(low[free], high[free]), args=(noise,), method="dogbox",
            ftol=1e-5, xtol=1e-4, max_nfev=25,
        )  # fmt: skip
        figures = whole(answer.x)
    found = errors(figures)
    return Regression(
        figures, free, found, np.nan_to_num(slopes_of(errors, figures)), Noise.of(found, doubts)
    )
