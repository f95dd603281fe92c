"""The `v` of `equations`: it hands out symbols, and collects what the equations say."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import casadi
import numpy as np

from .declarations import (
    Accumulated,
    Curve,
    Declaration,
    Output,
    Peak,
    State,
    Table,
)
from .events import Action, Event, Trigger
from .maths import Value, elements, negate
from .ports import Port
from .quick_operators import as_symbol
from .tables import Polyline, Rows, Spline


@dataclass
class Account:
    """Power that enters and leaves by name, power lost, and energy stored."""

    into: Mapping[str, Value]
    out: Mapping[str, Value]
    lost: Value
    stored: Value


@dataclass
class Trace:
    """One component's equations as expressions of its own symbols."""

    time: Value
    symbols: dict[str, Value] = field(default_factory=dict)
    held: dict[str, Any] = field(default_factory=dict)
    """The starting values of parameters and discrete states."""
    tables: dict[str, Rows | Spline] = field(default_factory=dict)
    fetches: list[tuple[Value, Value]] = field(default_factory=list)
    """An index into the run's data, and the symbols of what is read there."""
    outputs: dict[str, Value] = field(default_factory=dict)
    rates: dict[str, Value] = field(default_factory=dict)
    conditions: dict[str, Value] = field(default_factory=dict)
    events: list[Event] = field(default_factory=list)
    watches: dict[str, Value] = field(default_factory=dict)
    read: set[str] = field(default_factory=set)
    """The names that the equations asked for."""
    account: Account | None = None

    def hold(self, name: str, value: Any) -> Value:
        array = np.asarray(value, dtype=float)
        self.held[name] = array
        self.symbols[name] = casadi.SX.sym("h", *array.shape)
        return self.symbols[name]


class _Names:
    """Attribute access, as in `v.rate.speed` and `v.bus.voltage`."""

    def __init__(self, read: Callable[[str], Value], write: Callable[[str, Value], None]) -> None:
        vars(self).update(_read=read, _write=write)

    def __getattr__(self, name: str) -> Any:
        return self._read(name)

    def __setattr__(self, name: str, value: Value) -> None:
        self._write(name, value)

    __getitem__ = __getattr__
    __setitem__ = __setattr__


class Variables(_Names):
    """Reads any declared name; sets outputs, `rate.state` and `balance.state`."""

    def __init__(self, owner: str, declarations: Mapping[str, Declaration], trace: Trace) -> None:
        super().__init__(self._value, self._set_output)
        vars(self).update(
            _owner=owner,
            _declarations=declarations,
            _trace=trace,
            time=trace.time,
            rate=self._collector(trace.rates, (State, Accumulated)),
            balance=self._collector(trace.conditions, (State,)),
        )

    def when(self, condition: Value, message: str = "", /, **resets: Value) -> Event:
        """Reset states as soon as `condition` holds. The resets must make it false."""
        return self._add(Trigger.GUARD, condition, message, resets)

    def at(self, time: Value, message: str = "", /, **resets: Value) -> Event:
        """Reset states at `time`, a function of held values. The resets must move it on."""
        return self._add(Trigger.TIMER, time, message, resets)

    def every(self, period: Value, /, **resets: Value) -> Event:
        """Be a sampled controller: reset states at 0, `period`, 2 `period`, and so on."""
        counter = f"samples {len(self._trace.events)}"
        count = self._trace.hold(counter, 0)
        return self._add(Trigger.SAMPLE, count * period, "", {**resets, counter: count + 1})

    def at_balance(self, **resets: Value) -> Event:
        """At a start in balance, reset states again and again until nothing changes."""
        return self._add(Trigger.BALANCE, 0, "", resets)

    def finish(self, condition: Value, message: str = "", /, **resets: Value) -> Event:
        """As `when`; and the run then ends at that instant, complete."""
        return self._add(Trigger.FINISH, condition, message, resets)

    def require(self, condition: Value, message: str) -> None:
        """End the run as failed, with `message`, if `condition` ever stops holding."""
        self._trace.events.append(Event(Trigger.FAILURE, negate(condition), message))

    def watch(self, outside: Value, message: str) -> None:
        """Report once, with `message`, that the model was outside its range.

        With an `Alarm` for its message, it reports that a demand was not met.
        """
        self._trace.watches[message] = outside

    def account(
        self,
        into: Mapping[str, Value] | None = None,
        out: Mapping[str, Value] | None = None,
        lost: Value = 0,
        stored: Value = 0,
    ) -> None:
        """State the energy account, each term from its own physics.

        A flow is named after the input or port that carries it. Any other name, such as "fuel",
        is an exchange with the world outside the system.
        """
        self._trace.account = Account(into or {}, out or {}, lost, stored)

    def _add(self, trigger: Trigger, argument: Value, message: str, resets: Any) -> Event:
        event = Event(trigger, argument, message, [Action(resets)] if resets else [])
        self._trace.events.append(event)
        return event

    def _value(self, name: str) -> Any:
        trace, declaration = self._trace, self._declarations.get(name)
        if isinstance(declaration, Port):
            return _Names(
                lambda part: self._value(f"{name}.{part}"),
                lambda part, value: self._set_output(f"{name}.{part}", value),
            )
        if name in trace.outputs:
            return trace.outputs[name]
        if name not in trace.symbols:
            raise AttributeError(f"{self._owner} has no value '{name}' to read")
        symbol = trace.symbols[name]
        trace.read.add(name)
        if isinstance(declaration, Curve):
            return Polyline(elements(symbol[:, 0]), elements(symbol[:, 1]))
        if isinstance(declaration, Table):
            offset, *header = elements(symbol)

            def fetch(index: Value, count: int) -> list[Value]:
                trace.fetches.append((offset + index, casadi.SX.sym("f", count)))
                return elements(trace.fetches[-1][1])

            return lambda *where: trace.tables[name].read(header, fetch, *where)
        return symbol

    def _set_output(self, name: str, value: Value) -> None:
        self._collector(self._trace.outputs, (Output, Peak))[name] = value

    def _collector(self, into: dict[str, Value], kinds: tuple[type, ...]) -> _Names:
        def write(name: str, value: Value) -> None:
            if not isinstance(self._declarations.get(name), kinds):
                wanted = " or ".join(kind.__name__ for kind in kinds)
                raise AttributeError(f"{self._owner}.{name} is no {wanted}")
            into[name] = as_symbol(value)

        return _Names(into.__getitem__, write)
