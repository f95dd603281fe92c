"""Time histories as data, which the Matplotlib page and the HTML report each draw."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ...components.contract.units import convert
from ...results.overlays import shown_unit
from ...results.result import Result
from .style import display_unit

Lines = dict[str, np.ndarray]
"""By their labels."""
_FLAT = 1e-4


class History(NamedTuple):
    """One panel. Its `lines` are in the unit `si`, and are shown in `unit`."""

    title: str
    lines: Mapping[str, np.ndarray]
    si: str
    unit: str
    logged: Mapping[str, tuple[np.ndarray, np.ndarray]] = {}
    """What a log has of it, by label: its own times, and its values."""


def is_flat(history: History) -> bool:
    """Whether each of its lines stays at one value, so that a chart would tell no more."""

    def stays(values: np.ndarray) -> bool:
        shown = convert(np.asarray(values), history.si, history.unit)
        return len(shown) > 1 and bool(np.ptp(shown) <= _FLAT * max(np.abs(shown).max(), 1))

    return not history.logged and all(map(stays, history.lines.values()))


class Panels(list[History]):
    """Collects the panels of a page from the parts of a ship."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result

    def named(self, names: Mapping[str, str]) -> Lines:
        """The signals that were recorded, of those named, under the same labels."""
        return {label: self.result[name] for label, name in names.items() if name in self.result}

    def of(self, part: str, *roles: str) -> Lines:
        """That signal of each unit with one of these roles, if it was recorded."""
        units = self.result.roles.items()
        return self.named({name: f"{name}.{part}" for name, role in units if role in roles})

    def add(self, title: str, lines: Mapping[str, np.ndarray], si: str, unit: str) -> None:
        """Time histories, if there are any."""
        if lines:
            self.append(History(title, lines, si, unit))


def log_histories(result: Result, names: Container[str] | None = None) -> list[History]:
    """Ours over each measured quantity, and each order that was not followed; or those named."""
    found = []
    for name, x in result.log.items():
        wanted = (
            not (x.given and x.followed) if names is None else all(k in names for k in x.signals)
        )
        if wanted:
            parts = {"log": x.kept, "log, not counted": ~x.kept}
            logged = {
                k: (x.time, np.where(on, x.logged, np.nan)) for k, on in parts.items() if on.any()
            }
            ours = {"keelsim": np.sum([result[signal] for signal in x.signals], axis=0)}
            unit = shown_unit(name, x.unit)
            found.append(History(f"{name}, against the log", ours, x.unit, unit, logged))
    return found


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
