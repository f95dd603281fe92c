"""`keelsim sweep` and `keelsim operability`."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .options import AsJson, Changes, Cluster, Timeout, Trust, Workers, pairs, seconds

if TYPE_CHECKING:
    from ..batch.store import Batch

_MOST_SHOWN, _MOST_FAILURES = 40, 10

Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", help="The folder, by default a new one in results/. Name it to resume."
    ),
]
Seeds = Annotated[int, typer.Option(help="How many seeds: the scenario's, and those after it.")]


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
    from ..results.basis_tables import basis_tables, went_wrong_table
    from ..results.sweep_table import as_text, leading_figures
    from ..results.table import Table
    from ..scenarios.operations.variations import read_variations
    from ..sweeping import Sweep

    if not vary and seeds == 1:
        raise InputError("there is nothing to sweep over", "add --vary KEY=VALUES, or --seeds N")
    loaded, fixed = load(scenario, trust=trust), pairs(changes)
    with _resumable(loaded.name, output, workers, cluster, timeout) as batch:
        planned = Sweep(loaded, read_variations(vary or []), seeds, signals or [], fixed)
        planned.run(batch)
    rows, axes = planned.rows, planned.axes
    failed = [row for row in rows if row["status"] != "complete"]
    if as_json:
        whole: dict[str, object] = {
            "status": "failed" if failed else "complete",
            "reused": batch.reused,
        }
        whole |= {"folder": batch.folder, "files": planned.files, "cases": rows}
        whole |= {"went_wrong": planned.went_wrong(), **planned.basis().to_dict()}
        print(json.dumps(whole, default=str))
    else:
        keys, figures = ["case", *axes, "status"], leading_figures(axes, rows)[:4]
        cells = (
            [as_text(row[k]) for k in keys] + [f"{row[k]:.5g}" if k in row else "" for k in figures]
            for row in rows[:_MOST_SHOWN]
        )
        title = f"{loaded.name}: {len(rows) - len(failed)} of {len(rows)} cases complete"
        title += f", {batch.reused} of them from before" if batch.reused else ""
        terminal.show(went_wrong_table(planned.went_wrong()))
        terminal.show(Table(title, cells, [*keys, *figures]))
        if len(rows) > _MOST_SHOWN:
            terminal.say(f"  and {len(rows) - _MOST_SHOWN} more in the table")
        terminal.show(*basis_tables(planned.basis()))
        terminal.say(f"Wrote {', '.join(f.name for f in planned.files)} in {batch.folder}")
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
    from ..analyses.operability import plan_trials, write_files
    from ..analyses.sources import ship_or_scenario
    from ..presenting import terminal

    loaded = ship_or_scenario(scenario, pairs(changes), trust).scenario
    with _resumable(loaded.name, output, workers, cluster, timeout) as batch:
        found = plan_trials(loaded, hindcast, scatter, headings, states, seeds, lost).run(batch)
        folder = batch.folder
        assert folder
        files = write_files(found, folder)
    if as_json:
        print(json.dumps(found.to_dict() | {"folder": folder, "files": files}, default=str))
    else:
        terminal.show(*found.contents, f"Wrote {', '.join(f.name for f in files)} in {folder}")
    _fail(found.failures)


@contextmanager
def _resumable(
    name: str, output: Path | None, workers: int | None, cluster: str | None, timeout: str | None
) -> Iterator["Batch"]:
    """Give a batch that shows its progress. If it is cut short, say how to go on with it."""
    from ..batch.store import Batch
    from ..presenting import terminal
    from ..running import RunError

    batch = Batch(output, workers, cluster, seconds(timeout, "--timeout"))
    try:
        with terminal.progress_bar(name) as batch.progress:
            yield batch
    except (KeyboardInterrupt, RunError) as error:
        failed = isinstance(error, RunError)
        print(f"Error: {error}" if failed else "Interrupted.", file=sys.stderr)
        if batch.folder:
            advice = f'give the same command with -o "{batch.folder}"'
            print(f"What was finished is kept. To go on, {advice}", file=sys.stderr)
        raise typer.Exit(1 if failed else 130) from None


def _fail(failures: list[str]) -> None:
    for failure in failures[:_MOST_FAILURES]:
        print(f"Error: {failure}", file=sys.stderr)
    if len(failures) > _MOST_FAILURES:
        print(f"Error: {len(failures) - _MOST_FAILURES} more failed", file=sys.stderr)
    if failures:
        raise typer.Exit(1)
