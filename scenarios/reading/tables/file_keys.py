"""The keys with which a scenario names a table."""

from typing import Annotated, Any

from pydantic import BeforeValidator

from ..fields import Section, number, one_of
from .dates import DAY_FIRST, MONTH_FIRST
from .numbers import DECIMAL_MARKS


def _as_text(given: object) -> Any:
    """A sheet may be called 2024."""
    return str(given) if isinstance(given, int) and not isinstance(given, bool) else given


class TableKeys(Section):
    file: str
    """The file's path, from the file that names it."""
    sheet: Annotated[str | None, BeforeValidator(_as_text)] = None
    """A workbook's sheet, or a file in a zip file. By default it is the visible one that has the
    columns.
    """
    decimal_mark: Annotated[str | None, one_of(*DECIMAL_MARKS)] = None
    """Settles numbers like `1,250`, if nothing in the file does."""


class DatedFile(TableKeys):
    time_column: str | None = None
    """The heading of the time. By default it is the column called `time` or `t`, or else the one
    with dates, or else the one with a unit of time.
    """
    date_order: Annotated[str | None, one_of(DAY_FIRST, MONTH_FIRST)] = None
    """Settles dates like `01/02/2024`, if no other row does."""


class TimedFile(DatedFile):
    max_gap: Annotated[float | None, number("s", above=0)] = None
    """Bridges empty cells, and refuses more than this time between two values within the run."""
    after_end: Annotated[str, one_of("refuse", "hold")] = "refuse"
    """`hold` keeps the last value if the file ends before the run."""
