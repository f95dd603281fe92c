"""Choosing the figures that a log can tell apart, and fitting them."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from ....solvers.graph.model import Array
from ....solvers.optimise.regression import Regression, regress, slopes_of
from ...reading.tables.log import Mask
from .figures import FittedFigure
from .prediction import Prediction, Reach
from .scores import Compared
from .unknowns import UNKNOWNS, Values, bounds_of, values_at

_CONFIDENCE = 0.95
_PARTS = 6
"""Into which the fitted rows are cut, to be left out in turn."""
_WILD = 6.0
"""The scatters beyond which a row has next to no weight."""
_SETTLINGS = 2
_FLOOR = 1e-3
"""Of a signal's usual size: the least that is predicted, as errors are logarithms."""


@dataclass(frozen=True)
class Fit:
    values: Values
    figures: dict[str, FittedFigure]
    """Those that have an effect on the measured signals, or that were asked for."""
    at_bounds: list[str]
    signals: list[Compared]
    wild: Mask
    persistence: float


class Fitter:
    def __init__(
        self, prediction: Prediction, reach: Reach, estimates: Values, fitted: Mask, spans: Array
    ) -> None:
        self._prediction, self._reach, self._estimates = prediction, reach, estimates
        self._fitted, self._spans, self._bounds = fitted, spans, bounds_of(estimates)
        self._measured = prediction.rows.measured
        self._floor = _FLOOR * np.nanmedian(self._measured, 0)

    def logarithms(self, spreads: Array) -> Array:
        """Return those of the signals, with the figures so far from their estimates."""
        found = self._prediction.signals(values_at(self._estimates, spreads), self._reach)
        return np.asarray(np.log(np.maximum(found, self._floor)))

    def _errors(self, spreads: Array) -> Array:
        return np.asarray((self.logarithms(spreads) - np.log(self._measured))[self._fitted])

    def fit(self, named: Collection[str] | None, barred: Collection[str]) -> Fit:
        """Fit the `named` figures, or else those that the rows determine, but for the `barred`."""
        start = np.zeros(len(UNKNOWNS))
        self._prediction.settle(self._estimates, self._reach)
        acting = np.abs(np.nan_to_num(slopes_of(self._errors, start))).max((0, 1)) > 1e-6
        acting &= [name not in barred for name in UNKNOWNS]
        found = self._regress(start, acting)
        chosen = found.chosen(np.flatnonzero(acting).tolist())
        free = chosen if named is None else np.array([name in named for name in UNKNOWNS])
        if (free != acting).any():
            found = self._regress(found.figures, free)
        near = (found.figures < self._bounds[0] + 1e-3) | (found.figures > self._bounds[1] - 1e-3)
        wild = np.zeros(len(self._fitted), bool)
        wild[self._fitted] = found.noise.distances(found.errors) > _WILD
        figures = dict(self._figures(found, acting | free, np.where(free, found.narrowed, chosen)))
        return Fit(
            values_at(self._estimates, found.figures), figures,
            [name for name, at in zip(UNKNOWNS, near & free, strict=True) if at],
            list(self._compared(found)), wild, found.noise.persistence,
        )  # fmt: skip

    def _regress(self, start: Array, free: Mask) -> Regression:
        doubts = self._prediction.exposure()[self._fitted]
        found = regress(self._errors, doubts, start, free, self._bounds)
        for _ in range(_SETTLINGS):
            if self._prediction.settle(values_at(self._estimates, found.figures), self._reach):
                found = regress(self._errors, doubts, found.figures, free, self._bounds)
        return found

    def _figures(
        self, found: Regression, shown: Mask, determined: Mask
    ) -> Iterator[tuple[str, FittedFigure]]:
        """The ranges are widened by Bonferroni's rule, and by Student's for few rows."""
        from scipy.stats import t

        count = max(int(found.free.sum()), 1)
        freedom = max(len(found.errors) / found.noise.persistence - count, 0) + 10
        widths = (
            t.ppf(1 - (1 - _CONFIDENCE) / 2 / count, freedom) * np.diag(found.covariance) ** 0.5
        )
        for k, (name, unknown) in enumerate(UNKNOWNS.items()):
            estimate, own = getattr(self._estimates, name), found.figures[k]
            low, value, high = (unknown.moved(estimate, own + x * widths[k]) for x in (-1, 0, 1))
            if shown[k]:
                yield name, FittedFigure(
                    words=unknown.words, estimate=estimate, value=value, low=low, high=high,
                    fitted=bool(found.free[k]), determined=bool(determined[k]),
                )  # fmt: skip

    def _compared(self, found: Regression) -> Iterator[Compared]:
        logarithms = self.logarithms(found.figures)
        unfitted = logarithms.copy()
        unfitted[self._fitted] += np.nan_to_num(found.left_out(_PARTS) - found.errors)
        moves = slopes_of(self.logarithms, found.figures) @ np.linalg.cholesky(found.covariance)
        scales = np.hypot(1, found.noise.growth * self._prediction.exposure())
        for k, measured in enumerate(self._measured.T):
            yield Compared(
                self._prediction.rows.time, measured, np.exp(logarithms[:, k]),
                np.exp(unfitted[:, k]), moves[:, k], self._fitted, self._spans, scales,
            )  # fmt: skip
