"""What any result says of itself: what went wrong, what it left aside, and its assumptions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ..scenarios.reading.basis import Basis
from .table import Table

_MOST_NAMES = 8


def listed(title: str, texts: Iterable[str]) -> Table:
    """Return a table of one sentence a row."""
    return Table(title, ([text] for text in texts))


def went_wrong_table(texts: Iterable[str]) -> Table:
    return listed("What went wrong", texts)


def basis_tables(basis: Basis, notices: Iterable[str] = ()) -> Iterator[Table]:
    """Yield the unused input, the notices and the assumptions, which every command shows."""
    files = [[str(data)] for data in basis.unused_data]
    yield Table("Given, but not used", _unused_rows(basis.unused) + files)
    yield listed("Notices", notices)
    yield listed("Approximations", basis.approximations)
    yield Table("Assumed defaults", ([k, ", ".join(texts)] for k, texts in basis.assumed.items()))


def _unused_rows(keys: Sequence[str]) -> list[list[str]]:
    """One row for each section, or for all the like units whose same keys are unused."""
    sections: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for key in keys:
        steps = key.split(".")
        depth = min(len(steps) - 1, 3)
        sections[tuple(steps[:depth])].append(".".join(steps[depth:]))
    alike: dict[tuple[tuple[str, ...], str], list[str]] = defaultdict(list)
    for section, names in sections.items():
        alike[section[:-1], ", ".join(names)].append(section[-1] if section else "")
    return [[_row(above, units, names)] for (above, names), units in alike.items()]


def _row(above: tuple[str, ...], units: list[str], names: str) -> str:
    more = [f"and {len(units) - _MOST_NAMES} more"] if len(units) > _MOST_NAMES else []
    section = ".".join([*above, ", ".join([*units[:_MOST_NAMES], *more])])
    if not section:
        return names
    return f"{section}: {names}" if len(units) > 1 or ", " in names else f"{section}.{names}"
