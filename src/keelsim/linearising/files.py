"""A linear model as JSON and a Bode plot in a folder."""

import json
from dataclasses import field
from pathlib import Path

from ..presenting.plots import save
from ..presenting.plots.bode import bode_page
from ..results.paths import output_folder, write_unnamed
from ..scenarios.reading.basis import Basis
from ..scenarios.reading.figures import INLINE, Figures
from ..scenarios.reading.handing_over import without_paths_in
from ..solvers.linear import stability
from . import Linearised


class ModeFigures(Figures):
    real: float
    imaginary: float
    damping: float | None
    grows: bool
    states: list[str]


class LinearFigures(Figures):
    title: str
    period_s: float
    states: list[str]
    inputs: dict[str, str]
    outputs: dict[str, str]
    matrices: dict[str, list[list[float]]] = field(metadata=INLINE)
    modes: list[ModeFigures]
    margins: stability.Margins | None = None
    """A single input and output has them too, as if it were a loop gain."""
    notices: list[str]
    basis: Basis = field(metadata=INLINE)


def figures(found: Linearised, basis: Basis) -> LinearFigures:
    model = found.model
    modes = [
        ModeFigures(
            real=mode.pole.real,
            imaginary=mode.pole.imag,
            damping=mode.damping,
            grows=mode.grows,
            states=[found.states[k] for k in mode.states],
        )
        for mode in stability.modes(model)
    ]
    return LinearFigures(
        title=found.title,
        period_s=model.period,
        states=found.states,
        inputs=found.inputs,
        outputs=found.outputs,
        matrices={name.upper(): getattr(model, name).tolist() for name in "abcd"},
        modes=modes,
        margins=stability.margins(model) if model.d.shape == (1, 1) else None,
        notices=found.notices,
        basis=basis,
    )


def write_files(
    found: Linearised, data: LinearFigures, name: str, named: Path | None
) -> list[Path]:
    folder = output_folder(named, f"{name}-linear")
    text = json.dumps(without_paths_in(data.to_dict()), allow_nan=False)
    files = [write_unnamed(folder / "linear.json", text.encode())]
    if found.inputs:
        page = bode_page(found, data.margins if found.is_loop else None)
        files.append(save(page, folder / "bode.png"))
    return files
