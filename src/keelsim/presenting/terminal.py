"""What the command line shows. Users' text is never read as markup."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ..results.table import Content, Table

if TYPE_CHECKING:  # A script that reads `--json` need not wait for Rich.
    from rich.console import Console
    from rich.table import Table as Grid

_MOST_FOLDED = 200
"""A longer table is not fitted to the terminal's width, which takes a millisecond a row."""


def _console(stderr: bool = False) -> "Console":
    from rich.console import Console

    console = Console(markup=False, highlight=False, emoji=False, stderr=stderr)
    if not console.is_terminal:
        console.width = max(console.width, 120)
    return console


def say(text: str, style: str = "") -> None:
    _console().print(text, style=style, soft_wrap=True)


def show(*contents: Content) -> None:
    """Print tables and lines of text. A table with no rows is left out."""
    for part in contents:
        if isinstance(part, str):
            say(part)
        elif part.rows:
            say(part.title, "bold")
            if len(part.rows) > _MOST_FOLDED:
                say(_plain(part))
            else:
                _console().print(_grid(part))


def _plain(table: Table) -> str:
    rows = [table.headings, *table.rows] if table.headings else table.rows
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _grid(table: Table) -> "Grid":
    from rich.table import Table as Grid

    grid = Grid(*table.headings, box=None, show_header=bool(table.headings), padding=(0, 0, 0, 2))
    for row in table.rows:
        grid.add_row(*row)
    for column in grid.columns:
        column.overflow = "fold"
    return grid


@contextmanager
def progress_bar(name: str) -> Iterator[Callable[[float, float], None]]:
    """A function of the simulated time and the duration. The bar shows only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda now, end: None
        return
    from rich import progress

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
    )
    with progress.Progress(*columns, console=_console(stderr=True), transient=True) as bar:
        task = bar.add_task(f"{name}: preparing", total=None)
        yield lambda now, end: bar.update(task, description=name, completed=now, total=end)
