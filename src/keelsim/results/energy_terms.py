"""A run's energy as a client reads it: from fuel and shore power, to uses and losses."""

from typing import Literal, NamedTuple

from .summary import Energy

_AT_SEA = (
    "water", "wind", "waves", "current", "mooring", "external forces", "holding to the log",
    "hull drag", "rudders",
)  # fmt: skip
"""What lies beyond the propellers. It gives and takes, and only its sum is a use."""
_WAY, _JETS, _RECOVERED = "moving the ship through the water", "jet", "exhaust heat"
_NAMES = {
    _JETS: "the propellers' jets",
    "consumers": "the ship's consumers",
    "shore": "shore power",
}
_SHOWN = 5e-4


class Term(NamedTuple):
    kind: Literal["source", "use", "loss"]
    label: str
    joules: float


def energy_terms(energy: Energy) -> tuple[float, list[Term]]:
    """Return all that the sources gave, and each term that is large enough to show."""
    given = energy.supplied | {name: -joules for name, joules in energy.delivered.items()}
    lost = dict(energy.lost)
    if _RECOVERED in given and "engines" in lost:  # It is the fuel's heat, and no further source.
        lost["engines"] -= given.pop(_RECOVERED)
    if "propellers" in lost:
        way = sum(lost.pop(name, 0.0) - given.pop(name, 0.0) for name in _AT_SEA)
        jets = -given.pop(_JETS, 0.0)
        if way > 0:
            given |= {_WAY: -way, _JETS: -jets}
        else:  # A current, or a drift, may do some of the jets' work.
            given[_JETS if jets + way > 0 else "the weather"] = -jets - way
    given["stored energy"] = -energy.stored
    named = sorted(((_NAMES.get(k, k), x) for k, x in given.items()), key=lambda x: -abs(x[1]))
    losses = [(f"lost in {name}", joules) for name, joules in lost.items()]
    losses += [(f"unaccounted in {k}' FMUs", x) for k, x in (energy.unaccounted or {}).items()]
    terms = [
        *(Term("source", f"from {name}", joules) for name, joules in named if joules > 0),
        *(Term("use", f"to {name}", -joules) for name, joules in named if joules < 0),
        *(Term("loss", *loss) for loss in sorted(losses, key=lambda loss: -loss[1])),
    ]
    whole = sum(term.joules for term in terms if term.kind == "source")
    return whole, [term for term in terms if abs(term.joules) >= _SHOWN * whole > 0]
