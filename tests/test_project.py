"""The package as it is shipped, and the manual."""

import ast
import re
import runpy
import shutil
import subprocess
import sys
import zipfile
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest
import typer
from keelsim.scenarios.operations.json_schema import json_schema
from support import scenario

import keelsim
from keelsim.cli import app

ROOT = Path(__file__).parent.parent
FOLDERS = ["components", "solvers", "fmus", "scenarios", "src/keelsim"]
SUBFOLDERS = {
    "components": [
        "contract", "data", "hull", "environment", "propulsion", "engines", "electric", "control",
    ],
    "solvers": ["graph", "codegen", "stepping", "steady", "optimise", "linear", "design"],
    "fmus": ["importing", "exporting"],
    "scenarios": ["library", "reading", "vessel", "operations", "analyses", "papers"],
}  # fmt: skip
DYNAMIC_IMPORTS = "import_module", "__import__"


def examples(language):
    return [
        pytest.param(block, id=f"{page.name}-{number}")
        for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
        if not page.name.startswith("tutorial-")  # test_tutorials.py runs those.
        for number, block in enumerate(
            re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
        )
    ]


def test_the_wheel_holds_every_module_and_data_file(tmp_path):
    skip = shutil.ignore_patterns("__pycache__", "*.egg-info")
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=skip)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, tmp_path)
    expected = {
        "keelsim/" + path.relative_to(tmp_path).as_posix().removeprefix("src/keelsim/")
        for folder in FOLDERS
        for path in (tmp_path / folder).rglob("*")
        if path.is_file()
    }
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation"]
    subprocess.run(build, cwd=tmp_path, check=True, capture_output=True)
    (wheel,) = (tmp_path / "dist").iterdir()
    assert wheel.name.startswith(f"keelsim-{keelsim.__version__}-")
    assert {n for n in zipfile.ZipFile(wheel).namelist() if n.startswith("keelsim/")} == expected


def imported(source, package):
    """The full name of all that a module imports, wherever and however it does."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{base}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith(DYNAMIC_IMPORTS):
            named = [first.value for first in node.args[:1] if isinstance(first, ast.Constant)]
            yield from (resolve_name(name, package) for name in named)


def out_of_order(source, package):
    """Its imports from a later folder, or from a folder by its bare name."""
    allowed = FOLDERS[: FOLDERS.index(package.split(".")[1]) + 1]
    names = [[*name.split("."), ""] for name in imported(source, package)]
    return [n for n in names if n[0] in FOLDERS or (n[0] == "keelsim" and n[1] not in allowed)]


@pytest.mark.parametrize("folder", FOLDERS[:-1])
def test_each_folder_imports_only_from_those_before_it(folder):
    paths = list((ROOT / folder).rglob("*.py"))
    assert paths
    for path in paths:
        package = ".".join(["keelsim", *path.parent.relative_to(ROOT).parts])
        assert out_of_order(path.read_text("utf-8"), package) == [], path


@pytest.mark.parametrize("folder", SUBFOLDERS)
def test_each_subfolder_imports_only_from_those_before_it(folder):
    order = SUBFOLDERS[folder]
    assert {path.parent.name for path in (ROOT / folder).glob("*/__init__.py")} == set(order)
    for position, subfolder in enumerate(order):
        later = tuple(f"keelsim.{folder}.{name}." for name in order[position + 1 :])
        for path in (ROOT / folder / subfolder).rglob("*.py"):
            package = ".".join(["keelsim", *path.parent.relative_to(ROOT).parts])
            names = imported(path.read_text("utf-8"), package)
            found = {name for name in names if f"{name}.".startswith(later)}
            assert not found, path


def import_circle(sources):
    """Modules that import each other in a circle, if any do. `sources` are by full file name."""
    graph = {name.removesuffix(".__init__"): name for name in sources}

    def module_of(name):
        return name if name in graph or not name else module_of(name.rpartition(".")[0])

    needs = {
        module: {*map(module_of, imported(sources[file], file.rpartition(".")[0]))} - {module}
        for module, file in graph.items()
    }
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        return set(error.args[1])
    return set()


def test_there_is_no_import_circle():
    sources = {
        ".".join(
            ["keelsim", *path.with_suffix("").relative_to(ROOT).parts[2 * ("/" in folder) :]]
        ): path.read_text("utf-8")
        for folder in FOLDERS
        for path in (ROOT / folder).rglob("*.py")
    }
    assert {"keelsim.running", "keelsim.components.contract.component"} <= sources.keys()
    assert import_circle(sources) == set()
    for hidden in ("if TYPE_CHECKING:", "def late():"):
        back = {"keelsim.release": f"{hidden}\n    from .results.result_file import NoRoom"}
        few = {"keelsim.results.result_file": sources["keelsim.results.result_file"]} | back
        assert import_circle(few) == few.keys()


@pytest.mark.parametrize(
    "line",
    [
        "from ...scenarios.ship import schema",
        "from ... import components, fmus",
        "from ... import (\n    run,\n)",
        "def late():\n    from ...result import read",
        "import numpy, keelsim.scenarios.setup as setup",
        "import keelsim",
        "from keelsim.fmus.exporting.unit import Unit",
        "from scenarios import setup",
        "importlib.import_module('keelsim.cli')",
    ],
)
def test_an_import_out_of_order_is_found(line):
    legal = "from ...components import data\nfrom .. import cache\nfrom . import modes\n"
    assert len(out_of_order(legal + line, "keelsim.solvers.steady")) == 1


def test_the_reference_is_up_to_date(monkeypatch):
    """If this fails, run `python docs/write_components.py`."""
    monkeypatch.syspath_prepend(ROOT / "docs")
    pages = runpy.run_path(ROOT / "docs" / "write_components.py")["PAGES"]
    assert [
        k for k, page in pages.items() if (ROOT / "docs" / k).read_text("utf-8") != page()
    ] == []


def test_the_manual_builds_as_a_site_with_search(tmp_path):
    """A new page needs a place in mkdocs.yml and in docs/index.md."""
    build = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    done = subprocess.run(build, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "slipping_clutch" in (tmp_path / "search" / "search_index.json").read_text("utf-8")
    index = (ROOT / "docs" / "index.md").read_text("utf-8") + "(index.md)"
    assert [page.name for page in ROOT.glob("docs/*.md") if f"({page.name})" not in index] == []


@pytest.mark.compiled
@pytest.mark.parametrize("text", examples("yaml"))
def test_the_manuals_scenarios_run(text):
    assert keelsim.run(scenario(text)).summary["energy_residual"] < 1e-3


@pytest.mark.compiled
@pytest.mark.parametrize("code", examples("python"))
def test_the_manuals_python_runs(code, tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def test_the_manual_names_the_whole_public_api():
    page = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert [name for name in keelsim.__all__ if f"`{name}" not in page] == []
    assert all(getattr(keelsim, name) for name in keelsim.__all__)


def test_the_manual_explains_every_key_of_a_scenario():
    """A key's meaning is the docstring below it."""
    keys = (ROOT / "docs" / "keys.md").read_text("utf-8")
    components = (ROOT / "docs" / "components.md").read_text("utf-8")
    named = set(re.findall(r"`(\w+)`", keys + components))
    sections = json_schema()["definitions"].values()
    assert {key for section in sections for key in section["properties"]} - named == set()
    assert re.findall(r"(?m)^.*\|  \|$", keys.partition("\n## study")[0]) == []


def test_an_editor_is_told_what_a_key_means():
    legs = (keys["properties"] for keys in json_schema()["definitions"].values())
    assert (
        "weathervane" in next(keys for keys in legs if "in_port" in keys)["heading"]["description"]
    )


def test_the_pages_that_are_written_by_hand_stay_short():
    generated = "components.md", "keys.md", "methods.md", "validation.md"
    pages = [page for page in ROOT.glob("docs/*.md") if page.name not in generated]
    text = " ".join(page.read_text("utf-8") for page in [ROOT / "README.md", *pages])
    assert len(re.sub(r"(?s)<!-- figures: .*?<!-- end -->", "", text).split()) <= 26_000


def test_the_manual_gives_each_commands_options():
    page = (ROOT / "docs" / "commands.md").read_text("utf-8")
    usages = re.split(r"\n(?! )", re.search(r"```text\n(.*?)```", page, re.DOTALL)[1].strip())
    waiting, found = [("keelsim", typer.main.get_command(app))], {}
    for name, command in waiting:
        waiting += [(f"{name} {k}", inner) for k, inner in getattr(command, "commands", {}).items()]
        if not hasattr(command, "commands"):
            found[name] = {p.opts[-1] for p in command.params if p.opts[-1].startswith("-")}
    told = {
        name: set(re.findall(r"(?<=[ \[])--?[a-z]+", usage))
        for usage in usages
        for name in found
        if f"{usage} ".startswith(f"{name} ")
    }
    assert told == found


def test_every_link_in_the_manual_leads_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for file, anchor in re.findall(
            r"\]\((?!http)([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")
        ):
            target = page.parent / file if file else page
            assert target.exists(), (page.name, file)
            assert not anchor or anchor in anchors(target), (page.name, file, anchor)
