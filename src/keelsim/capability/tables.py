"""A ship's capability on the terminal."""

from collections.abc import Iterator

from ..presenting import terminal
from ..scenarios.analyses.capability.drift_off import DriftOff
from ..scenarios.analyses.capability.envelope import INTACT, Envelope, Limit
from . import Capability

_SHOWN_EVERY = 30
"""In degrees. The files hold every direction."""


def show(found: Capability) -> None:
    terminal.say(found.title)
    for envelope in found.envelopes.values():
        why = ["intact: limited by", *(["worst loss: limited by"] if envelope.worst() else [])]
        terminal.table(
            found.heading_of(envelope), _rows(found, envelope), "from", *envelope.cases, *why
        )
    if drift := found.drift:
        circles = [f"{name}, {radius:g} m" for name, radius in drift.radii.items()]
        terminal.table("Drift-off: seconds to each circle", _drift_rows(drift), "from", *circles)
    terminal.show_basis(found.summary())


def _rows(found: Capability, envelope: Envelope) -> Iterator[list[str]]:
    cases, worst = list(envelope.cases.values()), envelope.worst()
    for k, direction in enumerate(envelope.directions):
        if direction % _SHOWN_EVERY == 0:
            why = [", ".join(envelope.cases[INTACT][k].limited_by)]
            why += [", ".join(limit.limited_by) for _, limit in worst[k : k + 1]]
            yield [f"{direction}°", *(_value(limits[k]) for limits in cases), *why]
    yield ["least", *(_value(min(limits, key=lambda limit: limit.rank)) for limits in cases)]
    best = [found.best(envelope, limits) for limits in cases]
    for label, key in (("best from", "best_direction_deg"), ("best heading", "best_heading_deg")):
        if any(row[key] is not None for row in best):
            yield [label, *("none" if row[key] is None else f"{row[key]:.0f}°" for row in best)]


def _value(limit: Limit) -> str:
    return "none" if limit.value is None else f"{limit.value:g}"


def _drift_rows(drift: DriftOff) -> Iterator[list[str]]:
    def text(time: float | None) -> str:
        return f"over {drift.duration:.0f}" if time is None else f"{time:.0f}"

    columns = drift.times.values()
    for k, direction in enumerate(drift.directions):
        if direction % _SHOWN_EVERY == 0:
            yield [f"{direction}°", *(text(times[k]) for times in columns)]
    yield ["least", *(text(min((t for t in c if t is not None), default=None)) for c in columns)]
