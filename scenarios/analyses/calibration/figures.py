"""What a calibration found."""

from dataclasses import dataclass, field

from ....solvers.graph.model import Array
from ...reading.figures import UNLISTED, Figures
from ...reading.tables.log import Mask
from ...reading.writing import RevisedFile
from .rows import Rows
from .scores import Compared, Scores


class FittedFigure(Figures):
    words: str
    estimate: float
    value: float
    low: float
    high: float
    """All the fitted figures lie within their ranges at once, with a probability of 95 %."""
    fitted: bool
    determined: bool
    """Whether the log tells it apart from those before it."""


class SetAside(Figures):
    reason: str
    count: int
    first_lines: list[int]


class SignalFigures(Figures):
    unit: str
    described: float
    """The mean error of the rows that are scored, for the ship as it is described."""
    fitted: Scores
    """Of the fitted rows, each predicted with its own part of them left out."""
    not_fitted: Scores | None = None


@dataclass(frozen=True)
class Predicted:
    """The rows of the log that were kept, of which some are `used`."""

    times: Array
    dated: bool
    used: Mask
    uses: list[str]
    """For each row, "fitted", "predicted", or why it was set aside."""
    measured: Array
    rows: Rows
    """Those in use, as are the rest."""
    speeds: Array
    weather_shares: Array
    """What wind and waves add, over the calm-water resistance."""
    signals: dict[str, Compared]
    written_as: dict[str, tuple[str, Array]]
    """Each signal's unit in the log, and by kept row the factor from a rate to it."""


class CalibrationFigures(Figures):
    rows_kept: int
    rows_fitted: int
    rows_predicted: int
    set_aside: list[SetAside]
    persistence_rows: float
    """For how many rows an error lasts."""
    speeds_m_s: list[float]
    draughts_m: list[float]
    """The factor on the resistance is given for the geometric middles of these two ranges."""
    figures: dict[str, FittedFigure]
    signals: dict[str, SignalFigures]
    weather_share: float
    """What wind and waves added on the fitted rows, over the calm-water resistance."""
    notices: list[str]
    vessel: RevisedFile = field(metadata=UNLISTED)
    predicted: Predicted = field(metadata=UNLISTED)
