"""`keelsim sweep` and `keelsim operability`."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from .options import AsJson, Changes, Trust, seconds

_MOST_SHOWN, _MOST_FAILURES = 40, 10

Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", help="The folder, by default a new one in results/. Name it to resume."
    ),
]
Seeds = Annotated[int, typer.Option(help="How many seeds: the scenario's, and those after it.")]
Workers = Annotated[
    int | None, typer.Option(help="Local processes; by default one a core. 0 uses this process.")
]
Cluster = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler, as tcp://HOST:8786.")
]
Timeout = Annotated[
    str | None,
    typer.Option(metavar="TIME", help='The most wall time for one run; "1 h" by default.'),
]


def sweep(
    scenario: Annotated[str, typer.Argument(help="A scenario file, a bundled name, or a result.")],
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUES",
            help='As "weather.wind.speed=5 m/s, 12 m/s" or "station.heading=0 to 90 deg step 30".',
        ),
    ] = None,
    seeds: Seeds = 1,
    signals: Annotated[
        list[str] | None,
        typer.Option("--signal", metavar="NAME", help="Add its min, mean, max and final value."),
    ] = None,
    output: Output = None,
    changes: Changes = None,
    workers: Workers = None,
    cluster: Cluster = None,
    timeout: Timeout = None,
    trust: Trust = False,
    as_json: AsJson = False,
) -> None:
    """Run a scenario for every combination of values and seeds, into one table and a plot."""
    from ..components.contract import InputError
    from ..loading import load
    from ..presenting import terminal
    from ..results.sweep_table import as_text, leading_figures
    from ..scenarios.operations.variations import read_variations
    from ..scenarios.reading.changes import read_changes
    from ..sweeping import Sweep

    if not vary and seeds == 1:
        raise InputError("there is nothing to sweep over", "add --vary KEY=VALUES, or --seeds N")
    loaded, fixed = load(scenario, trust=trust), list(read_changes(changes or []))
    planned: Sweep | None = None
    with (
        _resumable(lambda: planned.folder if planned else None),
        terminal.progress_bar(loaded.name) as progress,
    ):
        planned = Sweep(loaded, read_variations(vary or []), seeds, signals or [], fixed)
        planned.run(output, workers, cluster, progress, seconds(timeout, "--timeout"))
    rows, axes = planned.rows, planned.axes
    failed = [row for row in rows if row["status"] != "complete"]
    if as_json:
        whole: dict[str, object] = {
            "status": "failed" if failed else "complete",
            "reused": planned.reused,
        }
        whole |= {"folder": planned.folder, "files": planned.files, "cases": rows}
        whole |= {"went_wrong": planned.went_wrong(), **planned.basis().to_dict()}
        print(json.dumps(whole, default=str))
    else:
        keys, figures = ["case", *axes, "status"], leading_figures(axes, rows)[:4]
        cells = (
            [as_text(row[k]) for k in keys] + [f"{row[k]:.5g}" if k in row else "" for k in figures]
            for row in rows[:_MOST_SHOWN]
        )
        title = f"{loaded.name}: {len(rows) - len(failed)} of {len(rows)} cases complete"
        title += f", {planned.reused} of them from before" if planned.reused else ""
        terminal.show_went_wrong({"went_wrong": planned.went_wrong()})
        terminal.table(title, cells, *keys, *figures)
        if len(rows) > _MOST_SHOWN:
            terminal.say(f"  and {len(rows) - _MOST_SHOWN} more in the table")
        terminal.show_basis(planned.basis().to_dict())
        terminal.say(f"Wrote {', '.join(f.name for f in planned.files)} in {planned.folder}")
    _fail([f"case {row['case']} failed: {row['failure']}" for row in failed])


def operability(
    scenario: Annotated[
        str, typer.Argument(help="A scenario or a vessel: a file, or a bundled name.")
    ],
    hindcast: Annotated[
        Path | None, typer.Option(help="Weather by time; by default the scenario's hindcast.")
    ] = None,
    scatter: Annotated[Path | None, typer.Option(help="A scatter diagram of Hs and Tp.")] = None,
    headings: Annotated[
        int, typer.Option(min=1, max=360, help="How many, evenly spaced from north.")
    ] = 12,
    states: Annotated[int, typer.Option(help="The most states of weather to run.")] = 100,
    seeds: Seeds = 1,
    lost: Annotated[
        str | None, typer.Option(metavar="GROUP", help="After the loss of a redundancy group.")
    ] = None,
    output: Output = None,
    changes: Changes = None,
    workers: Workers = None,
    cluster: Cluster = None,
    timeout: Timeout = None,
    trust: Trust = False,
    as_json: AsJson = False,
) -> None:
    """Find the per cent of time for which a ship holds station at a site, by heading, with fuel."""
    from ..capability import load_ship_or_scenario
    from ..components.contract import InputError
    from ..operability import CAUSES, Operability
    from ..presenting import terminal
    from ..running import prepare
    from ..scenarios.analyses.operability.site import Site
    from ..scenarios.operations.scenario import apply_changes
    from ..scenarios.reading.basis import Basis
    from ..scenarios.reading.usage import Usage

    if hindcast and scatter:
        raise InputError("the weather is given twice", "give either --hindcast or --scatter")
    loaded = apply_changes(load_ship_or_scenario(scenario, trust), changes or [])
    if hindcast:
        loaded = loaded.with_changes({"weather.hindcast.file": hindcast.absolute()})
    found: Operability | None = None
    with (
        _resumable(lambda: found.folder if found else None),
        terminal.progress_bar(loaded.name) as progress,
    ):
        angles = [360 * k / headings for k in range(headings)]
        with Usage().watching() as usage:
            site = Site(loaded, scatter, lost)
            prepare(site.scenario)  # As each trial does in its worker.
        found = Operability(site, angles, seeds, states)
        found.run(output, workers, cluster, progress, seconds(timeout, "--timeout"))
    rows, failures = found.rows(), found.failures()
    basis = {"notices": found.notices(), **Basis.of(usage).to_dict()}
    if as_json:
        whole: dict[str, object] = {
            "status": "failed" if failures else "complete",
            "reused": found.reused,
        }
        whole |= {"criteria": found.criteria(), "headings": rows, **basis}
        print(json.dumps(whole | {"folder": found.folder, "files": found.files}, default=str))
    else:
        names = {"heading_deg": "heading", "operable_percent": "operable %"}
        if seeds > 1:
            names |= {"lowest_seed_percent": "lowest seed", "highest_seed_percent": "highest seed"}
        names["fuel_kg_h"] = "fuel kg/h"
        names |= {f"{c}_percent": f"lost to {c} %" for c in CAUSES}
        names |= {"failed_percent": "failed %"} if failures else {}
        cells = (
            [f"{v:.1f}" if isinstance(v := row[k], float) else v or "" for k in names]
            for row in rows
        )
        terminal.table(f"{loaded.name}: {found.criteria()}", cells, *names.values())
        terminal.show_basis(basis)
        terminal.say(f"Wrote {', '.join(file.name for file in found.files)} in {found.folder}")
    _fail(failures)


@contextmanager
def _resumable(folder: Callable[[], Path | None]) -> Iterator[None]:
    from ..running import RunError

    try:
        yield
    except (KeyboardInterrupt, RunError) as error:
        failed = isinstance(error, RunError)
        print(f"Error: {error}" if failed else "Interrupted.", file=sys.stderr)
        if folder():
            advice = f'give the same command with -o "{folder()}"'
            print(f"What was finished is kept. To go on, {advice}", file=sys.stderr)
        raise typer.Exit(1 if failed else 130) from None


def _fail(failures: list[str]) -> None:
    for failure in failures[:_MOST_FAILURES]:
        print(f"Error: {failure}", file=sys.stderr)
    if len(failures) > _MOST_FAILURES:
        print(f"Error: {len(failures) - _MOST_FAILURES} more failed", file=sys.stderr)
    if failures:
        raise typer.Exit(1)
