"""A linear model as JSON and a Bode plot in a folder."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ..presenting.plots import save
from ..presenting.plots.bode import bode_page
from ..results.paths import output_folder, write_unnamed
from ..scenarios.reading.handing_over import without_paths_in
from ..solvers.linear import stability
from . import Linearised


def figures(found: Linearised) -> dict[str, Any]:
    """A single input and output has margins too, as if it were a loop gain."""
    model = found.model
    modes = [
        {
            "real": mode.pole.real,
            "imaginary": mode.pole.imag,
            "damping": mode.damping,
            "grows": mode.grows,
            "states": [found.states[k] for k in mode.states],
        }
        for mode in stability.modes(model)
    ]
    return {
        "title": found.title,
        "period_s": model.period,
        "states": found.states,
        "inputs": found.inputs,
        "outputs": found.outputs,
        **{name.upper(): getattr(model, name).tolist() for name in "abcd"},
        "modes": modes,
        **({"margins": asdict(stability.margins(model))} if model.d.shape == (1, 1) else {}),
        "notices": found.notices,
    }


def write_files(
    found: Linearised, data: dict[str, Any], name: str, named: Path | None
) -> list[Path]:
    folder = output_folder(named, f"{name}-linear")
    text = json.dumps(without_paths_in(data), allow_nan=False)
    files = [write_unnamed(folder / "linear.json", text.encode())]
    if found.inputs:
        page = bode_page(found, data.get("margins") if found.is_loop else None)
        files.append(save(page, folder / "bode.png"))
    return files
