"""A ship's capability as pictures and CSV files in a folder."""

from collections.abc import Iterable, Iterator, Sequence
from math import isfinite
from pathlib import Path

from ...presenting.plots import save
from ...results.dossier import write_dossier
from ...results.exporting import csv_text
from ...results.paths import output_folder, write_unnamed
from ...scenarios.analyses.capability.drift_off import DriftOff
from ...scenarios.analyses.capability.envelope import Envelope
from ...scenarios.analyses.capability.given_weather import GivenWeather
from .balance_tables import force_rows, power_rows
from .result import DRIFT_OFF, THRUST_USE, Capability, consequence_figures, quantity_of

Rows = Iterable[Sequence[object]]


def write_files(found: Capability, named: Path | None) -> tuple[Path, list[Path]]:
    folder = output_folder(named, f"{found.name}-capability")
    files = [
        write_unnamed(folder / f"{stem}.csv", csv_text(rows).encode())
        for stem, rows in _tables(found)
    ]
    pictures = {
        stem: save(page, folder / f"{stem}.png", pil_kwargs={"compress_level": 1})
        for stem, page in found.plots.items()
    }
    write_dossier(found._dossier(), folder, pictures)
    return folder, [*files, *pictures.values()]


def _tables(found: Capability) -> Iterator[tuple[str, Rows]]:
    for method, envelope in found.envelopes.items():
        yield method, _envelope_rows(envelope)
        if envelope.balances:
            yield f"{method}-forces", force_rows(envelope.directions, envelope.balances)
            yield f"{method}-power", power_rows(envelope.directions, envelope.balances)
        if envelope.seeds:
            yield f"{method}-seeds", _seed_rows(envelope)
    if given := found.given:
        yield THRUST_USE, _use_rows(given)
        yield f"{THRUST_USE}-forces", force_rows(given.directions, given.balances)
        yield f"{THRUST_USE}-power", power_rows(given.directions, given.balances)
        yield "consequence", _consequence_rows(given)
    if found.drift:
        yield DRIFT_OFF, _drift_rows(found.drift)


def _envelope_rows(envelope: Envelope) -> Rows:
    yield "case", "from_deg", quantity_of(envelope), "limited_by"
    for case, limits in envelope.cases.items():
        for direction, limit in zip(envelope.directions, limits, strict=True):
            yield case, direction, limit.value, "; ".join(limit.limited_by)


def _seed_rows(envelope: Envelope) -> Rows:
    for number, (seed, cases) in enumerate(envelope.seeds.items()):
        headings, *rows = _envelope_rows(Envelope(envelope.method, envelope.directions, cases, 0))
        yield from [] if number else [("seed", *headings)]
        yield from ((seed, *row) for row in rows)


def _use_rows(given: GivenWeather) -> Rows:
    yield "case", "from_deg", "use_percent", "holds"
    for case, balances in given.balances.items():
        for direction, found in zip(given.directions, balances, strict=True):
            use = round(100 * found.use, 3) if isfinite(found.use) else None
            yield case, direction, use, bool(found.thrusters)


def _consequence_rows(given: GivenWeather) -> Rows:
    rows = {case: consequence_figures(found) for case, found in given.consequences.items()}
    yield "case", *next(iter(rows.values()))
    for case, figures in rows.items():
        yield case, *("; ".join(x) if isinstance(x, tuple) else x for x in figures.values())


def _drift_rows(drift: DriftOff) -> Rows:
    yield "circle", "radius_m", "from_deg", "time_s"
    for name, times in drift.times.items():
        for direction, time in zip(drift.directions, times, strict=True):
            yield name, drift.radii[name], direction, time and round(time, 2)
