"""Writing a result as the run goes. docs/results.md describes the format.

Rows are written about once a second. A failed or interrupted run keeps the rows that it reached. In
a killed one, `status` is `interrupted`, the rows not reached are NaN in `/time`, and `/summary` and
`/energy` are absent.

A result takes the room for all its rows before the first step, and one that does not fit is
refused. If its events then outgrow the disk, the run stops as `failed` and keeps its rows. With no
room even for the summary, the file is left as `interrupted`. This does not protect a file on a full
copy-on-write disk (Btrfs, ZFS, APFS), where even rewriting needs room.
"""

import errno
import json
import os
import shutil
import sys
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

import h5py
import numpy as np

from ..components.contract import InputError
from ..components.contract.units import conversion, si_unit
from ..release import __version__
from ..scenarios.operations.setup import Setup
from ..scenarios.reading.handing_over import without_paths, without_paths_in
from ..solvers.codegen.simulator import Simulator
from ..solvers.graph.cache import part_of
from ..solvers.graph.energy import EnergyAccount
from ..solvers.graph.model import Array
from ..solvers.stepping.orchestrator import TICKS_PER_SECOND, LogEntry, ticks
from .overlays import Overlay, lay_over, write_overlays
from .paths import make_folder, unwritable
from .summary import Summary

FORMAT_VERSION = 1
SUFFIXES = (".h5", ".hdf5")
_TEXT = h5py.string_dtype()
_STORED_TEXT, _SCALAR = h5py.h5t.py_create(_TEXT, logical=True), h5py.h5s.create(h5py.h5s.SCALAR)
_EVENT = np.dtype([("time", float), ("component", _TEXT), ("message", _TEXT)])
_ENERGY = np.dtype([("component", _TEXT), ("term", _TEXT), ("joules", float)])
_STATISTICS = np.dtype([("signal", _TEXT), *((k, float) for k in ("min", "mean", "max", "final"))])
_FLUSH_SECONDS = 1.0
_FLUSH_NUMBERS = 500_000
_SLACK = 100_000
"""Bytes that HDF5 may take beyond what it is given to store."""
_RESERVE = 1_000_000
"""Bytes held for the last events and the summary."""


class NoRoom(Exception):
    """The file cannot grow. It is left as it was."""


def group_name(component: str) -> str:
    """A slash would start a subgroup, so it is escaped as in a URL."""
    return component.replace("%", "%25").replace("/", "%2F")


def row_count(setup: Setup) -> int:
    whole = round(setup.duration / setup.interval)
    on_grid = ticks(whole * setup.interval) == ticks(setup.duration)
    return (whole if on_grid else int(setup.duration / setup.interval) + 1) + 1


def _size(setup: Setup, files: Mapping[str, bytes]) -> int:
    """More than the bytes of a file that is laid out."""
    columns = (8.01 * row_count(setup) + 8000) * (len(setup.recorded) + 1)
    columns += sum(25 * len(each.times) + 8000 for each in setup.comparisons)
    return int(columns) + sum(map(len, files.values())) + _RESERVE


def check_destination(path: Path, setup: Setup, files: Mapping[str, bytes]) -> None:
    """Refuse, before anything is compiled, what cannot be written."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError("a result is an HDF5 file", "end its name in .h5", place=str(path))
    make_folder(path)
    if (needed := _size(setup, files)) > (free := shutil.disk_usage(path.parent).free):
        raise InputError(
            f"the result needs {needed / 1e6:,.1f} MB, but the disk has {free / 1e6:,.1f} MB free",
            "record less often or fewer signals, or name another disk with -o",
            place=str(path),
        )


class ResultWriter:
    """All datasets are laid out, full of NaN, before the first step, and filled by plain writes.

    Recording then changes no structure of the file, so a killed run leaves one that opens. A write
    that fails can crash HDF5 or spoil the file, so room is taken on the disk before each growth.
    """

    def __init__(
        self,
        target: Path | BinaryIO,
        name: str,
        setup: Setup,
        text: str,
        files: Mapping[str, bytes],
    ) -> None:
        self._setup = setup
        self._events: h5py.Dataset
        self._time: h5py.Dataset
        self._columns: list[h5py.h5d.DatasetID]
        self._path = target.resolve() if isinstance(target, Path) else None
        self._written, self._flushed_at = 0, time.monotonic()
        self._rows: list[Array] = []
        self._waiting, self._now = 0, 0.0
        self._entries: list[LogEntry] = []
        if self._path:
            self._lay_out_on_disk(self._path, name, text, files)
        else:
            self._file = h5py.File(target, "w", track_order=True, rdcc_nbytes=0)
            self._lay_out(name, text, files)

    def _lay_out_on_disk(
        self, path: Path, name: str, text: str, files: Mapping[str, bytes]
    ) -> None:
        """Under another name, so that `path` is never a file that does not open."""
        part = part_of(path)
        try:
            if path.exists() and not os.access(path, os.W_OK):
                raise OSError(errno.EACCES, os.strerror(errno.EACCES))
            part.write_bytes(bytes(_SLACK))  # If this fails, HDF5 could not even close the file.
            with h5py.File(part, "w", track_order=True, rdcc_nbytes=0) as self._file:
                self._make_room(_size(self._setup, files) + len(text.encode()))
                self._lay_out(name, text, files)
                names = list(map(h5py.h5i.get_name, self._columns))
            part.replace(path)
            self._file = h5py.File(path, "r+", rdcc_nbytes=0)
        except OSError as error:
            raise unwritable(path, error) from None
        except NoRoom as error:
            remedy = "record less often or fewer signals, or name another disk with -o"
            raise InputError(str(error), remedy, place=str(path)) from None
        finally:
            with suppress(OSError):
                part.unlink()
        self._events, self._time = self._file["events"], self._file["time"]
        self._columns = [h5py.h5d.open(self._file.id, name) for name in names]
        with suppress(NoRoom):
            self._make_room(_RESERVE)

    def _make_room(self, size: int) -> None:
        """For `size` bytes beyond the end of what HDF5 uses. It ignores what lies there."""
        if not self._path:
            return
        try:
            if sys.platform == "linux":
                handle, end = self._file.id.get_vfd_handle(), self._file.id.get_filesize()
                os.posix_fallocate(handle, end, size + _SLACK)
            elif shutil.disk_usage(self._path.parent).free < size + _SLACK:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                raise NoRoom(f"there is no room for the result ({error.strerror})") from None

    def _lay_out(self, name: str, text: str, files: Mapping[str, bytes]) -> None:
        setup = self._setup
        self._file.attrs.update(
            format_version=FORMAT_VERSION,
            status="interrupted",
            name=name,
            seed=setup.seed if setup.seed < 2**63 else str(setup.seed),
            keelsim_version=__version__,
        )
        self._file["scenario"] = text
        stored = self._file.create_group("scenario_files")
        for number, (label, content) in enumerate(files.items()):
            stored[str(number)] = np.frombuffer(content, np.uint8)
            stored[str(number)].attrs["name"] = label
        self._events = self._file.create_dataset(
            "events", (0,), _EVENT, maxshape=(None,), chunks=(64,)
        )
        self._lay_out_signals()
        self._file.flush()

    def _lay_out_signals(self) -> None:
        setup, rows = self._setup, row_count(self._setup)
        layout = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        layout.set_chunk((-(-rows // -(-rows // 65536)),))
        layout.set_fill_value(np.array(np.nan))
        layout.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
        layout.set_obj_track_times(False)
        space = h5py.h5s.create_simple((rows,))

        def column(group: h5py.Group, name: str, **texts: str) -> h5py.h5d.DatasetID:
            """By h5py's low level, so that all columns share one layout."""
            made = h5py.h5d.create(group.id, None, h5py.h5t.NATIVE_DOUBLE, space, layout)
            for key, text in texts.items():
                attribute = h5py.h5a.create(made, key.encode(), _STORED_TEXT, _SCALAR)
                attribute.write(np.array(text, _TEXT))
            group[name] = h5py.HLObject(made)
            return made

        self._time = h5py.Dataset(column(self._file, "time", unit="s"))
        self._time.make_scale("time")
        signals = self._file.create_group("signals", track_order=True)
        self._columns, conversions, groups = [], [], {}
        for dotted, name in setup.recorded.items():
            owner, _, part = dotted.partition(".")
            if owner not in groups:
                groups[owner] = signals.create_group(group_name(owner), track_order=True)
                groups[owner].attrs["role"] = (
                    setup.roles.get(owner) or setup.system.components[name[0]].type_name
                )
            declaration = setup.system.declaration(name)
            unit = si_unit(declaration.unit)
            dataset = column(groups[owner], part, unit=unit, description=declaration.doc)
            h5py.h5ds.attach_scale(dataset, self._time.id, 0)
            self._columns.append(dataset)
            conversions.append(conversion(declaration.unit, unit))
        self._factors, self._offsets = np.reshape(conversions, (-1, 2)).T

    def add(self, now: float, rows: Array, entries: list[LogEntry]) -> None:
        self._now = now
        if len(rows):
            self._rows.append(rows)
            self._waiting += rows.size
        self._entries += entries
        if self._waiting > _FLUSH_NUMBERS or time.monotonic() - self._flushed_at > _FLUSH_SECONDS:
            self._write_rows()
            self._write_events(_RESERVE)

    def _write_rows(self) -> None:
        """The time is written last, so a row with a time is whole."""
        if self._rows:
            block = np.empty((len(self._columns), sum(map(len, self._rows))))
            np.concatenate(self._rows, out=block.T)
            block *= self._factors[:, None]
            block += self._offsets[:, None]
            start, stop = self._written, self._written + block.shape[1]
            # By h5py's low level, so that all columns share one selection.
            given, place = h5py.h5s.create_simple(block.shape[1:]), self._time.id.get_space()
            place.select_hyperslab((start,), block.shape[1:])
            for dataset, values in zip(self._columns, block, strict=True):
                dataset.write(given, place, values, h5py.h5t.NATIVE_DOUBLE)
            times = np.minimum(np.arange(start, stop) * self._setup.interval, self._now)
            self._time[start:stop] = np.rint(times * TICKS_PER_SECOND) / TICKS_PER_SECOND
            self._written, self._rows, self._waiting = stop, [], 0
        self._file.flush()
        self._flushed_at = time.monotonic()

    def _write_events(self, reserve: int) -> None:
        if self._entries:
            words = "".join(entry.component + entry.message for entry in self._entries)
            self._make_room(2 * len(words.encode()) + 200 * len(self._entries) + reserve)
            events = [(e.time, e.component, without_paths(e.message)) for e in self._entries]
            entries = np.array(events, _EVENT)
            self._entries = []
            self._events.resize((len(self._events) + len(entries),))
            self._events[-len(entries) :] = entries
            self._file.flush()
            with suppress(NoRoom):  # A flush may give the reserve back.
                self._make_room(reserve)

    def finish_rows(self) -> None:
        """Write what waits, and drop the rows that were not reached."""
        self._write_rows()
        if self._written < len(self._time):
            for dataset in (self._time, *map(h5py.Dataset, self._columns)):
                dataset.resize((self._written,))

    def add_statistics(self, simulator: Simulator) -> None:
        """Of a complete run in which the plant followed its signals, after `finish_rows`."""
        found = np.array(
            [simulator.least, simulator.integrals / simulator.head.time, simulator.most]
        )
        rows = zip(
            self._setup.recorded,
            *(found * self._factors + self._offsets).tolist(),
            (h5py.Dataset(column)[-1] for column in self._columns),
            strict=True,
        )
        self._make_room(sum(2 * len(name.encode()) + 200 for name in self._setup.recorded))
        self._file["statistics"] = np.array(list(rows), _STATISTICS)

    def add_overlays(self) -> dict[str, Overlay]:
        """Lay the log over the rows, after `finish_rows`."""
        columns = dict(zip(self._setup.recorded, map(h5py.Dataset, self._columns), strict=True))
        found = lay_over(self._setup.comparisons, self._time[:], lambda name: columns[name][:])
        self._make_room(sum(25 * len(overlay.time) + 8000 for overlay in found.values()))
        write_overlays(self._file, found)
        return found

    def close(self, summary: Summary, energy: EnergyAccount) -> None:
        """With `NoRoom`, the file is left as that of a killed run."""
        terms = [
            (owner, term, joules)
            for owner, part in energy.components.items()
            for term, joules in (
                part.flows | part.boundary | {"lost": part.lost, "stored": part.stored}
            ).items()
        ]
        text = json.dumps(without_paths_in(summary.to_dict()), allow_nan=False)
        try:
            self._write_events(0)
            self._make_room(len(text) + 2 * len(repr(terms).encode()) + 200 * len(terms))
            self._file["energy"] = np.array(terms, _ENERGY)
            self._file["summary"] = text
            self._file.flush()
            self._file.attrs["status"] = summary.status
        finally:
            self._file.flush()
            if self._path and sys.platform == "linux":
                os.ftruncate(self._file.id.get_vfd_handle(), self._file.id.get_filesize())
            self._file.close()
