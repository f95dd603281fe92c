"""A ship's operability at a site: its figures and its tables."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from ...results.basis_tables import basis_tables
from ...results.dossier import Dossier, Listing, Picture, Reported, chapters_of
from ...results.sweep_table import Row
from ...results.table import Table, described
from ...scenarios.reading.basis import Basis
from ...scenarios.vessel.particulars import Particulars
from ..capability.methods import TRIAL

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_METHOD = (
    "A number of steady states stand for the site's weather, each with its share of the time. "
    "The ship is run in time in each state, on each heading and with each seed.",
    TRIAL,
    "The operability is the share of the time in which the ship held. Waiting for a window of "
    "weather and changing heading are not counted. The best heading is, in each state, the one "
    "that holds for most seeds, and then on least fuel.",
)
_OF_STATES = {
    "share_percent": "share [%]", "wind_m_s": "wind [m/s]", "wind_from_deg": "from [°]",
    "hs_m": "Hs [m]", "tp_s": "Tp [s]", "waves_from_deg": "from [°]",
    "current_m_s": "current [m/s]", "current_to_deg": "to [°]",
}  # fmt: skip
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
class Operability(Reported):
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
    ship: Particulars
    scenario_text: str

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

    @cached_property
    def plots(self) -> dict[str, "Figure"]:
        from ...presenting.plots import for_notebooks
        from ...presenting.plots.operability import operability_page

        title, rows = f"{self.name}: {self.criteria}", list(map(asdict, self.headings))
        return {"operability": for_notebooks(operability_page(title, rows))}

    def _dossier(self) -> Dossier:
        *fixed, best = self.headings
        most, least = (pick(fixed, key=lambda row: row.operable_percent) for pick in (max, min))
        verdict = [
            f"On the best heading for each weather, the ship holds station for "
            f"{best.operable_percent:.1f} % of the time ({self.criteria}).",
            f"On a fixed heading that is at most {most.operable_percent:.1f} %, at "
            f"{most.heading_deg:.4g}°, and at least {least.operable_percent:.1f} %, at "
            f"{least.heading_deg:.4g}°.",
        ]
        chapters = chapters_of(
            ("Results", [Picture("operability", "Operability and fuel"), self._by_heading()]),
            ("Ship", [self.ship]),
            ("Method", _METHOD),
            ("Assumptions", basis_tables(self.basis, self.notices)),
            ("Weather", [self._by_state()]),
            ("Input", [Listing(self.scenario_text)]),
        )
        return Dossier(
            "Operability", self.ship.title or self.name, verdict, self.failures, chapters
        )

    def _by_state(self) -> Table:
        count = len(self.trials) // (self.seeds * (len(self.headings) - 1))
        rows = []
        for number, state in enumerate(self.trials[:count]):
            held = [row["fuel_kg_h"] is not None for row in self.trials[number::count]]
            forms = {k: ".0f" if k.endswith("deg") else ".2f" for k in _OF_STATES}
            cells = [format(state[k], form) for k, form in forms.items()]
            rows.append([*cells, f"{sum(held)} of {len(held)}"])
        return Table("The states that were run", rows, [*_OF_STATES.values(), "runs that held"])

    def _tabulate(self) -> Iterator[Table]:
        yield self._by_heading()
        yield from basis_tables(self.basis, self.notices)

    def _by_heading(self) -> Table:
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
        return Table(f"{self.name}: {self.criteria}", cells, names.values())
