"""`keelsim.operability`: the share of the time for which a ship holds station at a site."""

from dataclasses import asdict
from math import inf
from numbers import Integral
from pathlib import Path

from ...batch.store import Batch
from ...components.contract import InputError
from ...loading import Source
from ...results.dossier import write_dossier
from ...results.sweep_table import write_csv
from ...running import Progress, prepare
from ...scenarios.analyses.operability.site import Site
from ...scenarios.operations.scenario import Scenario
from ...scenarios.reading.usage import Usage
from ...solvers.stepping.scratch import scratch_folder
from ..sources import Changes, ship_or_scenario
from .result import Operability
from .trials import FILES, SiteTrials


def operability(
    scenario: Source,
    output: str | Path | None = None,
    *,
    hindcast: str | Path | None = None,
    scatter: str | Path | None = None,
    headings: int = 12,
    states: int = 100,
    seeds: int = 1,
    lost: str | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    timeout: float | None = None,
    changes: Changes = (),
    trust: bool = False,
    progress: Progress = lambda *_: None,
) -> Operability:
    """Find the per cent of time for which a ship holds station at a site, by heading, with fuel.

    It takes a scenario or a vessel. Tables, a plot and the trials are kept only if `output` names
    a folder, and trials that are complete there are not run again. `timeout` is in seconds.
    """
    loaded = ship_or_scenario(scenario, changes, trust).scenario
    trials = plan_trials(loaded, hindcast, scatter, headings, states, seeds, lost)
    if output is None:
        with scratch_folder() as scratch:
            return trials.run(Batch(Path(scratch), workers, cluster, timeout, progress))
    found = trials.run(Batch(Path(output), workers, cluster, timeout, progress))
    write_files(found, Path(output))
    return found


def plan_trials(
    scenario: Scenario,
    hindcast: str | Path | None,
    scatter: str | Path | None,
    headings: int,
    states: int,
    seeds: int,
    lost: str | None,
) -> SiteTrials:
    """Check the ship and the site's weather, and choose the states to run."""
    if hindcast and scatter:
        raise InputError("the weather is given twice", "give either --hindcast or --scatter")
    for option, count, most in (("headings", headings, 360), ("states", states, inf)):
        if not (isinstance(count, Integral) and 1 <= count <= most):
            remedy = "give 1 or more" if most == inf else f"give 1 to {most}"
            raise InputError(f"there cannot be {count!r} {option}", remedy, place=f"--{option}")
    if hindcast:
        scenario = scenario.with_changes({"weather.hindcast.file": Path(hindcast).absolute()})
    with Usage().watching() as usage:
        site = Site(scenario, Path(scatter) if scatter else None, lost)
        prepare(site.scenario)  # As each trial does in its worker.
    return SiteTrials(site, [360 * k / headings for k in range(headings)], seeds, states, usage)


def write_files(found: Operability, folder: Path) -> list[Path]:
    from ...presenting.plots import save

    table, plot, trials, _ = (folder / name for name in FILES)
    rows = list(map(asdict, found.headings))
    files = [
        write_csv(table, [list(rows[0]), *(list(row.values()) for row in rows)]),
        picture := save(found.plots[plot.stem], plot),
        write_csv(trials, [list(found.trials[0]), *(list(row.values()) for row in found.trials)]),
    ]
    write_dossier(found._dossier(), folder, {plot.stem: picture})
    return files
