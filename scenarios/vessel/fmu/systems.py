"""The key `system`: an FMU, an SSP or an OSP structure, spelt out as components and wires."""

import math
import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from ....components.contract import InputError
from ....components.contract.errors import Key
from ....components.contract.units import UNSTATED
from ....fmus.importing.archive import parse_xml
from ....fmus.importing.block import signal_name
from ....fmus.importing.description import describe
from ....fmus.importing.osp import OspReader
from ....fmus.importing.ssp import SspReader
from ....fmus.importing.systems import End, Link, Member, SystemFile
from ....solvers.stepping.coupling.stepper import JACOBI
from ...reading.data_files import path_from
from ...reading.document import Document, Place
from ...reading.fmu_packages import read_file
from .blocks import first_step
from .keys import AUTO
from .wires import scaling

USUAL_DURATION = 10.0
"""In seconds, where neither the file nor the scenario gives one."""
_MOST_ROWS = 100_000
_READERS = {"SystemStructureDescription": SspReader, "OspSystemStructure": OspReader}


def with_system(document: Document) -> tuple[Document, list[str]]:
    """The scenario with its system spelt out, and notices of what that leaves unused.

    What the scenario itself says is laid over the system's file; its wires are added.
    """
    own = dict(document.data)
    written = own.pop("system")
    if not isinstance(written, str):
        raise InputError("is no path", "name an .fmu, an .ssp, an .ssd or an OSP system's .xml")
    path = Path(os.path.normpath(path_from(document.place(("system",)), written)))
    system = _read(path)
    spelt = _spell_out(system, Place(str(path), path.parent))
    places = spelt.places | document.places
    wires = own.get("connect")
    if isinstance(wires, list):
        added = spelt.data.get("connect", [])
        own["connect"] = [*wires, *added]
        for k in range(len(added)):
            places["connect", len(wires) + k] = spelt.places["connect", k]
    return Document(_overlaid(spelt.data, own), places), system.notices


def _overlaid(under: Any, over: Any) -> Any:
    if not (isinstance(under, dict) and isinstance(over, dict)):
        return over
    return under | {key: _overlaid(under.get(key), value) for key, value in over.items()}


def _read(path: Path) -> SystemFile:
    if path.suffix.lower() == ".fmu":
        description = describe(str(path), read_file(path))
        member = Member(path.stem, path, description, 0, {"may_end": True})
        start, stop = (description.experiment.get(key) for key in ("startTime", "stopTime"))
        step = description.suggested_step and first_step(description, _duration(start or 0.0, stop))
        return SystemFile(str(path), "", start or 0.0, stop, step, {path.stem: member})
    if path.suffix.lower() == ".ssp":
        read_file(path)
        path /= "SystemStructure.ssd"
    root = parse_xml(read_file(path), str(path))
    if root.tag not in _READERS:
        raise InputError(
            f"{path} holds {root.tag}, which is no system",
            "name an .fmu, an .ssp, an .ssd or an OSP system structure",
        )
    try:
        return _READERS[root.tag](path, read_file).whole(root)
    except ValueError as error:
        raise InputError(f"cannot read a unit of {path}: {error}", "mend it") from None


def _duration(start: float, stop: float | None) -> float:
    return stop - start if stop is not None and stop > start else USUAL_DURATION


def _spell_out(system: SystemFile, origin: Place) -> Document:
    if not system.members:
        raise InputError("the system holds no FMU", "add one", place=system.source)
    duration, members = _duration(system.start, system.stop), system.members.values()
    step = system.step or min(m.step or first_step(m.description, duration) for m in members)
    names = part_names(list(system.members))
    places: dict[Key, Place] = {}
    components: dict[str, Any] = {}
    for member in system.members.values():
        entry = {
            "type": "fmu",
            "path": _relative(member.path, origin.folder),
            "step": _seconds(member.step or step) if member.step or system.step else AUTO,
            "start_time": system.start and _seconds(system.start),
            "parameters": member.parameters,
            "units": member.units,
            "expose": _exposed(member, system.links),
            "wired_parameters": _wired_parameters(member, system.links),
            **member.keys,
        }
        components[names[member.name]] = {key: value for key, value in entry.items() if value}
        for key in ((), *((key,) for key in entry)):
            place = replace(origin, source=system.source, line=member.line)
            places["components", names[member.name], *key] = place
    for position, link in enumerate(system.links):
        places["connect", position] = replace(origin, source=system.source, line=link.line)
    data = {
        "title": system.title,
        "duration": _seconds(duration),
        "record": {"interval": _seconds(step * math.ceil(max(duration / _MOST_ROWS, 1e-6) / step))},
        "master": system.step and JACOBI,
        "components": components,
        "connect": [_wire(link, names) for link in system.links],
    }
    return Document({key: value for key, value in data.items() if value}, places)


def _wire(link: Link, names: dict[str, str]) -> Any:
    def text(end: End) -> str:
        return f"{names[end[0].name]}.{signal_name(end[1])}"

    sources, target = list(map(text, link.starts)), text(link.end)
    if link.table:
        return {
            "from": sources,
            "to": target,
            "factor": 1,
            "map": {str(k): v for k, v in link.table.items()},
        }
    if link.factor is not None:
        return {"from": sources, "to": target, "factor": link.factor, "offset": link.offset}
    units = [member.unit(variable) for member, variable in (link.starts[0], link.end)]
    if scaling(*units) is None or units.count(UNSTATED) == 1:
        return {"from": sources, "to": target}
    return f"{sources[0]} -> {target}"


def _exposed(member: Member, links: list[Link]) -> list[str]:
    """The sources of its wires that are not outputs."""
    used = [member.variable(k) for link in links for owner, k in link.starts if owner is member]
    return sorted({variable.name for variable in used if variable.causality != "output"})


def _wired_parameters(member: Member, links: list[Link]) -> list[str]:
    fed = [member.variable(link.end[1]) for link in links if link.end[0] is member]
    return sorted({variable.name for variable in fed if variable.causality != "input"})


def part_names(names: list[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for name in names:
        usable = re.sub(r"[.\x00-\x1f]|->", "_", name)[:90].strip() or "fmu"
        while usable in found.values() or (usable != name and usable in names):
            usable += "_"
        found[name] = usable
    return found


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:
        return path.as_posix()


def _seconds(value: float) -> str:
    return f"{value:.15g} s"
