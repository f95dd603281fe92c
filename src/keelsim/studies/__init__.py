"""`keelsim study`: read a study file, work it out, and show it."""

import json
from pathlib import Path

from .. import terminal
from ..components.contract import InputError
from ..components.contract.errors import suggest
from ..paths import claim, default_path, unwritable
from ..scenarios.fields import validate
from ..scenarios.scenario import read_document
from . import allocation, savings

_KINDS = {"allocation": allocation, "drillship-allocation": savings}


def run_study(source: str, folder: Path | None, as_json: bool) -> None:
    """Each kind has a `Study` section, and the functions `compute` and `show`."""
    document = read_document(source, "studies", Path())
    with document.locating():
        name = document.data.get("study") if isinstance(document.data, dict) else None
        if not isinstance(name, str) or name not in _KINDS:
            cause = "this is not a study" if name is None else f"unknown study {name!r}"
            raise InputError(cause, suggest(name, _KINDS), ("study",))
        kind = _KINDS[name]
        report, figures = kind.compute(validate(kind.Study, document.data), document)
    folder = folder or claim(default_path(Path(source).stem), folder=True)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "study.json").write_text(json.dumps(report, indent=1), "utf-8")
        for stem, figure in figures.items():
            figure.savefig(folder / f"{stem}.png", dpi=130)
    except OSError as error:
        raise unwritable(folder, error) from None
    if as_json:
        print(json.dumps(report | {"folder": str(folder.absolute())}))
    else:
        kind.show(report)
        terminal.table("Notices", ([text] for text in report["notices"]))
        terminal.say(f"Wrote {folder}")
