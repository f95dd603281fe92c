"""One way to read a file as rows of text cells."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

Row = tuple[int, list[str]]
"""A line's number, and its cells."""


@dataclass(frozen=True)
class Grid:
    """`rows` leaves out the empty ones."""

    source: str
    rows: Callable[[], Iterator[Row]]
    separator: str = ""
    """None for a sheet."""
    sheet: str = ""
    """Or the name of a route in a GPX file, or of a file in an archive."""
    hidden: bool = False
    parts: tuple[str, ...] = ()
    """Of an XML file, what is in no column."""


def letters(position: int) -> str:
    """A column as a spreadsheet calls it: A for 0."""
    return (letters(position // 26 - 1) if position > 25 else "") + chr(ord("A") + position % 26)
