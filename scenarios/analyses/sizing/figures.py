"""The figures of a sizing. docs/sizing.md describes them."""

from dataclasses import field

from ...reading.figures import UNLISTED, Figures
from ...reading.writing import RevisedFile
from .costs import LifetimeCosts
from .holding import Capability

_CLEANER = 0.999


class TrialFigures(Figures):
    """One run in time of a design's proof."""

    duty: str
    event: str
    at_s: float | None = None
    frequency_deviation: float | None = None
    voltage_deviation: float | None = None
    failure: str | None = None
    gravity: int = field(default=0, metadata=UNLISTED)
    """Of the failure: 1 for a limit that is passed, 2 for a trip, and 3 for a blackout or worse."""


class DesignFigures(Figures):
    values: dict[str, float]
    written: dict[str, str]
    """The same, with their units."""
    lifetime_cost: float | None
    reason: str | None = None
    """Why it has no cost."""
    rejected_cost: float | None = None
    """What it would have cost, if it failed only in its proof."""
    proven: bool | None = None
    costs: LifetimeCosts | None = None
    fuel_kg_a_year: float | None = None
    co2_kg_a_year: float | None = None
    shore_j_a_year: float | None = None
    running_s_a_year: float | None = None
    battery_life_years: dict[str, float] | None = None


class KeyLimit(Figures):
    """What keeps the best design from a smaller or a larger value of one key."""

    key: str
    towards: str
    written: str | None = None
    """The value that was tried. There is none at the end of the range."""
    extra_cost: float | None = None
    reason: str | None = None


class AtOtherPrices(Figures):
    prices: str
    values: dict[str, float]
    written: dict[str, str]
    lifetime_cost: float
    co2_kg_a_year: float
    regret: float
    """How much more the study's best design would cost at these prices."""


class SizingFigures(Figures):
    best: DesignFigures | None
    currency: str
    years: int
    limits: list[KeyLimit]
    at_other_prices: list[AtOtherPrices]
    proof: list[TrialFigures]
    designs: list[DesignFigures]
    went_wrong: list[str]
    notices: list[str]
    vessel: RevisedFile | None = field(default=None, metadata=UNLISTED)
    """The best design's file, which is written beside the figures."""
    scenario: str = field(default="", metadata=UNLISTED)
    """The duty and the ship as they were given, for the report."""
    capability: Capability | None = field(default=None, metadata=UNLISTED)
    """What was asked for."""

    @property
    def front(self) -> list[DesignFigures]:
        """The designs than which none is both cheaper and cleaner, from the cheapest."""
        found: list[DesignFigures] = []
        allowed = (x for x in self.designs if x.lifetime_cost is not None)
        for design in sorted(allowed, key=lambda x: x.lifetime_cost or 0.0):
            if not found or (design.co2_kg_a_year or 0) < _CLEANER * (found[-1].co2_kg_a_year or 0):
                found.append(design)
        return found
