"""`keelsim.check`: what can be found out about a scenario or a vessel without running it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..components.contract import InputError
from ..loading import Source
from ..results.basis_tables import basis_tables, listed, went_wrong_table
from ..results.summarising import station_limits
from ..results.table import Findings, Table, described
from ..running import Prepared, prepare
from ..scenarios.analyses.profile.modes import SPELL, alone, is_profile, read_profile
from ..scenarios.analyses.profile.year import year_planner
from ..scenarios.operations.fuel_use import use_of_a_kg_each
from ..scenarios.operations.limits import limits_of
from ..scenarios.operations.mistakes import all_mistakes
from ..scenarios.operations.scenario import Scenario
from ..scenarios.operations.setup import Setup
from ..scenarios.operations.voyage.steps import planned_report
from ..scenarios.reading.basis import Basis
from ..scenarios.reading.usage import Usage
from ..scenarios.vessel.plausibility import implausible
from ..scenarios.vessel.single_line import Bar, Link, single_line
from .sources import Changes, ship_or_scenario
from .vessel_trials import try_vessel


@dataclass(frozen=True, repr=False)
class Check(Findings):
    """What was found of a valid scenario or vessel."""

    name: str
    title: str
    warnings: list[str]
    """Of sizes that few ships have."""
    notices: list[str]
    bars: list[Bar]
    """The buses and the gearboxes, with their sources and their users."""
    links: list[Link]
    basis: Basis
    went_wrong: list[str] = field(default_factory=list)
    """In the plan of a voyage."""
    counts: dict[str, int] = field(default_factory=dict)
    """Of a run's components, states and signals. A vessel has none, as they depend on its job."""

    def __repr__(self) -> str:
        facts = "valid", f"{len(self.warnings)} warning(s)"
        unused = [f"{len(self.basis.unused)} unused key(s)"] if self.counts else []
        return described("Check", self.name, [*facts, *unused], self.went_wrong)

    def _single_line(self) -> list[list[str]]:
        return [*map(_bar_in_words, self.bars), *map(_link_in_words, self.links)]

    def _figures(self) -> dict[str, object]:
        return {
            "status": "valid",
            "went_wrong": self.went_wrong,
            **self.counts,
            "warnings": self.warnings,
            **self.basis.to_dict(),
            "notices": self.notices,
            "single_line": self._single_line(),
        }

    def _tabulate(self) -> Iterator[Table]:
        counts = [(key, str(count)) for key, count in self.counts.items()]
        yield went_wrong_table(self.went_wrong)
        yield Table(f"{self.name}: valid", counts or [("vessel", self.title)])
        yield Table("Single line", self._single_line())
        yield from basis_tables(self.basis, self.notices)
        yield listed("Warnings", self.warnings)


def check(
    scenario: Source,
    *,
    diagram: str | Path | None = None,
    changes: Changes = (),
    trust: bool = False,
) -> Check:
    """Check a scenario or a vessel without running it. Mistakes raise one `InputError`.

    The single-line diagram is drawn if `diagram` names a PNG, SVG or PDF file.
    """
    asked = ship_or_scenario(scenario, changes, trust)
    found = (_check_vessel if asked.only_a_vessel else _check_scenario)(asked.scenario)
    if diagram is not None:
        _draw(found.title, found.bars, found.links, Path(diagram))
    return found


def _check_scenario(scenario: Scenario) -> Check:
    prepared = _of_a_profile(scenario) if is_profile(scenario) else None
    try:
        prepared = prepared or prepare(scenario)
    except InputError as error:
        raise all_mistakes(scenario, error) from None
    setup = prepared.setup
    return replace(
        _of_setups(scenario, [setup], basis_of(prepared), setup.notices),
        went_wrong=planned_report(setup.plan).went_wrong if setup.plan else [],
        counts={
            "components": len(setup.system.components),
            "states": prepared.model.size,
            "signals": len(setup.recorded),
        },
    )


def _of_a_profile(scenario: Scenario) -> Prepared:
    """Read all its modes, and prepare one of them: on station, if it has such a one."""
    with Usage().watching() as usage:
        profile, expanded = read_profile(scenario)
        legs = year_planner(profile, expanded).legs
        leg = max(legs, key=lambda name: legs[name].on_station)
        with profile.naming_modes():
            return replace(prepare(alone(expanded, leg, SPELL)), usage=usage)


def _check_vessel(vessel: Scenario) -> Check:
    with Usage().watching() as usage:
        setups, notices = try_vessel(vessel)
    notices.append("which keys play no part depends on the job: check a scenario to see them")
    found = _of_setups(vessel, setups, replace(Basis.of(usage), unused=[]), notices)
    ship = setups[0].ship
    return replace(found, title=ship.title) if ship and ship.title else found


def _of_setups(
    scenario: Scenario, setups: Sequence[Setup], basis: Basis, notices: Sequence[str]
) -> Check:
    """The `basis` is taken first, since what is read here is no use of a key."""
    first, document = setups[0], scenario._document
    bars, links = single_line(first.vessel)
    warnings = dict.fromkeys(
        f"{document.place(size.key)}: {'.'.join(map(str, size.key))}: {size}"
        for setup in setups
        for size in implausible(setup.vessel)
    )
    title = first.title or scenario.name
    return Check(scenario.name, title, list(warnings), list(notices), bars, links, basis)


def basis_of(prepared: Prepared) -> Basis:
    """Return what a run would rest on. So first read what only a run and its summary read."""
    setup = prepared.setup
    _ = (
        list(limits_of(setup.system)),
        station_limits(setup),
        setup.solver,
        setup.tolerance,
        setup.seed,
        use_of_a_kg_each(setup.file.terms, setup.system),
    )
    if setup.plan:
        planned_report(setup.plan)
    return Basis.of(prepared.usage)


def _bar_in_words(bar: Bar) -> list[str]:
    sides = (", ".join(f"{u.name} {u.rating}" for u in units) for units in (bar.sources, bar.users))
    return [f"{bar.name} ({bar.rating})", "  ->  ".join(side or "nothing" for side in sides)]


def _link_in_words(link: Link) -> list[str]:
    if link.converter:
        return [
            link.name,
            f"passes up to {link.converter.rating} between {' and '.join(link.ends)}",
        ]
    return [link.name, f"{'joins' if link.closed else 'is open between'} {' and '.join(link.ends)}"]


def _draw(title: str, bars: list[Bar], links: list[Link], path: Path) -> None:
    from ..presenting.plots import check_format, save
    from ..presenting.plots.single_line import draw_single_line

    check_format(path)
    if not bars:
        raise InputError("there is no bus or drivetrain to draw", "leave it out", place="--diagram")
    save(draw_single_line(title, bars, links), path)
