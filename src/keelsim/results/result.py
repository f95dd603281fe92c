"""Reading a result. It runs no code of the scenario's."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple
from urllib.parse import unquote

import h5py
import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import ValidationError

from ..components.contract import InputError
from ..components.contract.errors import suggest
from ..components.contract.units import convert
from .extras import require
from .overlays import Overlay, read_overlays
from .result_file import FORMAT_VERSION, group_name
from .run_tables import run_tables
from .stored_items import check_times, column_of, text_of
from .summary import Summary
from .table import Table, Tabulated, described

_BLOCK_NUMBERS = 500_000
_NAME_ONE = "name a file from `keelsim run`"
_DAMAGE = (
    OSError, LookupError, RuntimeError, TypeError, AttributeError, ValueError, OverflowError,
    MemoryError,
)  # fmt: skip
"""What h5py raises for a damaged file, or for an item that is missing or of another kind."""


class Signal(np.ndarray[Any, np.dtype[np.float64]]):
    """A NumPy array with a `unit`. Slices keep the unit; arithmetic gives plain arrays."""

    unit: str

    def __new__(cls, values: ArrayLike, unit: str) -> "Signal":
        signal = np.asarray(values, dtype=float).view(cls)
        signal.unit = unit
        return signal

    def __array_finalize__(self, source: object) -> None:
        self.unit = getattr(source, "unit", "")

    def __array_wrap__(
        self, array: Any, context: object = None, return_scalar: bool = False
    ) -> Any:
        plain = np.asarray(array)
        return plain[()] if return_scalar else plain

    def __reduce__(self) -> Any:
        return Signal, (np.asarray(self), self.unit)

    def to(self, unit: str) -> "Signal":
        """The same values in another unit, such as "kn" or "deg"."""
        return Signal(convert(np.asarray(self), self.unit, unit), unit)


class Event(NamedTuple):
    time: float
    component: str
    message: str


class Statistics(NamedTuple):
    min: float
    mean: float
    max: float
    final: float


class Result(Mapping[str, Signal], Tabulated):
    """A run's signals by dotted name, in SI, with its `time`, `events`, `summary` and `status`."""

    def __init__(self, source: Path | BinaryIO, *, just_written: bool = False) -> None:
        self._source = source
        self.path = source if isinstance(source, Path) else None
        self._stamp = self._current_stamp()
        with self._open() as file:
            if not just_written:
                self._check(file)
            self._read(file)

    def _check(self, file: h5py.File) -> None:
        if outside := _leading_outside(file):
            cause = f"its '{outside}' leads to another file, which keelsim does not read"
            raise self._refusal(cause, _NAME_ONE)
        version = file.attrs.get("format_version")
        if version is None or "time" not in file:
            raise self._refusal("this is not a keelsim result", _NAME_ONE)
        if version != FORMAT_VERSION:
            raise self._refusal(
                f"this keelsim reads format {FORMAT_VERSION}, not {version}",
                "install a newer keelsim",
            )

    def _read(self, file: h5py.File) -> None:
        self.status: str = text_of(file, "status")
        self.name: str = str(file.attrs["name"])
        times = column_of(file, "time")[:]
        self.time = Signal(times[np.isfinite(times)], "s")
        self.events = [Event(float(t), c.decode(), m.decode()) for t, c, m in file["events"][:]]
        check_times(self.time, "time", rising=True)
        check_times([event.time for event in self.events], "events")
        stored = json.loads(file["summary"][()]) if "summary" in file else {}
        self.summary: dict[str, Any] = stored | {"status": self.status}
        self.scenario_text: str = file["scenario"][()].decode()
        self.scenario_files = {
            text_of(d, "name"): d[:].tobytes() for d in file["scenario_files"].values()
        }
        groups = {unquote(name): group for name, group in file["signals"].items()}
        self.roles: dict[str, str] = {
            name: text_of(group, "role") for name, group in groups.items()
        }
        self._names = [f"{name}.{part}" for name, group in groups.items() for part in group]

    @cached_property
    def figures(self) -> Summary:
        """The summary with its keys as attributes. A figure that does not apply is None."""
        try:
            figures = Summary.of(self.summary)
            check_times(figures.simulated_s or 0.0, "its summary")
            figures.date_at(0.0)
        except ValidationError as error:
            key = ".".join(map(str, error.errors()[0]["loc"][1:]))
            raise self._damaged(f"the `{key}` of its summary") from None
        except (InputError, ValueError):
            raise self._damaged("the dates of its summary") from None
        return figures

    @cached_property
    def log(self) -> dict[str, Overlay]:
        """Of a replay: each logged quantity by its name, with ours at the same rows."""
        with self._open() as file:
            overlays = read_overlays(file)
        for name, overlay in overlays.items():
            if not (overlay.signals and all(signal in self for signal in overlay.signals)):
                raise self._damaged(f"it lacks the signals that the log's {name} is held against")
        return overlays

    def __getitem__(self, name: str) -> Signal:
        if name not in self._names:
            raise KeyError(f"no signal is called '{name}': {suggest(name, self._names)}")
        with self._open() as file:
            dataset = _dataset(file, name)
            return Signal(dataset[: len(self.time)], text_of(dataset, "unit"))

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        facts = [self.status, f"{len(self)} signals", f"{len(self.time)} rows"]
        if self.figures.fuel_kg is not None:
            facts.append(f"{self.figures.fuel_kg:,.1f} kg of fuel")
        return described("Result", self.name, facts, self.figures.went_wrong)

    def _tabulate(self) -> Iterator[Table]:
        return run_tables(self.name, self.figures, self.events)

    def to_pandas(self, signals: Sequence[str] = ()) -> Any:
        """A DataFrame in SI, indexed by time in seconds, with the units in `attrs["units"]`.

        It holds all signals, or those named, which may hold wildcards.
        """
        pandas = require("pandas", "data", "a DataFrame")
        chosen = {name: self[name] for name in matching(self, signals) or self}
        frame = pandas.DataFrame(
            {name: np.asarray(signal) for name, signal in chosen.items()},
            index=pandas.Index(np.array(self.time), name="time"),
        )
        frame.attrs = self._labels() | {"units": {k: signal.unit for k, signal in chosen.items()}}
        return frame

    def to_xarray(self, signals: Sequence[str] = ()) -> Any:
        """As `to_pandas`, a Dataset. Each variable has the attributes `units` and `long_name`."""
        xarray = require("xarray", "data", "a Dataset")
        variables = {}
        with self._open() as file:
            for name in matching(self, signals) or self:
                dataset = _dataset(file, name)
                notes = {"units": dataset.attrs["unit"], "long_name": dataset.attrs["description"]}
                variables[name] = "time", dataset[: len(self.time)], notes
        time = "time", np.array(self.time), {"units": "s"}
        return xarray.Dataset(variables, {"time": time}, self._labels())

    def _labels(self) -> dict[str, object]:
        return {"name": self.name, "status": self.status}

    def _current_stamp(self) -> int | None:
        return self.path.stat().st_mtime_ns if self.path and self.path.exists() else None

    @contextmanager
    def _open(self) -> Iterator[h5py.File]:
        """Signals are read when asked for, so a long result costs no memory.

        HDF5 is given a stream, so that neither its locks nor its other open files stand in the way.
        """
        if self.path and not self.path.exists():
            raise self._refusal("the file does not exist", "check its name")
        if getattr(self, "status", "") == "complete" and self._stamp != self._current_stamp():
            raise self._refusal("the file has changed since it was read", "read it again")
        with ExitStack() as stack:
            try:
                stream = stack.enter_context(self.path.open("rb")) if self.path else self._source
            except OSError as error:
                raise self._refusal(f"cannot read it: {error.strerror}", _NAME_ONE) from None
            try:
                file = stack.enter_context(h5py.File(stream, "r"))
            except _DAMAGE as error:
                if "truncated" in str(error):
                    raise self._damaged("it is cut short") from None
                raise self._refusal("this is not an HDF5 file", _NAME_ONE) from None
            try:
                yield file
            except InputError:
                raise
            except _DAMAGE as error:
                raise self._damaged(str(error)) from None

    def _damaged(self, how: str) -> InputError:
        return self._refusal(f"this result is damaged ({how})", "run it again, or get a new copy")

    def _refusal(self, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, place=str(self.path))


def _leading_outside(file: h5py.File) -> str:
    """The name of a link or a dataset that would have HDF5 read another file, if there is one."""
    kinds: dict[bytes, int] = {}
    file.id.links.visit(lambda name, link: kinds.update({name: link.type}), info=True)
    for name, kind in kinds.items():
        if kind == h5py.h5l.TYPE_SOFT:  # It leads to one of the others.
            continue
        if kind != h5py.h5l.TYPE_HARD:
            return name.decode(errors="replace")
        if isinstance(item := h5py.h5o.open(file.id, name), h5py.h5d.DatasetID):
            layout = item.get_create_plist()
            if layout.get_external_count() or layout.get_layout() == h5py.h5d.VIRTUAL:
                return name.decode(errors="replace")
    return ""


def read(path: str | Path) -> Result:
    """Open a result file."""
    return Result(Path(path).absolute())


def matching(result: Result, patterns: Sequence[str]) -> list[str]:
    """The signals with these names, which may hold wildcards."""
    names = []
    for pattern in [patterns] if isinstance(patterns, str) else patterns:
        found = [pattern] if pattern in result else [k for k in result if fnmatchcase(k, pattern)]
        if not found:
            cause = f"no recorded signal is called '{pattern}'"
            raise InputError(cause, suggest(pattern, result), place=str(result.path or ""))
        names += found
    return list(dict.fromkeys(names))


def statistics_of(result: Result, names: list[str]) -> list[Statistics]:
    """Of a sweep's case, in which the solver followed each signal between the rows."""
    with result._open() as file:
        rows = {row[0].decode(): row[1:] for row in file["statistics"][:].tolist()}
    return [Statistics(*rows[name]) for name in names]


def units_of(result: Result, names: list[str]) -> list[str]:
    with result._open() as file:
        return [text_of(_dataset(file, name), "unit") for name in names]


def row_blocks(result: Result, names: list[str], every: int) -> Iterator[NDArray[np.float64]]:
    """Time and signals in every so many rows, a block at a time, so that memory stays flat."""
    count, span = len(result.time), every * max(1, _BLOCK_NUMBERS // (len(names) + 1))
    with result._open() as file:
        datasets = [file["time"], *(_dataset(file, name) for name in names)]
        for start in range(0, count, span):
            rows = slice(start, min(start + span, count), every)
            yield np.column_stack([dataset[rows] for dataset in datasets])


def _dataset(file: h5py.File, name: str) -> h5py.Dataset:
    owner, _, part = name.partition(".")
    return column_of(file["signals"][group_name(owner)], part, len(file["time"]))
