"""A ship's operability at a site: its figures and its tables."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Literal

from ...results.basis_tables import basis_tables
from ...results.sweep_table import Row
from ...results.table import Findings, Table, described
from ...scenarios.reading.basis import Basis

CAUSES = ("position", "heading", "blackout")


@dataclass(frozen=True)
class OnHeading:
    """The shares of the time on one heading, in per cent, and the mean fuel rate on station."""

    heading_deg: float | Literal["best"]
    """On the "best", the ship takes in each state the thriftiest heading that holds."""
    operable_percent: float
    lowest_seed_percent: float
    highest_seed_percent: float
    fuel_kg_h: float | None
    position_percent: float | None = None
    """This and the next three are the time lost to each cause. The "best" has none."""
    heading_percent: float | None = None
    blackout_percent: float | None = None
    failed_percent: float | None = None


@dataclass(frozen=True, repr=False)
class Operability(Findings):
    """The share of the time for which a ship holds station at a site, by heading."""

    name: str
    criteria: str
    headings: list[OnHeading]
    """One for each heading, and then the "best"."""
    trials: list[Row]
    """The rows of `trials.csv`."""
    seeds: int
    reused: int
    """How many trials were found finished in the folder."""
    notices: list[str]
    basis: Basis

    @property
    def failures(self) -> list[str]:
        return [
            f"seed {row['seed']}, heading {row['heading_deg']:g}°, Hs {row['hs_m']:.3g} m, "
            f"wind {row['wind_m_s']:.3g} m/s failed: {row['failure']}"
            for row in self.trials
            if row["failure"]
        ]

    @property
    def status(self) -> str:
        """It is "failed" if a run failed. Its share of the time then counts as lost."""
        return "failed" if self.failures else "complete"

    def __repr__(self) -> str:
        best = f"{self.headings[-1].operable_percent:.1f} % of the time on the best heading"
        return described("Operability", self.name, [self.status, best], self.failures)

    def _figures(self) -> dict[str, object]:
        return {
            "status": self.status,
            "reused": self.reused,
            "criteria": self.criteria,
            "headings": list(map(asdict, self.headings)),
            "notices": self.notices,
            **self.basis.to_dict(),
        }

    def _tabulate(self) -> Iterator[Table]:
        names = {"heading_deg": "heading", "operable_percent": "operable %"}
        if self.seeds > 1:
            names |= {"lowest_seed_percent": "lowest seed", "highest_seed_percent": "highest seed"}
        names["fuel_kg_h"] = "fuel kg/h"
        names |= {f"{c}_percent": f"lost to {c} %" for c in CAUSES}
        names |= {"failed_percent": "failed %"} if self.failures else {}
        cells = (
            [f"{v:.1f}" if isinstance(v := row[k], float) else v or "" for k in names]
            for row in map(asdict, self.headings)
        )
        yield Table(f"{self.name}: {self.criteria}", cells, names.values())
        yield from basis_tables(self.basis, self.notices)
