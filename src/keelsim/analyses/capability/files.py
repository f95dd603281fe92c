"""A ship's capability as pictures and CSV files in a folder."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from matplotlib.figure import Figure

from ...presenting.plots import save
from ...presenting.plots.capability import drift_page, envelope_page
from ...results.exporting import csv_text
from ...results.paths import output_folder, write_unnamed
from ...scenarios.analyses.capability.drift_off import DriftOff
from ...scenarios.analyses.capability.envelope import Envelope
from .result import Capability, quantity_of


def write_files(found: Capability, named: Path | None) -> tuple[Path, list[Path]]:
    folder = output_folder(named, f"{found.name}-capability")

    def write(stem: str, rows: Iterable[Sequence[object]], page: Figure) -> list[Path]:
        table = write_unnamed(folder / f"{stem}.csv", csv_text(rows).encode())
        return [
            table,
            save(page, folder / f"{stem}.png", dpi=110, pil_kwargs={"compress_level": 1}),
        ]

    files = []
    for method, envelope in found.envelopes.items():
        page = envelope_page(found.title, found.heading_of(envelope), envelope)
        files += write(method, _envelope_rows(envelope), page)
    if found.drift:
        files += write("drift-off", _drift_rows(found.drift), drift_page(found.title, found.drift))
    return folder, files


def _envelope_rows(envelope: Envelope) -> Iterator[Sequence[object]]:
    yield "case", "from_deg", quantity_of(envelope), "limited_by"
    for case, limits in envelope.cases.items():
        for direction, limit in zip(envelope.directions, limits, strict=True):
            yield case, direction, limit.value, "; ".join(limit.limited_by)


def _drift_rows(drift: DriftOff) -> Iterator[Sequence[object]]:
    yield "circle", "radius_m", "from_deg", "time_s"
    for name, times in drift.times.items():
        for direction, time in zip(drift.directions, times, strict=True):
            yield name, drift.radii[name], direction, time and round(time, 2)
