"""A linear model as tables."""

from collections.abc import Iterator
from math import tau

from ..results.basis_tables import basis_tables
from ..results.table import Table
from ..solvers.linear.stability import Margins
from . import Linearised
from .files import LinearFigures, ModeFigures

_MOST_MODES = 40


def tables(found: Linearised, data: LinearFigures) -> Iterator[Table]:
    period, modes = found.model.period, data.modes
    rows = [
        ["time", f"sampled every {period:g} s" if period else "continuous"],
        ["states", str(len(found.states))],
        ["modes that grow", str(sum(mode.grows for mode in modes))],
    ]
    ends = (
        {"loop cut at": found.inputs}
        if found.is_loop
        else {"from": found.inputs, "to": found.outputs}
    )
    rows += [[label, f"{k} [{unit}]"] for label, end in ends.items() for k, unit in end.items()]
    yield Table(f"{found.title}: linear model", rows)
    listed = [mode for k, mode in enumerate(modes) if k < _MOST_MODES or mode.grows]
    title = "Modes, with the loop open" if found.is_loop else "Modes"
    title += f" ({len(listed)} of {len(modes)}; all are in linear.json)" * (listed != modes)
    headings = "pole [1/s]", "damping", "period", "time constant", "mostly"
    yield Table(title, map(_mode_row, listed), headings)
    if data.margins:
        title = (
            "Margins"
            if found.is_loop
            else "Margins, if the output were fed back with gain −1 in SI"
        )
        yield Table(title, _margin_rows(data.margins))
    yield from basis_tables(data.basis, data.notices)


def _mode_row(mode: ModeFigures) -> list[str]:
    real, imaginary = mode.real, mode.imaginary
    return [
        f"{real:.4g}" + (f" ± {imaginary:.4g}j" if imaginary else ""),
        "GROWS" if mode.grows else f"{mode.damping:.3f}" if imaginary else "",
        f"{tau / imaginary:.4g} s" if imaginary else "",
        f"{1 / abs(real):.4g} s" if real else "",
        ", ".join(mode.states),
    ]


def _margin_rows(margins: Margins) -> list[list[str]]:
    def text(size: float | None, unit: str, at: float | None = None) -> str:
        where = "" if at is None else f" at {at:.4g} rad/s"
        return "none" if size is None else f"{size:.3g}{unit}{where}"

    return [
        ["closed loop", "stable" if margins.stable else "UNSTABLE"],
        ["gain margin", text(margins.gain_db, " dB", margins.phase_crossover_rad_s)],
        ["phase margin", text(margins.phase_deg, "°", margins.gain_crossover_rad_s)],
        ["delay margin", text(margins.delay_s, " s")],
    ]
