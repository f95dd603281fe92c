"""Which components go into an FMU, and how a scenario is divided into several."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

from ..components.contract import InputError
from ..components.contract.errors import suggest
from ..components.contract.events import Trigger
from ..fmus.exporting.part import Whole
from ..scenarios.operations.setup import Setup


class Selection:
    """In a ship, the name of a genset or a thruster stands for all its components."""

    def __init__(self, setup: Setup, whole: Whole, without: Sequence[str]) -> None:
        self._whole = whole
        self._units: dict[str, list[str]] = {}
        for name in whole.traced:
            key = setup.keys.get(name, ())
            in_unit = key[:1] == ("ship",) and len(key) > 2 and key[2] in setup.roles
            self._units.setdefault(str(key[2]) if in_unit else name, []).append(name)
        left_out = {name for pattern in without for name in self._find(pattern, "--without")}
        self._kept = [name for name in whole.traced if name not in left_out]

    def _find(self, pattern: str, option: str) -> set[str]:
        """A name as it stands wins over its reading as a pattern."""
        known = {name: [name] for name in self._whole.traced} | self._units
        if pattern in known:
            return set(known[pattern])
        if pattern in self._whole.model.system.components:
            raise InputError(
                f"'{pattern}' is run by Python or is itself an FMU, so it is never exported",
                "name other components; what it feeds becomes their inputs",
                place=option,
            )
        found = {
            name for key, names in known.items() if fnmatchcase(key, pattern) for name in names
        }
        if not found:
            remedy = suggest(pattern, self._units | known)
            raise InputError(f"there is no component '{pattern}'", remedy, place=option)
        return found

    def members(self, patterns: Sequence[str]) -> list[str]:
        found = {name for pattern in patterns for name in self._find(pattern, "--component")}
        members = [name for name in self._kept if name in found or not patterns]
        if not members:
            raise InputError(
                "there is nothing to export",
                "leave in at least one component that is neither an FMU nor run by Python",
                place=self._whole.name,
            )
        return members

    def groups(self, patterns: Sequence[str]) -> dict[str, list[str]]:
        """An FMU for each pattern and one for the rest; with no pattern, one for each unit."""
        left = self.members(())
        groups: dict[str, list[str]] = {}

        def take(name: str, names: Sequence[str]) -> None:
            if members := [member for member in left if member in names]:
                while name in groups:
                    name += "_"
                groups[name] = members
                left[:] = [member for member in left if member not in names]

        for pattern in patterns:
            exact = pattern in self._units or pattern in self._whole.traced
            take(pattern if exact else pattern.strip("*?_") or "all", self.members([pattern]))
        if patterns:
            take("rest", left)
        take("controllers", self._chained_controllers())
        for name, names in self._units.items():
            take(name, names)
        return groups

    def _chained_controllers(self) -> list[str]:
        """Apart, each would see the last one's result a whole sample late."""
        model = self._whole.model
        alone = {name for name, names in self._units.items() if names == [name]}
        sampled = {e.owner for e in model.events if e.trigger == Trigger.SAMPLE} & alone
        pairs = (
            {target[0], source[0]}
            for target, sources in model.system.sources.items()
            for source in sources
        )
        return [name for pair in pairs if len(pair & sampled) == 2 for name in pair]
