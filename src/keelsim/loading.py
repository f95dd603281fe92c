"""Finding a scenario: in a file, by a bundled name, or inside a result."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .results.result import read
from .results.result_file import SUFFIXES
from .scenarios.operations.scenario import Scenario, read_document
from .scenarios.reading.changes import plain
from .scenarios.reading.data_files import Packed, code_named, untrusted
from .scenarios.reading.document import Document, Place
from .scenarios.reading.fmu_packages import SYSTEM_SUFFIXES

Source = Scenario | Mapping[str, Any] | str | Path
"""What stands for a scenario in the public functions."""


def load(source: Mapping[str, Any] | str | Path, *, trust: bool = False) -> Scenario:
    """The scenario in a YAML file, a bundled one by name, or the one that made a result file.

    A mapping has the keys of a file, and its paths start from the working folder.
    An FMU, an SSP package or an OSP structure is a scenario too. A result that holds Python or an
    FMU is refused without `trust`.
    """
    if isinstance(source, Mapping):
        return Scenario("scenario", Document(plain(source), {(): Place("the mapping", Path.cwd())}))
    path = Path(source)
    if path.suffix.lower() in SYSTEM_SUFFIXES:
        origin = Place(str(path), path.parent.absolute())
        name = origin.folder.name if path.stem.endswith("SystemStructure") else path.stem
        return Scenario(name or path.stem, Document({"system": path.name}, {(): origin}))
    if path.suffix.lower() not in SUFFIXES:
        return Scenario(path.stem, read_document(source, "scenarios", Path()))
    result = read(path)
    origin = Packed(
        f"the scenario in {path}", path.parent.absolute(), 0, result.scenario_files, trust
    )
    document = Document.parse(result.scenario_text, origin)
    if not trust and (code := code_named(document.data)):
        raise untrusted(code, str(path))
    # The name goes into those of new files, so its sender must not choose their folder.
    return Scenario(re.sub(r"[/\\:\0]", "_", result.name), document)


def as_scenario(source: Source, trust: bool) -> Scenario:
    return source if isinstance(source, Scenario) else load(source, trust=trust)
