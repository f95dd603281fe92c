"""Exporting a scenario as an FMU, an SSP package or an OSP system."""

import logging
from collections.abc import Sequence
from contextlib import ExitStack
from contextvars import Context
from dataclasses import dataclass
from math import isfinite
from pathlib import Path

from ..components.contract import HostBlock, InputError
from ..fmus.exporting.archive import fmu
from ..fmus.exporting.binaries import choose_targets
from ..fmus.exporting.osp import osp
from ..fmus.exporting.part import Whole, cut
from ..fmus.exporting.ssp import ssp
from ..fmus.exporting.structure import Structure, divide
from ..fmus.exporting.unit import Unit
from ..loading import as_scenario
from ..results.paths import may_replace, note_as_own, written_whole
from ..running import Prepared, prepare
from ..scenarios.operations.scenario import Scenario
from .selection import Selection
from .system_step import TARGET, TriedStep, try_steps

LONGEST_DEFAULT_STEP = 0.01


@dataclass
class Export:
    files: list[Path]
    units: dict[str, Unit]
    platforms: list[str]
    step: float | None
    notices: list[str]
    tried: TriedStep | None


def export_fmu(
    scenario: Scenario | str | Path,
    output: str | Path,
    *,
    components: Sequence[str] = (),
    without: Sequence[str] = (),
    fmi: int = 2,
    platforms: Sequence[str] = (),
    step: float | None = None,
    trust: bool = False,
) -> list[Path]:
    """Do what `keelsim fmu export` does, with `step` in seconds. Returns the files written."""
    scenario = as_scenario(scenario, trust)
    components, without, platforms = (
        [names] if isinstance(names, str) else names for names in (components, without, platforms)
    )
    done = export(scenario, Path(output), components, without, fmi, platforms, step)
    for notice in done.notices:
        logging.getLogger("keelsim").warning(notice)
    return done.files


def export(
    scenario: Scenario, path: Path, components: Sequence[str], without: Sequence[str], fmi: int,
    platforms: Sequence[str], step: float | None,
) -> Export:  # fmt: skip
    """The suffix of `path` says what is written: .fmu, .ssp, or .xml for OSP."""
    kind = _check(path, fmi, step)
    targets = choose_targets(platforms)
    prepared = prepare(scenario)
    whole = whole_of(prepared)
    selection = Selection(prepared.setup, whole, without)
    tried, doubts = None, list[str]()
    if kind == ".fmu":
        units = {path.stem: Unit(cut(whole, selection.members(components)), path.stem)}
        files = {path: fmu(units[path.stem], fmi, targets)}
    else:
        longest = step or min(whole.interval, LONGEST_DEFAULT_STEP)
        structure = divide(whole, selection.groups(components), longest)
        if not step and structure.wires:
            tried, doubts = _choose_step(structure, fmi, has_binaries=bool(targets))
        units, step = structure.units, structure.step
        fmus = {f"{unit.name}.fmu": fmu(unit, fmi, targets) for unit in units.values()}
        if kind == ".ssp":
            files = {path: ssp(structure, fmus)}
        else:
            system, descriptions = osp(structure, _folder(path).name)
            files = {_folder(path) / name: data for name, data in (fmus | descriptions).items()}
            files[path] = system
    _write(files, path)
    notices = [
        f"{name}: {text}" if len(units) > 1 else text
        for name, unit in units.items()
        for text in unit.notices
    ]
    blocks = [k for k, item in whole.model.system.components.items() if isinstance(item, HostBlock)]
    if blocks and not components:
        notices.insert(0, f"left out, as only traced components export: {', '.join(blocks)}")
    return Export(list(files), units, list(map(str, targets)), step, doubts + notices, tried)


def _choose_step(
    structure: Structure, fmi: int, has_binaries: bool
) -> tuple[TriedStep | None, list[str]]:
    """Set the structure's step. Returns how that did in trials, and any notice of it."""
    remedy = "shorten --step until the result stays the same, or export fewer FMUs"
    if not has_binaries:
        return None, [f"the step was not tried, as no binary was built; {remedy}"]
    # In a context of its own, as the trials' keys are not the user's.
    tried = Context().run(try_steps, structure, fmi, choose_targets(["here"])[0])
    structure.step = tried.step
    if not isfinite(tried.error):
        return None, [f"the system failed at every step that was tried; {remedy}"]
    return tried, [f"even at this step, a state is {tried.error:.1%} off; {remedy}"] * (
        tried.error > TARGET
    )


def whole_of(prepared: Prepared) -> Whole:
    setup = prepared.setup
    return Whole(
        prepared.scenario.name, setup.title, prepared.model, prepared.start, setup.changes,
        setup.recorded, setup.duration, setup.interval, setup.tolerance,
    )  # fmt: skip


def _folder(path: Path) -> Path:
    """Where an OSP system's FMUs go."""
    return path.with_name(f"{path.stem}-fmus")


def _check(path: Path, fmi: int, step: float | None) -> str:
    """All that can be refused before the slow work. Returns the kind of output."""
    kind = path.suffix.lower()
    if kind not in (".fmu", ".ssp", ".xml"):
        remedy = "end the name in .fmu, in .ssp, or in .xml for an OSP system"
        raise InputError("this is no kind of file that can be exported", remedy, place=str(path))
    if path.is_dir():
        raise InputError("this is a folder", "name a file with -o", place=str(path))
    if fmi not in (2, 3):
        raise InputError(f"FMI {fmi} cannot be exported", "use 2 or 3", place="--fmi")
    if kind == ".xml" and fmi == 3:
        raise InputError("OSP does not run FMI 3", "use 2, or export an .ssp", place="--fmi")
    if step is not None and kind == ".fmu":
        remedy = "remove it, or export an .ssp or an OSP system"
        raise InputError("the host chooses the step of a single FMU", remedy, place="--step")
    if step is not None and not step >= 1e-9:
        raise InputError("must be a nanosecond or more", "write it like 10 ms", place="--step")
    if kind == ".xml" and _folder(path).exists() and not path.exists():
        remedy = "move it away, or name another file with -o"
        raise InputError("the system's FMUs would go here", remedy, place=str(_folder(path)))
    return kind


def _write(files: dict[Path, bytes], named: Path) -> None:
    """Nothing is replaced until all is on the disk. A system finds its FMUs by name, so those
    cannot give way to a file of the user's.
    """
    beside = {path: content for path, content in files.items() if path != named}
    for path, content in beside.items():
        if not may_replace(path, content):
            raise InputError(
                "this would be replaced, but keelsim did not write it, or it has changed since",
                "move it away, or name another file with -o",
                place=str(path),
            )
    with ExitStack() as drafts:
        for path, content in reversed(files.items()):  # So that they take their places in order.
            drafts.enter_context(written_whole(path)).write_bytes(content)
        for path, content in beside.items():
            note_as_own(path, content)
