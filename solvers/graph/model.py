"""An assembled model: one graph for the whole system, and the numbers that it starts from."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, Literal, TypeVar

import casadi
import numpy as np
from numpy.typing import NDArray

from ...components.contract.events import Trigger
from ...components.contract.maths import Array as Array
from ...components.contract.maths import Value
from .system import Name, System

_LONG_ROW = 32
_EMPTY = casadi.SX(0, 1)
Kept = TypeVar("Kept")


@dataclass
class Reset:
    """New `values` for the `targets`, which index the states followed by the held values."""

    targets: list[int]
    values: Value
    done: Value


@dataclass
class ModelEvent:
    owner: str
    trigger: Trigger
    argument: Value
    message: str
    resets: list[Reset]


@dataclass
class Total:
    """A quadrature: an accumulated signal, or a term of an energy account.

    A `watch` is the time out of range, and `touched` the energy that the component took in
    meanwhile.
    """

    owner: str
    kind: Literal["signal", "flow", "boundary", "supplied", "lost", "watch", "touched"]
    name: str
    rate: Value


@dataclass
class Model:
    """Expressions of `time`, `states`, `held` values and `fetched` table entries.

    Held values are parameters, discrete states and unwired inputs. Flows count into a component.
    Only the `torn_` ones and `hub_values` also contain the `hubs` (see `hubs.py`).
    """

    system: System
    time: Value
    states: Value
    held: Value
    fetched: Value
    fetch_indices: Value
    """Where each fetch reads in `data`. An index depends only on earlier fetches."""
    fetch_sizes: list[int]
    fetch_needs: list[list[int]]
    """For each fetch, the earlier ones on which its index depends."""

    state_names: list[Name]
    state_scales: Array
    solved: NDArray[np.bool_]
    slots: dict[Name, int]
    """The place of each state and held value in `start`."""
    start: Array
    data: Array

    rates: Value
    torn_balance: Value
    """What is zero at a start in balance: each state's rate, or its condition."""
    hubs: Value
    hub_values: Value
    torn_rates: Value
    closed_hubs: Value
    signals: dict[Name, Value]
    totals: list[Total]
    peaks: dict[Name, Value]
    """Each is maximised; a least value is negated."""
    stored: dict[str, Value]
    events: list[ModelEvent]
    read: dict[str, list[str]]
    """By component, the names that its equations read."""
    stored_as: str = ""
    """The digest of its graph and its names, if it came from the cache."""
    _kept: dict[str, Any] = field(default_factory=dict)

    def kept(self, name: str, make: Callable[[], Kept]) -> Kept:
        """What follows from the graph alone is made once, for all the models that share it."""
        if name not in self._kept:
            self._kept[name] = make()
        return self._kept[name]  # type: ignore[no-any-return]

    @property
    def size(self) -> int:
        return len(self.state_names)

    def note_readings(self) -> None:
        """Tell each component which of its values the equations read."""
        for owner, names in self.read.items():
            self.system.components[owner].values.note_trace(frozenset(names))

    def spans(self) -> dict[Name, range]:
        """The slots of each state and held value."""
        edges = pairwise([*self.slots.values(), len(self.start)])
        return {name: range(*edge) for name, edge in zip(self.slots, edges, strict=True)}

    def slopes(
        self, states: Sequence[int], of_balance: bool = False
    ) -> tuple[Value, list[tuple[int, int]]]:
        """The Jacobian of some states' torn rates, or torn balance, and of the hub values.

        It is by those states and the hubs. Returns its entries, which still hold the hubs, and
        their places.
        """
        entries, places = self.jacobian()
        size, hubs = self.size, range(self.hubs.numel())
        rows = [*(of_balance * size + k for k in states), *(2 * size + k for k in hubs)]
        row_of = {row: k for k, row in enumerate(rows)}
        column_of = {by: k for k, by in enumerate([*states, *(size + k for k in hubs)])}
        chosen = {
            k: (row_of[row], column_of[by])
            for k, (row, by) in enumerate(places)
            if row in row_of and by in column_of
        }
        return entries[list(chosen), 0] if chosen else column([]), list(chosen.values())

    def jacobian(self) -> tuple[Value, list[tuple[int, int]]]:
        """The entries and places of that of the torn rates, the torn balance and the hub values."""
        return self.kept("jacobian", self._jacobian)

    def _jacobian(self) -> tuple[Value, list[tuple[int, int]]]:
        """Long rows suit reverse mode, and the rest forward mode. Taken together, the time would
        grow as the square of the ship's size.
        """
        rows = column([self.torn_rates, self.torn_balance, self.hub_values])
        unknowns = casadi.vertcat(self.states, self.hubs)
        lengths = np.diff(casadi.jacobian_sparsity(rows, unknowns).T.colind())
        groups = [np.flatnonzero(k).tolist() for k in (lengths <= _LONG_ROW, lengths > _LONG_ROW)]
        stacked = casadi.vertcat(*(casadi.jacobian(rows[group, 0], unknowns) for group in groups))
        jacobian = stacked[np.argsort(groups[0] + groups[1]).tolist(), :]
        places = list(zip(*jacobian.sparsity().get_triplet(), strict=True))
        return dense(jacobian.nz[:]) if places else column([]), places

    def closed(self, torn: Value) -> Value:
        """With their values in the place of the hubs."""
        return casadi.substitute(torn, self.hubs, self.closed_hubs)


def column(values: Iterable[Value]) -> Value:
    """A dense column from any number of expressions."""
    parts = list(values)
    alone = len(parts) == 1 and type(parts[0]) is casadi.SX and parts[0].size2() == 1
    return dense(parts[0] if alone else casadi.vertcat(_EMPTY, *parts))


def dense(value: Value) -> Value:
    """With its zeros written out. To ask first is twenty times as quick as to convert."""
    return value if value.is_dense() else casadi.densify(value)
