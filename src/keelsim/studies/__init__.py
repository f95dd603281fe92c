"""`keelsim study`: read a study file, work it out, and show it."""

import json
from pathlib import Path
from types import ModuleType
from typing import Any

from matplotlib.figure import Figure

from ..components.contract import InputError
from ..components.contract.errors import suggest
from ..presenting import terminal
from ..presenting.plots import save
from ..results.paths import output_folder, write_unnamed
from ..scenarios.library import bundled
from ..scenarios.operations.scenario import Scenario, read_document
from ..scenarios.reading.basis import Basis
from ..scenarios.reading.fields import validate
from ..scenarios.reading.handing_over import without_paths_in
from ..scenarios.reading.usage import Usage, note_used, watch_keys
from . import allocation, arrangements, pitch, plan, propeller, savings, variants

_KINDS = {
    "allocation": allocation,
    "drillship-allocation": savings,
    "variants": variants,
    "arrangements": arrangements,
    "pitch": pitch,
    "propeller": propeller,
}


def run_study(source: str, named: Path | None, as_json: bool) -> None:
    with Usage().watching() as usage:
        kind, report, figures = _work_out(source)
    report |= Basis.of(usage).to_dict()
    folder = output_folder(named, Path(source).stem)
    write_unnamed(folder / "study.json", json.dumps(without_paths_in(report), indent=1).encode())
    for stem, figure in figures.items():
        save(figure, folder / f"{stem}.png")
    if as_json:
        print(json.dumps(report | {"folder": str(folder.absolute())}))
    else:
        terminal.show_went_wrong(report)
        kind.show(report)
        terminal.show_basis(report)
        terminal.say(f"Wrote {folder}")


def _work_out(source: str) -> tuple[ModuleType, dict[str, Any], dict[str, Figure]]:
    """Each kind has a `Study` section, and `compute` and `show`. A voyage gives its plan."""
    document = read_document(
        source, "scenarios" if source in bundled("scenarios") else "studies", Path()
    )
    with document.locating():
        data = document.data if isinstance(document.data, dict) else {}
        name = data.get("study")
        if name is None and "voyage" in data:
            return plan, *plan.compute(Scenario(Path(source).stem, document))
        if not isinstance(name, str) or name not in _KINDS:
            cause = "this is not a study" if name is None else f"unknown study {name!r}"
            raise InputError(cause, suggest(name, _KINDS), ("study",))
        kind = _KINDS[name]
        study = validate(kind.Study, data)
        watch_keys(study, document)
        note_used("study")
        report, figures = kind.compute(study, document)
        return kind, report, figures
