"""The keys of a calibration."""

from typing import Annotated, Any

from pydantic import Field

from ...reading.fields import one_of, reader
from ...reading.tables.dates import read_date
from ...reading.tables.log import LogKeys
from ..studies.schema import Study
from .unknowns import UNKNOWNS


class CalibrationStudy(Study):
    """A ship fitted to its own log, with its errors on the rows that were not fitted."""

    ship: Any
    """A vessel's file, its bundled name, or its keys."""
    set: dict[str, Any] = Field(default_factory=dict)
    """Changes to the ship, as `--set` takes them."""
    log: LogKeys
    """The log's file, and the columns that are given and measured."""
    fit_until: Any = None
    """A date; or a time, for a log without dates."""
    fit_where: dict[str, Any] = Field(default_factory=dict)
    """As the log's `keep`, for the rows that are fitted."""
    fit: list[Annotated[str, one_of(*UNKNOWNS)]] | None = None
    cleaned: list[Annotated[float, reader(read_date)]] = Field(default_factory=list)
    """The dates on which the hull was cleaned."""
