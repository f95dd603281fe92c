"""The benchmarks' command and page. Nothing here is timed."""

import re
import runpy
import shutil
import sys
from importlib import import_module
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parent.parent


@pytest.fixture
def command(monkeypatch, tmp_path):
    """The command's module, writing to a copy of the page and to a small README."""
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    for setting in ("KEELSIM_QUICK_COMPILE", "PYTHONDONTWRITEBYTECODE", "OPENBLAS_NUM_THREADS"):
        monkeypatch.delenv(setting, raising=False)  # To be put back, as the command changes them.
    main = runpy.run_path(ROOT / "benchmarks" / "__main__.py")["main"]
    page = main.__globals__["page"]
    monkeypatch.setattr(page, "PAGE", Path(shutil.copy(page.PAGE, tmp_path)))
    monkeypatch.setattr(page, "README", tmp_path / "README.md")
    monkeypatch.setattr(page, "machine", lambda: "An abacus.")
    page.README.write_text("- Old. <!-- headline: ships -->\n- Kept. <!-- headline: feems -->\n")

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["benchmarks", *arguments])
        main()

    run.names, run.page = main.__globals__, page
    return run


def test_every_part_exists_is_listed_and_has_its_place_on_the_page(command, capsys):
    with pytest.raises(SystemExit):
        command("--help")
    listed, parts = capsys.readouterr().out, command.names["PARTS"]
    for name, part in parts.items():
        module, function = part.function.split(":")
        assert callable(getattr(import_module(module), function))
        assert f"  {name} " in listed
    places = re.findall(r"<!-- figures: (\S+) -->", command.page.PAGE.read_text("utf-8"))
    assert sorted(places) == sorted([*parts, "machine"])


def test_writing_replaces_the_figures_of_what_was_measured_and_nothing_else(command, capsys):
    page = command.page
    before = page.PAGE.read_text("utf-8")
    figures = page.Figures(page.table(["a", "b"], [[1, r"\2"]]), "New.")
    command.names["measure"] = lambda name: figures if name == "ships" else None
    with pytest.raises(SystemExit):
        command("ships", "--write")
    assert "another machine's" in capsys.readouterr().err
    with pytest.raises(SystemExit, match="Not measured: motulator, feems"):
        command("--write")
    command("ships", "--write")
    after = page.PAGE.read_text("utf-8")
    assert "ships -->\n\n| a | b |\n|---|---|\n| 1 | \\2 |\n\n<!-- end -->" in after
    assert "\n- New. <!-- headline: ships -->\n" in after
    assert after[after.index("## motulator") :] == before[before.index("## motulator") :]
    assert re.findall(r"- (\S+)\.", page.README.read_text()) == ["New", "Kept"]


def test_a_missing_peer_names_the_extra(command, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "motulator", None)
    with pytest.raises(SystemExit, match="Not measured: motulator"):
        command("motulator")
    assert 'motulator is missing. Install it with: pip install ".[benchmark]"' in (
        capsys.readouterr().out
    )


def test_the_readmes_headlines_are_the_pages():
    marked = r"(?m)^- .*<!-- headline: \S+ -->$"
    readme, page = ((ROOT / k).read_text("utf-8") for k in ("README.md", "docs/speed.md"))
    assert set(re.findall(marked, readme)) <= set(re.findall(marked, page))


def test_the_large_ship_has_ten_times_the_units_each_in_a_place_of_its_own(command):
    ship = yaml.safe_load(import_module("scaling").larger_drillship(10).to_yaml())["ship"]
    assert len(ship["gensets"]) == len({(k["x"], k["y"]) for k in ship["thrusters"].values()}) == 60
    assert ship["loads"]["drilling_centre"]["power"] == "40 MW"
