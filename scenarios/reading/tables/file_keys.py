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
    sheet: Annotated[str | None, BeforeValidator(_as_text)] = None
    decimal_mark: Annotated[str | None, one_of(*DECIMAL_MARKS)] = None


class DatedFile(TableKeys):
    time_column: str | None = None
    date_order: Annotated[str | None, one_of(DAY_FIRST, MONTH_FIRST)] = None


class TimedFile(DatedFile):
    max_gap: Annotated[float | None, number("s", above=0)] = None
    after_end: Annotated[str, one_of("refuse", "hold")] = "refuse"
