"""Following an SSP system's connections and bindings to each variable of its FMUs."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np

from ...components.contract import InputError
from ...components.contract.units import UNSTATED, conversion, is_known
from .description import Variable
from .element import Element
from .ssp_bindings import Bound, Value
from .ssp_transformations import Linear, Step, Table, as_line, as_table, stated_steps, transformed
from .systems import Link, Member, Reader
from .units import as_difference
from .values import Values

Connector = tuple[str, str]
"""The dotted name of a component or a system, and the name of one of its connectors."""
Index = tuple[int, ...]
"""Of an array's element, or of its row, counted from zero."""
Hops = tuple[tuple[Element | None, Connector], ...]
"""The connectors on a way, each with the connection or mapping that leads to it, if any."""


@dataclass(frozen=True)
class Feed:
    """A connection, in the direction of its flow."""

    start: Connector
    start_index: Index
    end_index: Index
    element: Element


@dataclass(frozen=True)
class _Route:
    """The way by which one number reaches a variable."""

    origin: Connector
    index: Index
    hops: Hops
    """Each connection or mapping entry, with the connector that it leads to."""
    whole: int
    """How many of the last dimensions are joined whole all the way."""


class Routes:
    def __init__(self, reader: Reader) -> None:
        self._reader, self._members = reader, reader.system.members
        self.units: dict[Connector, str] = {}
        """Of the systems' connectors."""
        self.bound: dict[Connector, Bound] = {}
        self._feeds: dict[Connector, list[Feed]] = defaultdict(list)
        self._values: dict[Connector, Value] = {}

    def add_feed(self, end: Connector, feed: Feed) -> None:
        for other in self._feeds[end]:
            if all(a == b for a, b in zip(other.end_index, feed.end_index, strict=False)):
                cause = f"{'.'.join(end)} is fed twice"
                raise self._reader.refusal(feed.element, cause, "remove one connection")
        self._feeds[end].append(feed)

    def resolve(self) -> None:
        """Give the members their parameters and links; first those that set the arrays' sizes."""
        ends = [end for end in self.bound | self._feeds if end[0] in self._members]
        for end in sorted(ends, key=lambda end: not self._is_structural(end)):
            overruled = any(
                not feed.end_index and self._routes(end, feed) for feed in self._feeds[end]
            )
            if end in self.bound and not (overruled and self._variable(end).causality != "input"):
                self._bind(end)
            for feed in self._feeds[end]:
                for name, route in self._routes(end, feed):
                    with self._at(feed.element):
                        self._follow(route, end, name)

    def _is_structural(self, connector: Connector) -> bool:
        variable = self._members[connector[0]].description.variables.get(connector[1])
        return bool(variable and variable.structural)

    def _variable(self, connector: Connector) -> Variable:
        return self._members[connector[0]].variable(connector[1])

    def _shape(self, connector: Connector) -> Index:
        """Of a variable, or of an element that is named as one."""
        variable = self._variable(connector)
        return self._members[connector[0]].shape(variable) if variable.name == connector[1] else ()

    def _bind(self, end: Connector) -> None:
        bound = self.bound[end]
        with self._at(bound.parameter):
            value, shape = self._value(end), self._shape(end)
            if value.shape not in ((), shape) or len(value.elements) not in (1, prod(shape)):
                raise _misfit(end, shape, value.shape or (len(value.elements),))
            found = self._converted(value, value.elements, ((bound.entry, end),))
        self._members[end[0]].parameters[end[1]] = found if len(found) > 1 else found[0]

    def _routes(self, end: Connector, feed: Feed) -> list[tuple[str, _Route]]:
        """For each element that the connection feeds, back to an FMU or to the outermost value."""
        with self._at(feed.element):
            shape, count, routes = self._shape(end), len(feed.end_index), []
            _check_index(end, feed.end_index, shape, partial=True)
        for rest in np.ndindex(shape[count:]):
            index = (*feed.end_index, *rest)
            route, found = _Route(end, index, (), len(index)), None
            while step := self._back(route):
                route = step
                if route.origin[0] in self._members or route.origin in self.bound:
                    found = route
            if found:
                routes.append((_element(end[1], index), found))
        return routes

    def _back(self, route: _Route) -> _Route | None:
        here, index = route.origin, route.index
        if route.hops and here[0] in self._members:
            return None
        for feed in self._feeds.get(here, ()):
            if len(feed.end_index) > len(index):
                cause = f"{'.'.join(here)} is fed by indices, but passed on as a single value"
                raise self._reader.refusal(feed.element, cause, "give indices at both connections")
            if index[: len(feed.end_index)] == feed.end_index:
                if (feed.element, here) in route.hops:
                    cause = "the connections run in a circle"
                    raise self._reader.refusal(feed.element, cause, "remove one")
                rest = index[len(feed.end_index) :]
                hops = (feed.element, here), *route.hops
                return _Route(
                    feed.start, feed.start_index + rest, hops, min(route.whole, len(rest))
                )
        return None

    def _follow(self, route: _Route, end: Connector, name: str) -> None:
        origin, member, wanted = route.origin, self._members[end[0]], self._shape(end)
        if origin[0] in self._members:
            shape = self._shape(origin)
        else:
            value = self._value(origin)
            flat = len(route.index) != 1 and len(value.elements) == prod(wanted)
            shape = value.shape or (wanted if flat else (len(value.elements),))
        if route.whole and shape[-route.whole :] != wanted[-route.whole :]:
            raise _misfit(end, wanted, shape)
        _check_index(origin, route.index, shape)
        position = int(np.ravel_multi_index(route.index, shape)) if shape else 0
        hops = route.hops
        if origin[0] not in self._members:
            hops = (self.bound[origin].entry, origin), *hops
        elif self._is_structural(end):
            value = self._constant(origin)
        else:
            self._link(route, member, name)
            return
        (member.parameters[name],) = self._converted(value, [value.elements[position]], hops)

    def _link(self, route: _Route, member: Member, name: str) -> None:
        source, target = self._variable(route.origin), member.variable(name)
        start = self._members[route.origin[0]], _element(route.origin[1], route.index)
        last = route.hops[-1][0]
        link = Link([start], (member, name), 0 if last is None else last.sourceline)
        self._reader.check_signals(link)
        relative = source.relative or target.relative
        steps, plain = self._steps(self._unit(route.origin), route.hops, relative)
        if any(isinstance(step, Table) for step in steps):
            link.factor, link.table = 1.0, as_table(steps, source, target)
        elif not plain or (len(route.hops) > 1 and as_line(steps) != Linear()):
            link.factor, link.offset = as_line(steps).factor, as_line(steps).offset
        self._reader.system.links.append(link)

    def _constant(self, connector: Connector) -> Value:
        """A size is set before any FMU runs, so it must stand in the description."""
        variable = self._variable(connector)
        if variable.variability != "constant":
            cause = f"{'.'.join(connector)} is no constant, so cannot set a structural parameter"
            raise InputError(cause, "bind a value to the parameter")
        numbers = Values({variable.name: variable}, {}).of(variable)
        return Value(numbers, (), self._unit(connector), {})

    def _value(self, connector: Connector) -> Value:
        if connector not in self._values:
            self._values[connector] = self.bound[connector].value(self._reader)
        return self._values[connector]

    def _converted(self, value: Value, elements: list[Element], hops: Hops) -> list[Any]:
        end = hops[-1][1]
        target = self._variable(end)
        steps, plain = self._steps(value.unit, hops, target.relative)
        if plain and value.unit != UNSTATED == self._unit(end):
            self._note_unconverted(value.unit, end)
        return [transformed(element, steps, value.items or target.items) for element in elements]

    def _unit(self, connector: Connector) -> str:
        member = self._members.get(connector[0])
        return member.unit(connector[1]) if member else self.units.get(connector, UNSTATED)

    def _steps(self, unit: str, hops: Hops, relative: bool) -> tuple[list[Step], bool]:
        """At each hop the units' conversion, and then its own; and whether none has its own."""
        steps, plain, reader = list[Step](), True, self._reader
        for element, connector in hops:
            own = [] if element is None else stated_steps(reader, element)
            suppressed = element is not None and reader.flag(element, "suppressUnitConversion")
            plain &= not (own or suppressed)
            wanted = self._unit(connector)
            if not suppressed and UNSTATED not in (unit, wanted) and unit != wanted:
                steps += self._conversion(unit, connector, relative)
            steps += own
            unit = unit if wanted == UNSTATED and not suppressed else wanted
        return steps, plain

    def _conversion(self, unit: str, connector: Connector, relative: bool) -> list[Step]:
        units = unit, self._unit(connector)
        if not all(map(is_known, units)):
            self._note_unconverted(unit, connector)
            return []
        try:
            line = Linear(*conversion(*(map(as_difference, units) if relative else units)))
        except InputError:
            cause = f"this joins a value in {units[0]} to one in {units[1]}"
            raise InputError(
                cause, 'mend the units, or add suppressUnitConversion="true"'
            ) from None
        return [] if line == Linear() else [line]

    def _note_unconverted(self, unit: str, connector: Connector) -> None:
        theirs = self._unit(connector)
        which = "states no unit" if theirs == UNSTATED else f"is in {theirs}"
        notice = f"a value in {unit} goes unconverted to {'.'.join(connector)}, which {which}"
        if notice not in self._reader.system.notices:
            self._reader.system.notices.append(notice)

    @contextmanager
    def _at(self, element: Element) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if (problem := error.problems[0]).place:
                raise
            raise self._reader.refusal(element, problem.cause, problem.remedy) from None


def _element(name: str, index: Index) -> str:
    return name + (f"[{','.join(str(k + 1) for k in index)}]" if index else "")


def _size(shape: Index) -> str:
    return f"{' by '.join(map(str, shape))} values" if shape else "one value"


def _check_index(connector: Connector, index: Index, shape: Index, partial: bool = False) -> None:
    sizes = shape[: len(index)] if partial else shape
    if len(index) != len(sizes) or any(k >= size for k, size in zip(index, sizes, strict=True)):
        asked = f"the indices {' '.join(map(str, index))}" if index else "a single value"
        raise InputError(
            f"{'.'.join(connector)} has {_size(shape)}, which does not fit {asked}",
            "join connectors of one size, or give startIndices and endIndices, counted from 0",
        )


def _misfit(end: Connector, wanted: Index, shape: Index) -> InputError:
    cause = f"{'.'.join(end)} takes {_size(wanted)}, but is given {_size(shape)}"
    return InputError(cause, "make the sizes agree")
