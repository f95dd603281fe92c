"""Finding a scenario: in a file, by a bundled name, or inside a result."""

from pathlib import Path

from .result import read
from .result_file import SUFFIXES
from .scenarios.data_files import Packed
from .scenarios.document import Document, Place
from .scenarios.fmu.packages import SYSTEM_SUFFIXES
from .scenarios.scenario import Scenario, read_document


def load(source: str | Path) -> Scenario:
    """The scenario in a YAML file, a bundled one by name, or the one that made a result file.

    An FMU, an SSP package or an OSP structure is a scenario too.
    """
    path = Path(source)
    if path.suffix.lower() in SYSTEM_SUFFIXES:
        origin = Place(str(path), path.parent.absolute())
        name = origin.folder.name if path.stem.endswith("SystemStructure") else path.stem
        return Scenario(name or path.stem, Document({"system": path.name}, {(): origin}))
    if path.suffix.lower() not in SUFFIXES:
        return Scenario(path.stem, read_document(source, "bundled", Path()))
    result = read(path)
    origin = Packed(
        f"the scenario in {path}", path.parent.absolute(), 0, result.scenario_files, trusted=True
    )
    return Scenario(result.name, Document.parse(result.scenario_text, origin))
