"""What a result rests on, and what it leaves aside: the assumptions, and the unused input."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ...components.contract import Curve, Parameter
from ...components.contract.units import show
from .tables.record import UnusedData, notices_of, unused_data
from .usage import Part, Usage


@dataclass
class Basis:
    approximations: list[str]
    """What was estimated for want of data, each said once with the parts that it concerns."""
    assumed: dict[str, list[str]]
    """By type of component, the defaults that were used and have no source."""
    unused: list[str]
    """The dotted keys that were given and play no part."""
    unused_data: list[UnusedData]
    """By data file, the columns, sheets and other parts that play none."""

    @classmethod
    def of(cls, usage: Usage) -> "Basis":
        """Call it once the work is done, since any reading until then counts as a use."""
        unused = [".".join(map(str, key)) for key in usage.unused()]
        estimated = approximations(usage.parts) + notices_of(usage.tables)
        return cls(estimated, assumed_defaults(usage.parts), unused, unused_data(usage.tables))

    @classmethod
    def joined(cls, bases: Sequence["Basis"]) -> "Basis":
        """Of many runs: all that any of them assumes, and the keys that none of them uses."""
        assumed: dict[str, dict[str, None]] = defaultdict(dict)
        for basis in bases:
            for kind, texts in basis.assumed.items():
                assumed[kind] |= dict.fromkeys(texts)
        files: dict[str, UnusedData] = {}
        for data in (data for basis in bases for data in basis.unused_data):
            files[data.file] = data.shared_with(files.get(data.file, data))
        unused = bases[0].unused if bases else []
        return cls(
            list(dict.fromkeys(text for basis in bases for text in basis.approximations)),
            {kind: list(texts) for kind, texts in assumed.items()},
            [key for key in unused if all(key in basis.unused for basis in bases)],
            list(filter(None, files.values())),
        )

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def approximations(parts: Iterable[Part]) -> list[str]:
    owners: dict[str, dict[str, None]] = defaultdict(dict)
    for part in parts:
        for text in part.component.approximations if part.takes_part else ():
            owners[text][part.name] = None
    return [f"{', '.join(names)}: {text}" for text, names in owners.items()]


def assumed_defaults(parts: Iterable[Part]) -> dict[str, list[str]]:
    found: dict[str, dict[str, None]] = defaultdict(dict)
    for part in parts:
        for text in _assumed(part):
            found[part.component.type_name][text] = None
    return {kind: list(texts) for kind, texts in found.items()}


def _assumed(part: Part) -> Iterator[str]:
    component = part.component
    values = dict(component.values)
    for name, setting in component.settings().items():
        unsure = setting.basis.startswith(("assumed", "unconfirmed"))
        if not unsure or name in component.given or values[name] is None or not part.uses(name):
            continue
        if isinstance(setting, Curve):
            points = (
                f"{show(y, setting.unit)} at {show(x, setting.over)}" for x, y in values[name]
            )
            yield f"{name} {' and '.join(points)}"
        elif isinstance(setting, Parameter) and not np.ndim(values[name]):
            yield f"{name} {show(values[name], setting.unit, name)}"
        else:
            yield name
