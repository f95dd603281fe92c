"""What the command line shows. Users' text is never read as markup."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn
from rich.table import Table as Grid

from ..results.table import Content, Table


def _console(stderr: bool = False) -> Console:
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
            _console().print(_grid(part))


def _grid(table: Table) -> Grid:
    grid = Grid(*table.headings, box=None, show_header=bool(table.headings), padding=(0, 0, 0, 2))
    for row in table.rows:
        grid.add_row(*row)
    for column in grid.columns:
        column.overflow = "fold"
    return grid


@contextmanager
def progress_bar(name: str) -> Iterator[Callable[[float, float], None]]:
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
