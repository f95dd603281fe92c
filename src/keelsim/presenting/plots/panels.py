"""Time histories as data, which the Matplotlib page and the HTML report each draw."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ...results.result import Result
from .style import display_unit


class History(NamedTuple):
    """One panel. Its `lines` are in the unit `si`, and are shown in `unit`."""

    title: str
    lines: Mapping[str, np.ndarray]
    si: str
    unit: str


class Panels(list[History]):
    """Collects the panels of a page from the parts of a ship."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result

    def of(self, part: str, *roles: str) -> dict[str, np.ndarray]:
        """That signal of each unit with one of these roles, if it was recorded."""
        names = {k: f"{k}.{part}" for k, role in self.result.roles.items() if role in roles}
        return {owner: self.result[name] for owner, name in names.items() if name in self.result}

    def add(self, title: str, lines: Mapping[str, np.ndarray], si: str, unit: str) -> None:
        """Time histories, if there are any."""
        if lines:
            self.append(History(title, lines, si, unit))


def signal_histories(result: Result, names: Iterable[str]) -> list[History]:
    """One panel for the signals that share a name and a unit."""
    groups: dict[tuple[str, str], dict[str, np.ndarray]] = defaultdict(dict)
    for name in names:
        signal = result[name]
        groups[name.partition(".")[2], signal.unit][name] = signal
    return [
        History(
            next(iter(lines)) if len(lines) == 1 else part,
            lines,
            si,
            display_unit(part, si, list(lines.values())),
        )
        for (part, si), lines in groups.items()
    ]
