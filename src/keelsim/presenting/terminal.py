"""What the command line shows. Users' text is never read as markup."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn
from rich.table import Table

from ..results.result import Result
from .basis_tables import basis_tables, went_wrong_table
from .result_tables import energy_tables, event_rows, limit_tables, plant_tables, summary_rows

_MOST_EVENTS = 40


def _console(stderr: bool = False) -> Console:
    console = Console(markup=False, highlight=False, emoji=False, stderr=stderr)
    if not console.is_terminal:
        console.width = max(console.width, 120)
    return console


def say(text: str, style: str = "") -> None:
    _console().print(text, style=style, soft_wrap=True)


def table(title: str, rows: Iterable[Sequence[str]], *headings: str) -> None:
    """Nothing is printed if there are no rows."""
    grid = Table(*headings, box=None, show_header=bool(headings), padding=(0, 0, 0, 2))
    for row in rows:
        grid.add_row(*row)
    if grid.row_count:
        for column in grid.columns:
            column.overflow = "fold"
        say(title, "bold")
        _console().print(grid)


@contextmanager
def progress_bar(name: str) -> Iterator[Any]:
    """A function of the simulated time and the duration. The bar shows only on a terminal."""
    console = _console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    with Progress(
        *columns,
        TimeRemainingColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
    ) as bar:
        task = bar.add_task(f"{name}: preparing", total=None)
        yield lambda now, end: bar.update(task, description=name, completed=now, total=end)


def show_went_wrong(summary: Mapping[str, Any]) -> None:
    title, rows, _ = went_wrong_table(summary)
    table(title, rows)


def show_basis(summary: Mapping[str, Any]) -> None:
    """Show the unused input, the notices and the assumptions, as every command does."""
    for title, rows, _ in basis_tables(summary):
        table(title, rows)


def show_result(result: Result) -> None:
    summary = result.summary
    show_went_wrong(summary)
    status = "ran to its end" if summary.get("went_wrong") and result.status == "complete" else None
    tables = [
        (f"{result.name}: {status or result.status}", summary_rows(summary), []),
        *plant_tables(summary),
        *energy_tables(summary),
        *limit_tables(summary),
    ]
    for title, rows, headings in tables:
        table(title, rows, *headings)
    table("Events", event_rows(result, _MOST_EVENTS))
    show_basis(summary)
