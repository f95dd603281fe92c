"""A setup: a scenario that has been built, with all that a run needs to know beside its system."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ...components.contract import InputError
from ...components.contract.errors import Key
from ...solvers.graph.system import Name, System
from ...solvers.steady.balance import UNSETTLED
from ...solvers.stepping.orchestrator import Change
from ..reading.data_files import DataFiles
from ..reading.fields import only_checking
from ..vessel.builder import Builder
from ..vessel.overload import overload
from ..vessel.schema import Ship
from ..vessel.units.unit import Vessel
from .replay.comparing import Comparison
from .schema import ScenarioFile
from .terms import check_prices

if TYPE_CHECKING:
    from .voyage.plan import Plan


@dataclass(frozen=True)
class Setup:
    file: ScenarioFile
    files: DataFiles
    duration: float
    vessel: Vessel
    system: System
    recorded: Mapping[str, Name]
    roles: Mapping[str, str]
    """What each part of a ship is, such as "genset", for plots."""
    keys: Mapping[str, Key]
    """Where each component stands in the file."""
    notices: Sequence[str]
    changes: Sequence[Change] = ()
    plan: "Plan | None" = None
    """Of the voyage, if there is one."""
    comparisons: Sequence[Comparison] = ()
    """With the log that is replayed, if there is one."""

    @classmethod
    def of(
        cls,
        file: ScenarioFile,
        built: Builder,
        vessel: Vessel,
        changes: Sequence[Change] = (),
        plan: "Plan | None" = None,
    ) -> "Setup":
        with only_checking():
            check_prices(file.prices, built.system, file.own_fuels)
        return cls(
            file, built.files, built.duration, vessel, built.system, built.recorded, built.roles,
            built.keys, tuple(built.notices), tuple(changes), plan,
        )  # fmt: skip

    # These are read from the file only when asked for, as no steady analysis uses them.
    @property
    def title(self) -> str:
        return self.file.title

    @property
    def interval(self) -> float:
        return self.file.record.interval

    @property
    def seed(self) -> int:
        return self.file.seed

    @property
    def solver(self) -> str:
        return self.file.solver

    @property
    def tolerance(self) -> float:
        return self.file.step_tolerance

    @property
    def balanced(self) -> bool:
        return self.file.balanced

    @property
    def ship(self) -> Ship | None:
        return self.file.ship

    @property
    def expected_end(self) -> float | None:
        """The planned arrival, if that ends the run; `duration` is then when it is given up."""
        return self.plan.duration if self.plan and not self.file.duration else None

    def builder(self) -> Builder:
        """Return an empty builder, for a part of the same scenario."""
        return Builder(self.file, self.files, self.duration)

    @contextmanager
    def placing(self) -> Iterator[None]:
        """Move the problems that name a component to where it stands in the file.

        Where no balance was found, an overload is named in the place of a state.
        """
        try:
            yield
        except InputError as error:
            if UNSETTLED in error.problems[0].cause and (plainer := overload(self.vessel)):
                raise plainer from None
            raise InputError.of(
                replace(p, key=self.keys.get(str(p.key[1]), ()))
                if p.key[:1] == ("components",)
                else p
                for p in error.problems
            ) from None

    def by_data_sheets(self) -> "Setup":
        """With the built-in parts in the place of a ship's FMUs, for what needs steady models."""
        return replace(self, system=self.system.by_data_sheets)
