"""The command line. Each command imports what it needs, so that --help is quick."""

import atexit
import errno
import gc
import json
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from ..release import __version__
from .capability import capability
from .export import export
from .fmu import fmu
from .linearise import linearise
from .options import (
    AsJson,
    Changes,
    Cluster,
    Folder,
    Timeout,
    Trust,
    Workers,
    load_changed,
    pairs,
    seconds,
)
from .report import report
from .starting import new, schema
from .sweep import operability, sweep

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130

app = typer.Typer(
    help="Time-domain simulation of ship propulsion and power, from weather to fuel.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

ScenarioName = Annotated[
    str, typer.Argument(help="A scenario file, a bundled name, or a result to run again.")
]


@app.callback(invoke_without_command=True)
def _version(
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    if version:
        print(f"keelsim {__version__}")
        raise typer.Exit


app.command()(new)
app.command()(schema)


@app.command()
def run(
    scenario: ScenarioName,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The HDF5 file; by default a new one in results/."),
    ] = None,
    changes: Changes = None,
    solver: Annotated[
        str | None,
        typer.Option(
            help="native, interpreted, scipy-lsoda, scipy-bdf, scipy-radau or scipy-rk45."
        ),
    ] = None,
    plot: Annotated[
        bool, typer.Option("--plot", help="Save the overview page beside the result.")
    ] = False,
    trust: Trust = False,
    as_json: AsJson = False,
) -> None:
    """Run a scenario, and write its result."""
    gc.set_threshold(1_000_000)  # One run leaves next to nothing to collect.
    from ..presenting import terminal
    from ..results.paths import default_path, named_or_new
    from ..running import execute, prepare

    changes = [*(changes or []), *([f"solver={solver}"] if solver else [])]
    loaded = load_changed(scenario, changes, trust)
    path = output or default_path(loaded.name, ".h5")
    with terminal.progress_bar(loaded.name) as progress:
        result = execute(prepare(loaded), path, keep=output is None, progress=progress)
    assert result.path
    files = {"file": result.path}
    if plot and len(result.time):
        from ..presenting import plots

        usual = result.path.with_suffix(".png")
        if output:
            files["plot"] = plots.save(plots.plot(result), usual)
        else:
            with named_or_new(None, usual) as files["plot"]:
                plots.plot(result, output=files["plot"])
    if as_json:
        print(json.dumps(result.summary | {key: str(file) for key, file in files.items()}))
    else:
        terminal.show(*result.contents)
        for file in files.values():
            terminal.say(
                f"Wrote {file.relative_to(Path.cwd()) if file.is_relative_to(Path.cwd()) else file}"
            )
    if result.status == "failed":
        print(f"Error: the run failed {result.figures.failure}", file=sys.stderr)
    raise typer.Exit({"complete": 0, "failed": FAILED, "interrupted": INTERRUPTED}[result.status])


@app.command("plot")
def plot_command(
    file: Annotated[Path, typer.Argument(help="A result file.")],
    signals: Annotated[
        list[str] | None,
        typer.Argument(help="Names like hull.north or 'dg*.power'; by default an overview page."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A .png, .svg or .pdf file.")
    ] = None,
) -> None:
    """Plot a result."""
    from ..presenting.plots import plot
    from ..results.paths import named_or_new

    with named_or_new(output, file.with_suffix(".png")) as path:
        plot(file, signals or [], path)
    print(f"Wrote {path}")


@app.command()
def study(
    study: Annotated[str, typer.Argument(help="A study, or a voyage to plan: a file or a name.")],
    output: Folder = None,
    changes: Changes = None,
    workers: Workers = None,
    cluster: Cluster = None,
    timeout: Timeout = None,
    trust: Trust = False,
    as_json: AsJson = False,
) -> None:
    """Work out a study, and write its figures and plots."""
    from ..analyses import studies
    from ..presenting import terminal
    from ..results.paths import check_folder

    check_folder(output)
    with terminal.progress_bar(Path(study).stem) as progress:
        found = studies.study(
            study, changes=pairs(changes), trust=trust, workers=workers, cluster=cluster,
            timeout=seconds(timeout, "--timeout"), progress=progress,
        )  # fmt: skip
    folder = studies.write_files(found, output)
    if as_json:
        print(json.dumps(found.to_dict() | {"folder": str(folder.absolute())}))
    else:
        terminal.show(*found.contents, f"Wrote {folder}")


@app.command("list")
def list_command(
    name: Annotated[
        str | None,
        typer.Argument(help="A component type; a bundled scenario, vessel or study; or a result."),
    ] = None,
) -> None:
    """List the bundled scenarios, vessels, studies and component types, or show one."""
    from ..presenting.listing import show_all, show_one

    show_one(name) if name else show_all()


@app.command()
def check(
    scenario: Annotated[
        str, typer.Argument(help="A scenario or a vessel: a file, a bundled name, or a result.")
    ],
    changes: Changes = None,
    diagram: Annotated[
        Path | None, typer.Option(help="Draw the single-line diagram: a .png, .svg or .pdf file.")
    ] = None,
    trust: Trust = False,
    as_json: AsJson = False,
) -> None:
    """Check a scenario or a vessel, and its start in balance, without running it."""
    from ..analyses import checking
    from ..presenting import terminal

    found = checking.check(scenario, diagram=diagram, changes=pairs(changes), trust=trust)
    print(json.dumps(found.to_dict())) if as_json else terminal.show(*found.contents)


app.command()(capability)
app.add_typer(fmu, name="fmu")
app.command()(sweep)
app.command()(operability)
app.command()(report)
app.command()(export)
app.command()(linearise)


def main() -> None:
    # Importing and tracing make many objects and few cycles.
    gc.set_threshold(50_000, 20, 50)
    atexit.register(gc.freeze)  # To collect them as the process ends would take a tenth of a run.
    bytes(30_000_000)  # Once it has freed a block this large, glibc reuses the memory of arrays.
    # The matrices are small, and idle BLAS threads spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # It would search every package.
    for stream in (sys.stdout, sys.stderr):
        # Into a file or a pipe, Windows would write a code page that lacks most letters.
        encoding = "utf-8" if sys.platform == "win32" else None
        stream.reconfigure(encoding=encoding, errors="replace")  # type: ignore[union-attr]
    try:
        app(prog_name="keelsim")
    except Exception as error:
        from ..components.contract import InputError
        from ..running import RunError

        if isinstance(error, RunError):
            print(f"Error: {error}", file=sys.stderr)
            sys.exit(FAILED)
        if isinstance(error, OSError) and error.errno == errno.ENAMETOOLONG:
            error = InputError("the name is too long", "shorten it", place=str(error.filename))
        if not isinstance(error, InputError):
            raise
        for problem in error.problems:
            print(f"Error: {problem}", file=sys.stderr)
        sys.exit(BAD_INPUT)
