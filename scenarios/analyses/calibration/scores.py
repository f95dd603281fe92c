"""How far predictions are from a log: by row, day and passage, and against their band."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....solvers.graph.model import Array
from ...reading.figures import Figures
from ...reading.tables.log import Mask

BAND = 0.8
"""The share of measurements that a band is to hold."""
_SPREADS = 1.2816
"""Half of that band, in standard deviations."""
_HOUR, _DAY = 3600.0, 86400.0
_LEAST_DAY, _LEAST_PASSAGE, _STOP = 18 * _HOUR, 72 * _HOUR, 12 * _HOUR
"""The least logged time of a day and of a passage, and the gap that ends a passage."""
_LEAST_FOR_A_BAND = 5


class Score(Figures):
    count: int
    mean_error: float
    """The mean size of the errors, each over its measured value."""
    median_error: float
    band: float | None = None
    """The usual half width of the band, as a share."""
    in_band: float | None = None


class Scores(Figures):
    bias: float
    """That of the total."""
    rows: Score
    days: Score | None = None
    passages: Score | None = None


class Compared(NamedTuple):
    """One signal, by row or by period."""

    time: Array
    measured: Array
    predicted: Array
    unfitted: Array
    """As `predicted`, but for fitted rows by a fit that left their part of the log out."""
    moves: Array
    """How the logarithm of the prediction moves with each independent error of the figures."""
    fitted: Mask
    span: Array
    """The logged time that each stands for."""
    scale: Array
    """By which its weather widens the errors."""

    def only(self, rows: Mask) -> "Compared":
        return Compared(*(part[rows] for part in self))  # type: ignore[arg-type]

    def days(self) -> "Compared":
        own = self.only(self.measured > 0)
        by_row = np.median(own.span) >= _LEAST_DAY
        return own._pooled(np.arange(len(own.time)) if by_row else own.time // _DAY, _LEAST_DAY)

    def passages(self) -> "Compared":
        own = self.only(self.measured > 0)
        gaps = np.diff(own.time, prepend=own.time[0]) > max(_STOP, 1.5 * float(np.median(own.span)))
        return own._pooled(np.cumsum(gaps), _LEAST_PASSAGE)

    def _pooled(self, numbers: NDArray[np.generic], least: float) -> "Compared":
        """Fitted rows and others are never pooled together."""
        which = np.unique(2 * numbers.astype(int) + self.fitted, return_inverse=True)[1]
        spans = np.bincount(which, self.span).astype(float)

        def mean(values: Array) -> Array:
            return np.asarray(np.bincount(which, self.span * values) / spans)

        predicted = mean(self.predicted)
        moves = np.column_stack([mean(self.predicted * x) / predicted for x in self.moves.T])
        pooled = Compared(
            mean(self.time), mean(self.measured), predicted, mean(self.unfitted), moves,
            mean(self.fitted.astype(float)) > 0.5, spans, mean(self.scale),
        )  # fmt: skip
        return pooled.only(spans >= least * (1 - 1e-6))

    def band(self) -> Array | None:
        """Return half its width, as a logarithm.

        It is that which held the fitted rows while each part of them was left out in turn. It
        widens in weather, and where the figures' uncertainty moves a prediction
        more than it moves those.
        """
        basis = self.fitted & (self.measured > 0)
        if basis.sum() < _LEAST_FOR_A_BAND:
            return None
        errors = np.abs(np.log(self.unfitted[basis] / self.measured[basis])) / self.scale[basis]
        variance = (self.moves**2).sum(1)
        further = np.maximum(variance - np.median(variance[basis]), 0)
        usual = self.scale * np.quantile(errors, BAND, method="weibull")
        return np.asarray(np.sqrt(usual**2 + _SPREADS**2 * further))

    def score(self, of_fitted: bool) -> Score | None:
        """Of the rows that were not fitted; or of the fitted ones, each with its part left out."""
        if not (rows := (self.fitted == of_fitted) & (self.measured > 0)).any():
            return None
        ratios = self.unfitted[rows] / self.measured[rows]
        band = None if (whole := self.band()) is None else whole[rows]
        return Score(
            count=int(rows.sum()),
            mean_error=float(np.mean(np.abs(ratios - 1))),
            median_error=float(np.median(np.abs(ratios - 1))),
            band=None if band is None else float(np.median(band)),
            in_band=None if band is None else float(np.mean(np.abs(np.log(ratios)) <= band)),
        )

    def scores(self, of_fitted: bool) -> Scores | None:
        if not (rows := self.score(of_fitted)):
            return None
        own = self.only((self.fitted == of_fitted) & (self.measured > 0))
        return Scores(
            bias=float(own.unfitted @ own.span / (own.measured @ own.span) - 1),
            rows=rows,
            days=self.days().score(of_fitted),
            passages=self.passages().score(of_fitted),
        )
