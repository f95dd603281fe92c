"""A log's measurements beside a run's own signals, and the errors between them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import h5py
import numpy as np

from ..components.contract.maths import wrap
from ..components.contract.units import convert, customary
from ..scenarios.operations.replay.comparing import Comparison
from ..scenarios.reading.figures import Figures
from ..scenarios.reading.tables.log import Mask
from ..solvers.graph.model import Array
from .stored_items import check_times, column_of, text_of
from .table import Table

_ARRAYS = "time", "logged", "ours", "kept"
_HEADINGS = "", "rows", "log's mean", "ours", "mean error", "in %", "bias", "worst"
_FOLLOWED = 0.05
"""The mean error in following an order, over its mean size, from which a replay is in doubt."""
_FOLLOWED_ANGLE = 0.035
"""In radians. An angle within 2° has followed, however small it is."""
_SHOWN = {"kg/s": "kg/h", "m/s": "kn"}


class LogErrors(Figures):
    """Ours less the log's, over the kept rows that have a value. Amounts are in the SI `unit`."""

    column: str
    """The heading in the log."""
    unit: str
    """The unit of the amounts."""
    given: bool
    """True for an order, which drove the run."""
    rows: int
    """The number of rows that were compared."""
    logged_mean: float
    """The log's mean."""
    mean: float
    """keelsim's mean."""
    mean_error: float
    """The errors' mean size."""
    rms_error: float
    """Their root mean square."""
    worst_error: float
    """The largest."""
    worst_at_s: float
    """The time of the largest."""
    relative_error: float | None = None
    """The mean of each error's size over its logged value, if none of those is zero."""
    bias: float | None = None
    """Our mean over the log's, less one, if the log keeps one sign."""


@dataclass(frozen=True, eq=False)
class Overlay:
    """One logged quantity, at the log's rows within the run, in the SI `unit`."""

    column: str
    signals: tuple[str, ...]
    """Those of the run whose sum is `ours`."""
    unit: str
    given: bool
    time: Array
    logged: Array
    """It is NaN in a gap."""
    ours: Array
    kept: Mask

    @property
    def counted(self) -> Mask:
        return self.kept & np.isfinite(self.logged)

    @property
    def followed(self) -> bool:
        """Whether a given quantity did as the log says."""
        logged, ours = self.logged[self.counted], self.ours[self.counted]
        room = _FOLLOWED_ANGLE if self.unit == "rad" else _FOLLOWED * np.abs(logged).mean()
        return bool(np.abs(ours - logged).mean() <= max(room, 1e-3))

    def _mean(self, values: Array) -> float:
        """That of directions is the direction of their sum."""
        return float(np.angle(np.exp(1j * values).sum()) if self.unit == "rad" else values.mean())

    def errors(self) -> LogErrors:
        time, logged, ours = (x[self.counted] for x in (self.time, self.logged, self.ours))
        off, scaled = ours - logged, self.unit not in ("rad", "K")  # Their zeros are arbitrary.
        worst, one_sign = np.abs(off).argmax(), abs(logged.mean()) > 0.9 * np.abs(logged).mean()
        return LogErrors(
            column=self.column, unit=self.unit, given=self.given, rows=len(off),
            logged_mean=self._mean(logged), mean=self._mean(ours),
            mean_error=float(np.abs(off).mean()), rms_error=float(np.sqrt(np.mean(off**2))),
            worst_error=float(off[worst]), worst_at_s=float(time[worst]),
            relative_error=float(np.abs(off / logged).mean()) if scaled and logged.all() else None,
            bias=float(off.mean() / logged.mean()) if scaled and one_sign else None,
        )  # fmt: skip


def lay_over(
    comparisons: Sequence[Comparison], time: Array, recorded: Callable[[str], Array]
) -> dict[str, Overlay]:
    """Those that have a row to count, of a run that may have been cut short."""
    found = {}
    for each in comparisons if len(time) else ():
        rows = (each.times >= 0) & (each.times <= time[-1] + 1e-6)
        at, logged = each.times[rows], each.logged.values[rows]
        ours = np.interp(at, time, np.sum([recorded(name) for name in each.signals], axis=0))
        if each.is_round:
            logged = ours + np.asarray(wrap(logged - ours))
        found[each.name] = Overlay(
            each.logged.heading, each.signals, each.unit, each.given, at, logged, ours,
            each.kept[rows],
        )  # fmt: skip
    return {name: overlay for name, overlay in found.items() if overlay.counted.any()}


def write_overlays(file: h5py.File, overlays: Mapping[str, Overlay]) -> None:
    for number, (name, overlay) in enumerate(overlays.items()):
        group = file.create_group(f"log/{number}")
        group.attrs.update(
            name=name, column=overlay.column, signals=list(overlay.signals), unit=overlay.unit,
            given=overlay.given,
        )  # fmt: skip
        for part in _ARRAYS:
            group[part] = getattr(overlay, part)


def read_overlays(file: h5py.File) -> dict[str, Overlay]:
    groups = (file[f"log/{number}"] for number in range(len(file.get("log", ()))))
    return {text_of(group, "name"): _stored(group) for group in groups}


def _stored(group: h5py.Group) -> Overlay:
    rows = len(group["time"])
    arrays = (column_of(group, k, rows, "b" if k == "kept" else "f")[:rows] for k in _ARRAYS)
    overlay = Overlay(
        text_of(group, "column"), tuple(map(str, group.attrs["signals"])),
        text_of(group, "unit"), bool(group.attrs["given"]), *arrays,
    )  # fmt: skip
    check_times(overlay.time, group.name, rising=True)
    if not overlay.counted.any():
        raise ValueError(f"{group.name} has no row that counts")
    return overlay


def shown_unit(name: str, unit: str) -> str:
    return _SHOWN.get(unit) or customary(unit, name.removesuffix("fuel_rate"))


def _amount(name: str, value: float, unit: str, *, error: str = "") -> str:
    """`error` is the sign's format, for a difference."""
    shown = shown_unit(name, unit)
    number = convert(value, unit, shown) - (convert(0.0, unit, shown) if error else 0)
    rounded = float(f"{number:.{3 if error else 4}g}")
    return f"{rounded:{error}z,.10g} {shown}".removesuffix(" 1")


def log_tables(errors: Mapping[str, LogErrors]) -> Iterator[Table]:
    titles = {False: "Against the log", True: "How closely the run followed the log's orders"}
    for given, title in titles.items():
        rows = (_row(name, each) for name, each in errors.items() if each.given == given)
        yield Table(title, rows, _HEADINGS)


def _row(name: str, x: LogErrors) -> list[str]:
    return [
        name,
        f"{x.rows:,}",
        *(_amount(name, mean, x.unit) for mean in (x.logged_mean, x.mean)),
        _amount(name, x.mean_error, x.unit, error="-"),
        "" if x.relative_error is None else f"{x.relative_error:.1%}",
        "" if x.bias is None else f"{x.bias:+z.1%}",
        _amount(name, x.worst_error, x.unit, error="+"),
    ]


def unfollowed(overlays: Mapping[str, Overlay]) -> Iterator[str]:
    for name, overlay in overlays.items():
        if overlay.given and not overlay.followed:
            off = _amount(name, overlay.errors().mean_error, overlay.unit, error="-")
            yield (
                f"The run did not follow the log's {name}: it was {off} off on average. Check the "
                "column's unit, and the ship's ratings, limits and ramps."
            )
