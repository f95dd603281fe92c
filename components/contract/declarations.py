"""The things that a component declares as class attributes."""

import operator
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

import numpy as np

from .errors import InputError, suggest
from .maths import Array
from .units import show

REQUIRED: Any = ...


class Declaration:
    """Base of all declarations. On an instance, a setting reads as its Python value."""

    doc: str
    unit: str
    """Of one that stands for numbers."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, instance: Any, owner: type) -> Any:
        return self if instance is None else instance.values[self.name]

    def __set__(self, instance: Any, value: Any) -> None:
        instance.values[self.name] = value


class Setting(Declaration):
    """Something that the user gives. A default of None leaves it to `Component.prepare`."""

    default: object
    basis: str = ""

    def checked(self, value: object) -> Any:
        raise NotImplementedError


@dataclass(eq=False)
class Bounded:
    unit: str
    doc: str = ""
    _: KW_ONLY
    above: float | None = None
    at_least: float | None = None
    below: float | None = None
    at_most: float | None = None

    def check_range(self, values: Array | float) -> None:
        values = np.ravel(values)
        if not np.isfinite(values).all():
            raise InputError("holds a value that is not a finite number", "give finite values")
        for bound, holds, words in (
            (self.above, operator.gt, "above"),
            (self.at_least, operator.ge, "at least"),
            (self.below, operator.lt, "below"),
            (self.at_most, operator.le, "at most"),
        ):
            if bound is not None and not (legal := holds(values, bound)).all():
                found, limit = values[~legal][0], show(bound, self.unit)
                raise InputError(
                    f"must be {words} {limit}, but is {show(found, self.unit)}",
                    f"give a value {words} {limit}",
                )


@dataclass(eq=False, kw_only=True)
class Parameter(Bounded, Setting):
    """A run-time number or matrix, where a `shape` of −1 allows any number of rows.

    `basis` says where the default comes from.
    """

    default: object = REQUIRED
    shape: tuple[int, ...] = ()
    basis: str = ""

    def checked(self, value: object) -> Any:
        try:
            array = np.asarray(value, dtype=float)
        except ValueError:
            fits = False
        else:
            any_rows = self.shape[:1] == (-1,)
            array = array.reshape(0, *self.shape[1:]) if any_rows and not array.size else array
            fits = array.shape == ((*array.shape[:1], *self.shape[1:]) if any_rows else self.shape)
        if not fits:
            rows = " rows of ".join(map(str, self.shape)).removeprefix("-1 ")
            raise InputError("has the wrong size", f"give {rows or 'one'} numbers")
        self.check_range(array)
        return array if self.shape else float(array)


@dataclass(eq=False, kw_only=True)
class Curve(Bounded, Setting):
    """Points {x: y}, joined by straight lines. Their number is structure; their values are not."""

    over: str = "1"
    default: object = REQUIRED
    basis: str = ""

    def checked(self, value: object) -> Any:
        points = np.array(sorted(value.items()) if isinstance(value, dict) else value, dtype=float)
        if len(points) < 2 or np.any(np.diff(points[:, 0]) <= 0):
            raise InputError("needs two or more distinct points", "give one value for each point")
        self.check_range(points[:, 1])
        return points


@dataclass(eq=False)
class Choice(Setting):
    """One of some words."""

    options: tuple[str, ...]
    doc: str = ""
    default: object = REQUIRED

    def checked(self, value: object) -> Any:
        if value not in self.options:
            raise InputError(f"unknown choice {value!r}", suggest(value, self.options))
        return value


@dataclass(eq=False)
class Count(Setting):
    """A whole number, known when the component is made."""

    doc: str = ""
    default: object = REQUIRED
    at_least: int = 0

    def checked(self, value: object) -> Any:
        if isinstance(value, bool) or not isinstance(value, int) or value < self.at_least:
            raise InputError(
                f"{value!r} is not a whole number of at least {self.at_least}",
                f"write a plain whole number, like {self.at_least + 2}",
            )
        return value


@dataclass(eq=False)
class Flag(Setting):
    """True or false, known when the component is made."""

    doc: str = ""
    default: object = REQUIRED

    def checked(self, value: object) -> Any:
        if not isinstance(value, bool):
            raise InputError(f"{value!r} is neither true nor false", "write true or false")
        return value


@dataclass(eq=False)
class Group(Setting):
    """Named members, each with the settings of the class `member`."""

    member: Any
    doc: str = ""
    default: object = REQUIRED

    def checked(self, value: Any) -> Any:
        members = {}
        for name, settings in value.items():
            try:
                members[name] = self.member(**settings)
            except InputError as error:
                raise error.under(name) from None
        if not members:
            raise InputError("is empty", "give one or more members")
        return members


@dataclass(eq=False)
class Subsection(Setting):
    """The settings of one `member`, which may be left out. A word alone is its `short`, if any."""

    member: Any
    doc: str = ""
    _: KW_ONLY
    short: str = ""
    default: object = None
    basis: str = ""

    def checked(self, value: Any) -> Any:
        return value if isinstance(value, self.member) else self.member(**value)


@dataclass(eq=False)
class Derived(Declaration):
    """A run-time number, vector or matrix that `Component.prepare` works out."""

    unit: str
    doc: str = ""


@dataclass(eq=False)
class Table(Declaration):
    """Run-time data of any size (see `tables`), which `Component.prepare` makes."""

    doc: str = ""


@dataclass(eq=False, kw_only=True)
class Input(Bounded, Declaration):
    """A signal from a wire, a series or the scenario.

    A `summed` input adds any number of wires. A `circular` one is an angle that a series
    interpolates the short way round. A `switch` is true or false, read as 1 or 0. A
    `momentary` switch is a push button: it springs back to false after the event that sets it.
    A switch with `words` also takes the first for false, and the second for true.
    """

    default: float | None = None
    summed: bool = False
    circular: bool = False
    switch: bool = False
    momentary: bool = False
    words: tuple[str, ...] = ()


@dataclass(eq=False)
class Signal(Declaration):
    """Something that can be recorded and wired to an input."""

    unit: str
    doc: str = ""


class Output(Signal):
    """An algebraic result of the equations."""


@dataclass(eq=False, kw_only=True)
class State(Signal):
    """A continuous state.

    `scale`, its typical size for error control, and `initial` are numbers or names of parameters.
    At a start in balance a `solved` state is steady, or meets the condition in `v.balance`, and a
    `fixed` one keeps its initial value.
    """

    scale: float | str = 1.0
    initial: float | str = 0.0
    start: Literal["solved", "fixed"] = "solved"
    guess: float | None = None
    """Where the search for balance begins, if not at `initial`."""
    at_limit: tuple[str, str] = ("would have to pass its limit", "lower the load")
    """The cause and the remedy, if its condition can be met only beyond a limit."""


@dataclass(eq=False, kw_only=True)
class Discrete(Signal):
    """A state that only events change. With a `size` it is a private vector, not a signal."""

    initial: float | list[float] = 0.0
    size: int = 0


class Accumulated(Signal):
    """The integral of a rate from zero. No equation may read it, so it stays outside the LU."""


@dataclass(eq=False)
class Peak(Declaration):
    """The largest (or `least`) value of an expression over the run, between recorded rows too."""

    unit: str
    doc: str = ""
    least: bool = False
