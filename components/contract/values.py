"""A component's values, which remember the use that was made of them."""

from collections.abc import Mapping
from typing import Any


class Values(dict[str, Any]):
    """Values by name. Looking one up notes it in `read`; going over them all does not."""

    def __init__(self) -> None:
        self.read: set[str] = set()
        self.traced = False
        """Whether the component's equations went into a model."""

    def __getitem__(self, name: str) -> Any:
        self.read.add(name)
        return super().__getitem__(name)

    def get(self, name: str, default: Any = None) -> Any:
        self.read.add(name)
        return super().get(name, default)

    def note_trace(self, read: frozenset[str]) -> None:
        """Note that the equations were traced, and read these names."""
        self.read |= read
        self.traced = True


class Numbers:
    """Values as attributes. Each is noted in `read` when it is first asked for."""

    def __init__(self, values: Mapping[str, Any], read: set[str]) -> None:
        self._values, self._read = values, read

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._values:
            raise AttributeError(name)
        self._read.add(name)
        setattr(self, name, self._values[name])
        return self._values[name]
