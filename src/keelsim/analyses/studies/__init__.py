"""`keelsim.study`: work out a study file, or the plan of a voyage."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType
from typing import Any

from matplotlib.figure import Figure

from ...batch.pools import Hands
from ...components.contract import InputError
from ...components.contract.errors import suggest
from ...loading import Source
from ...presenting.plots import for_notebooks, save
from ...results.basis_tables import basis_tables, went_wrong_table
from ...results.dossier import Dossier, Listing, Picture, Reported, chapters_of, write_dossier
from ...results.paths import check_folder, output_folder, remove_outdated, write_unnamed
from ...results.table import Content, described
from ...running import Progress
from ...scenarios.analyses.calibration.figures import CalibrationFigures
from ...scenarios.analyses.profile.modes import is_profile
from ...scenarios.analyses.sizing.figures import SizingFigures
from ...scenarios.analyses.studies.allocation import AllocationFigures
from ...scenarios.analyses.studies.arrangements import ArrangementsFigures
from ...scenarios.analyses.studies.changes import changed_study
from ...scenarios.analyses.studies.manoeuvres import ManoeuvresFigures
from ...scenarios.analyses.studies.powering import PoweringFigures
from ...scenarios.analyses.studies.propeller import PropellerFigures
from ...scenarios.analyses.studies.variants import VariantsFigures
from ...scenarios.library import bundled
from ...scenarios.operations.scenario import Scenario, locating
from ...scenarios.operations.voyage.figures import PlanFigures
from ...scenarios.papers.pitch import PitchFigures
from ...scenarios.reading.basis import Basis
from ...scenarios.reading.data_files import portable
from ...scenarios.reading.document import Document
from ...scenarios.reading.fields import validate
from ...scenarios.reading.handing_over import without_paths_in
from ...scenarios.reading.usage import Usage, note_used, watch_keys
from ...scenarios.vessel.particulars import Particulars, particulars
from ...scenarios.vessel.units.unit import Vessel
from ..sources import Changes, Written, changed, in_order, read_source, ship_or_scenario
from . import (
    allocation,
    arrangements,
    calibration,
    manoeuvres,
    pitch,
    plan,
    powering,
    profile,
    propeller,
    savings,
    sizing,
    variants,
)
from .methods import METHODS
from .outcome import Outcome

KINDS = {
    "allocation": allocation,
    "drillship-allocation": savings,
    "variants": variants,
    "arrangements": arrangements,
    "sizing": sizing,
    "pitch": pitch,
    "propeller": propeller,
    "powering": powering,
    "manoeuvres": manoeuvres,
    "calibration": calibration,
}
"""Each has a `Study` section, `compute` for its report and its plots, and `tables`.

It may have an `outcome`, `files` to write, and `HAS_WORKERS` if `compute` takes them.
"""
_OF_A_VOYAGE = {"plan": plan, "profile": profile}
"""What a scenario is worked out by. They have `compute` and `tables` too."""
StudyFigures = (
    PlanFigures | AllocationFigures | savings.SavingsFigures | VariantsFigures | SizingFigures
    | ArrangementsFigures | PoweringFigures | PitchFigures | PropellerFigures | ManoeuvresFigures
    | CalibrationFigures
)  # fmt: skip
_Worked = tuple[str, StudyFigures, dict[str, Figure]]


@dataclass(frozen=True, repr=False)
class Study(Reported):
    """What a study found."""

    name: str
    kind: str
    """The file's `study`, or "plan" or "profile" for a voyage or an operating profile."""
    figures: StudyFigures
    plots: dict[str, Figure]
    report: dict[str, Any]
    """The same figures, under the keys of `--json`."""
    basis: Basis
    ship: Particulars | None
    given: Document
    """The study or the scenario, with the user's changes."""
    outcome: Outcome

    @property
    def went_wrong(self) -> list[str]:
        return list(self.outcome.went_wrong)

    @property
    def notices(self) -> list[str]:
        return self.figures.notices

    def __repr__(self) -> str:
        facts = self.outcome.facts or [f"with a report of {', '.join(self.report)}"]
        return described("Study", self.name, [self.kind, *facts], self.went_wrong)

    def _figures(self) -> dict[str, object]:
        return self.report | self.basis.to_dict()

    def _tabulate(self) -> Iterator[Content]:
        yield went_wrong_table(self.went_wrong)
        yield from _module(self.kind).tables(self.figures)
        yield from basis_tables(self.basis, self.notices)

    def _dossier(self) -> Dossier:
        kind, data, outcome = _module(self.kind), self.given.data, self.outcome
        chapters = chapters_of(
            ("Results", kind.tables(self.figures)),
            ("Plots", map(Picture, self.plots)),
            ("Ship", [outcome.which_ship if self.ship else None, self.ship]),
            ("Method", METHODS.get(self.kind) or (kind.__doc__ or "").split("\n\n")),
            ("Assumptions", basis_tables(self.basis, self.notices)),
            ("Input", map(Listing, [Document(portable(data), {}).dump(), *outcome.inputs])),
        )
        title = str(data.get("title") or self.name)
        return Dossier(f"Study: {self.kind}", title, [*outcome.verdict], self.went_wrong, chapters)


def _module(kind: str) -> ModuleType:
    return (KINDS | _OF_A_VOYAGE)[kind]


def _has_workers(kind: object) -> bool:
    return getattr(KINDS.get(str(kind)), "HAS_WORKERS", False)


def study(
    source: Source,
    output: str | Path | None = None,
    *,
    changes: Changes = (),
    trust: bool = False,
    workers: int | None = None,
    cluster: str | None = None,
    timeout: float | None = None,
    progress: Progress = lambda *_: None,
) -> Study:
    """Work out a study, the plan of a scenario's voyage, or a vessel's power against its speed.

    The `changes` are of the study's keys, or of the scenario's for a plan. `study.json` and the
    plots are written only if `output` names a folder. A sizing and `drillship-allocation` have
    workers, as a sweep does.
    """
    hands = Hands(workers, cluster, timeout, progress)
    if output is not None:
        check_folder(Path(output))
    with Usage().watching() as usage:
        folder = "vessels" if str(source) in bundled("vessels") else "studies"
        given = read_source(source, folder, trust)
        data = given.document.data if isinstance(given, Written) and given.keys else {}
        if hands[:3] != Hands()[:3] and not _has_workers(data.get("study")):
            raise InputError("this study has no workers", "leave out workers, cluster and timeout")
        figures: StudyFigures
        if alone := isinstance(given, Written) and "hull" in given.keys:
            vessel = ship_or_scenario(source, changes, trust).scenario
            document, kind, (figures, plots) = (
                vessel._document,
                "powering",
                powering.of_vessel(vessel),
            )
        else:
            document, (kind, figures, plots) = _work_out(given, in_order(changes), hands)
        report = figures.to_dict()  # What it repeats of the file counts as used.
    outcome: Outcome = getattr(_module(kind), "outcome", lambda _: Outcome())(figures)
    untold = alone or not outcome.knows_unused  # Which of a vessel's keys count depends on its job.
    basis = replace(Basis.of(usage), unused=[]) if untold else Basis.of(usage)
    ship = particulars(usage.subject) if isinstance(usage.subject, Vessel) else None
    plots = {name: for_notebooks(figure) for name, figure in plots.items()}
    found = Study(given.name, kind, figures, plots, report, basis, ship, document, outcome)
    if output is not None:
        write_files(found, Path(output))
    return found


def write_files(found: Study, named: Path | None) -> Path:
    """Write the study into the folder that is named, or else a new one, and return which."""
    folder, figures = output_folder(named, found.name), without_paths_in(found.to_dict())
    write_unnamed(folder / "study.json", json.dumps(figures, indent=1).encode())
    own = getattr(_module(found.kind), "files", None)
    for name, text in own(found.figures, folder).items() if own else ():
        if text:
            write_unnamed(folder / name, text.encode())
        else:
            remove_outdated(folder / name)
    pictures = {stem: save(figure, folder / f"{stem}.png") for stem, figure in found.plots.items()}
    write_dossier(found._dossier(), folder, pictures)
    return folder


def _work_out(
    given: Scenario | Written, changes: list[tuple[str, object]], hands: Hands
) -> tuple[Document, _Worked]:
    if isinstance(given, Written):
        if "study" in given.keys or not given.keys & {"voyage", "ship"}:
            document = changed_study(given.document, changes)
            return document, _of_its_kind(document, hands)
        given = Scenario(*given)
    scenario = changed(given, changes)
    with locating(scenario):
        if "voyage" not in scenario._document.data:
            remedy = f"add a `voyage` to plan, or name a `study`: {', '.join(KINDS)}"
            raise InputError("this is not a study", remedy, ("study",))
        kind = "profile" if is_profile(scenario) else "plan"
        figures, plots = _OF_A_VOYAGE[kind].compute(scenario)
        return scenario._document, (kind, figures, plots)


def _of_its_kind(document: Document, hands: Hands) -> _Worked:
    with document.locating():
        name = document.data.get("study") if isinstance(document.data, dict) else None
        if not isinstance(name, str) or name not in KINDS:
            cause = "this is not a study" if name is None else f"unknown study {name!r}"
            raise InputError(cause, suggest(name, KINDS), ("study",))
        keys = validate(KINDS[name].Study, document.data)
        watch_keys(keys, document)
        note_used("study")
        report, plots = KINDS[name].compute(keys, document, *[hands] * _has_workers(name))
        return name, report, plots
