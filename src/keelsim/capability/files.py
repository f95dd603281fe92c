"""A ship's capability as pictures and CSV files in a folder."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from ..components.contract import InputError
from ..paths import claim, default_path, unwritable
from ..scenarios.capability.drift_off import DriftOff
from ..scenarios.capability.envelope import Envelope
from . import Capability, quantity_of


def check_folder(folder: Path | None) -> None:
    """Refuse, before the work is done, a folder that cannot be made."""
    for path in [folder, *folder.parents] if folder else [Path("results")]:
        if path.exists() and not path.is_dir():
            raise InputError("is a file, not a folder", "name a folder with -o", place=str(path))


def write_files(found: Capability, folder: Path | None) -> tuple[Path, list[Path]]:
    """With no `folder`, a new one is made in results/."""
    from ..plots.capability import drift_page, envelope_page, save

    files = []
    try:
        folder = folder or claim(default_path(f"{found.name}-capability"), folder=True)
        folder.mkdir(parents=True, exist_ok=True)
        for method, envelope in found.envelopes.items():
            files += [folder / f"{method}.csv", folder / f"{method}.png"]
            _write_csv(files[-2], _envelope_rows(envelope))
            save(files[-1], envelope_page, found.title, found.heading_of(envelope), envelope)
        if found.drift:
            files += [folder / "drift-off.csv", folder / "drift-off.png"]
            _write_csv(files[-2], _drift_rows(found.drift))
            save(files[-1], drift_page, found.title, found.drift)
    except OSError as error:
        raise unwritable(Path(error.filename or folder or "results"), error) from None
    return folder, files


def _envelope_rows(envelope: Envelope) -> Iterator[Sequence[Any]]:
    yield "case", "from_deg", quantity_of(envelope), "limited_by"
    for case, limits in envelope.cases.items():
        for direction, limit in zip(envelope.directions, limits, strict=True):
            yield case, direction, limit.value, "; ".join(limit.limited_by)


def _drift_rows(drift: DriftOff) -> Iterator[Sequence[Any]]:
    yield "circle", "radius_m", "from_deg", "time_s"
    for name, times in drift.times.items():
        for direction, time in zip(drift.directions, times, strict=True):
            yield name, drift.radii[name], direction, time and round(time, 2)


def _write_csv(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    """A name that a spreadsheet would take for a formula gets an apostrophe before it."""
    with path.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows(
            [f"'{c}" if isinstance(c, str) and c.startswith(tuple("=+-@")) else c for c in row]
            for row in rows
        )
