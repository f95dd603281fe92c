"""What any result says of itself: what went wrong, what it left aside, and its assumptions."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..scenarios.reading.tables.record import UnusedData
from .voyage_tables import Table

_MOST_NAMES = 8


def went_wrong_table(summary: Mapping[str, Any]) -> Table:
    return "What went wrong", [[text] for text in summary.get("went_wrong", [])], []


def basis_tables(summary: Mapping[str, Any]) -> Iterator[Table]:
    """`summary` is that of any command."""
    files = [[str(UnusedData.of(stored))] for stored in summary.get("unused_data", [])]
    yield "Given, but not used", _unused_rows(summary.get("unused", [])) + files, []
    for key in ("notices", "approximations"):
        yield key.capitalize(), [[text] for text in summary.get(key, [])], []
    assumed = summary.get("assumed", {})
    yield "Assumed defaults", [[kind, ", ".join(texts)] for kind, texts in assumed.items()], []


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
