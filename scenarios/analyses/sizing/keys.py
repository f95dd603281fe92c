"""The keys of `study: sizing`."""

from math import pi
from typing import Annotated, Any

from pydantic import Field

from ....components.contract import Count
from ...operations.terms import Prices
from ...reading.fields import Section, like, number
from ...vessel.common_keys import Switch
from ..studies.schema import Study

Price = Annotated[float | None, number("1", at_least=0)]


class Varied(Section):
    """The values among which one key of the ship is chosen, and what they cost for each unit.

    A `*` gives all units of a kind the same value. The key `count`, as in `ship.gensets.dg.count`,
    chooses how many there are of that unit. A count or a rating of zero leaves the unit out. A
    `generator_power`, `inertia` or `charge_power` that the ship gives is scaled with the rating.
    """

    from_: Any = Field(None, alias="from")
    """The least value."""
    to: Any = None
    """The greatest value."""
    step: Any = None
    """By default a round number that gives some hundreds of values, or 1 for a count."""
    values: Any = None
    """In the place of a range: a list, or each value with its price, like `{800 kW: 310000}`."""
    price_per_kw: Price = None
    """For a power."""
    price_per_kwh: Price = None
    """For a capacity. It is paid again for each replacement of the battery."""
    price_each: Price = None
    """For each unit, whatever its size."""


class CapabilityAsked(Section):
    """The weather in which every design must hold station, by the method `ship`."""

    wind: Annotated[float, number("m/s", at_least=0)]
    """With the waves and the current that come with it."""
    within: Annotated[float, number("rad", at_least=0, at_most=pi + 1e-9)] = pi
    """From how far off the bow."""
    after_loss: Switch = True
    """Whether it must also hold after the loss of each redundancy group."""


class SizingStudy(Study):
    """The plant that costs least over its life, and passes its proof in time."""

    scenario: str
    """The duty: an operating profile, a voyage, or any scenario that can be run."""
    set: dict[str, Any] = Field(default_factory=dict)
    """Changes to it, as `--set` takes them."""
    vary: dict[str, Varied]
    """By the keys that are chosen, like `ship.batteries.*.capacity`."""
    years: Annotated[int, like(Count(at_least=1))]
    """The plant's life."""
    discount_rate: Annotated[float, number("1", at_least=0, below=1)]
    """For a year, with prices that stay as they are today."""
    repeats_per_year: Annotated[float | None, number("1", above=0)] = None
    """How often the duty is done. An operating profile needs none."""
    prices: Prices | None = None
    """In the place of the scenario's."""
    capability: CapabilityAsked | None = None
    load_step: Annotated[float | None, number("W", at_least=0)] = None
    """The sudden rise of load in the proof. By default there are two: the `spinning_reserve`, and
    the largest rise of a load between legs."""
    any_charge: Switch = False
    """Whether a duty that is run in time must also meet its highest load with the batteries at
    their lowest charge."""
