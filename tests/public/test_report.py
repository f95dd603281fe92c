"""The HTML report, as a file and in Chromium."""

import base64
import json
import os
import re
import shutil
import sys

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import rc_context
from matplotlib.figure import Figure
from playwright.sync_api import sync_playwright
from pytest import approx
from support import CASES
from typer.testing import CliRunner

import keelsim
from keelsim.cli import app
from keelsim.presenting.plots.style import STYLE, histories, thinned

TITLE = "</script><script>document_title='x'</script> <!-- & =1+1"
NAMES = ["<script>", "=1+1", "<b>a</b> &amp; %{x}", "<img src=x onerror=alert(1)>"]
RANGES = "[...document.querySelectorAll('.chart')].map(chart => chart.layout.xaxis.range)"


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """Two runs of a plant with odd names. The second has a greater step in load."""
    genset = {"bus": "main", "engine_power": "2400 kW", "generator_power": "2304 kW"}
    plant = keelsim.load(CASES / "gensets.yaml").with_changes(
        {
            "title": json.dumps(TITLE),
            "duration": "20 s",
            "record.interval": "0.1 s",
            "ship.gensets": dict.fromkeys(NAMES[:3], genset),
            "ship.loads": {NAMES[3]: {"bus": "main", "power": "3 MW"}},
            "solver": "scipy-lsoda",
        }
    )
    folder = tmp_path_factory.mktemp("runs")
    steps = {"small": "3.2 MW", "R&D =1+1": "3.5 MW"}
    events = {k: [{"at": "5 s", "set": {f"{NAMES[3]}.power": power}}] for k, power in steps.items()}
    return [
        keelsim.run(plant.with_changes({"events": listed}), folder / f"{name}.h5")
        for name, listed in events.items()
    ]


@pytest.fixture(scope="module")
def browser():
    program = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if not program:
        assert not os.environ.get("CI"), "CI needs Chromium"
        pytest.skip("needs Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])


@pytest.fixture
def opened(browser):
    """Opens a report. At the end, it must have been silent, and have asked for nothing."""
    page = browser.new_page(viewport={"width": 1300, "height": 900})
    page.set_default_timeout(120_000)
    heard, files = [], []
    page.on("console", lambda message: heard.append(message.text))
    page.on("pageerror", lambda error: heard.append(error.message))
    page.on("dialog", lambda dialog: (heard.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: files.append(request.url))

    def open_report(path):
        page.goto(path.as_uri())
        page.wait_for_selector("body[data-drawn]")
        files.remove(path.as_uri())
        return page

    yield open_report
    page.close()
    assert (heard, files) == ([], [])


def chart_data(path):
    text = re.search(r'id="chart-data">(.*?)</script>', path.read_text("utf-8"))[1]
    return json.loads(text)


def test_a_report_keeps_names_as_text_and_zooms_all_charts(runs, opened, tmp_path):
    words = ["report", *(str(run.path) for run in runs), "-o", str(tmp_path / "a.html")]
    CliRunner().invoke(app, words, catch_exceptions=False)
    page = opened(tmp_path / "a.html")
    assert page.title() == page.inner_text("h1") == TITLE
    assert page.locator("script").count() == 3
    assert page.locator("b, img:not([src^='data:'])").count() == 0
    assert {*NAMES[:3], "small", "R&D =1+1"} <= set(page.locator(".legendtext").all_text_contents())
    assert NAMES[3] in page.inner_text("#events")
    summary = page.inner_text("#summary")
    assert re.search(
        r"fuel\t{:.3g} kg\t{:.3g} kg".format(*(r.summary["fuel_kg"] for r in runs)), summary
    )
    assert "power\t3.2 MW\t3.5 MW" in summary
    assert "frequency deviation" in page.inner_text("#limits")
    assert "lost in engines" in page.inner_text("#energy-flow")

    def all_show(start, end):
        page.wait_for_function(
            f"() => {RANGES}.every(([a, b]) => Math.hypot(a - {start}, b - {end}) < 0.1)"
        )

    assert len(page.evaluate(RANGES)) == 5
    all_show(0, 20)
    area = page.locator(".nsewdrag").first
    area.scroll_into_view_if_needed()
    box = area.bounding_box()
    middle = box["y"] + box["height"] / 2
    page.mouse.move(box["x"] + 0.2 * box["width"], middle)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.5 * box["width"], middle, steps=3)
    page.mouse.up()
    all_show(4, 10)
    page.locator(".nsewdrag").last.dblclick(force=True)
    all_show(0, 20)
    page.locator("#events a").first.click()
    all_show(4.9, 5.4)


def test_a_day_is_under_10_mb_and_keeps_every_peak(runs, tmp_path):
    """Noise, the worst case, in 40 lines of a day; each has a one-row spike every hour."""
    path, rows = shutil.copy(runs[0].path, tmp_path), 86_401
    random = np.random.default_rng(0)
    spikes = {}
    with h5py.File(path, "a") as file:
        del file["time"], file["signals"]
        file["time"] = np.arange(rows, dtype=float)
        for number in range(40):
            values = random.normal(size=rows)
            places = 3600 * np.arange(24) + random.integers(300, 3300, 24)
            values[places] = random.uniform(10, 20, 24) * random.choice([-1, 1], 24)
            file[f"signals/s{number}/x"] = values
            file[f"signals/s{number}"].attrs["role"] = "shaft"
            file[f"signals/s{number}/x"].attrs["unit"] = "m"
            spikes[f"s{number}.x"] = places, values[places]
    keelsim.report(path, tmp_path / "a.html", ["*"])
    assert (tmp_path / "a.html").stat().st_size < 10e6
    data = chart_data(tmp_path / "a.html")
    (lines,) = data["rows"][0]["runs"]
    assert len(lines) == 40
    for line in lines:
        time, values = (
            np.frombuffer(base64.b64decode(data["arrays"][line[key]]), kind)
            for key, kind in (("time", "<f8"), ("values", "<f4"))
        )
        places, heights = spikes[line["name"]]
        assert np.interp(places, time, values) == approx(heights, rel=1e-7)


@given(st.lists(st.floats(-9, 9) | st.just(np.nan), min_size=1, max_size=200), st.integers(1, 9))
def test_thinning_keeps_the_envelope(numbers, buckets):
    values = np.array(numbers)
    time, kept = thinned(np.arange(len(values)), values, buckets)
    assert np.array_equal(kept, values[time], equal_nan=True)
    assert len(kept) <= 4 * buckets + 1
    for row in np.flatnonzero(~np.isnan(values)):
        near = kept[np.abs(time - row) <= len(values) / buckets]
        assert np.nanmin(near) <= values[row] <= np.nanmax(near)


def test_a_legend_of_two_rows_stands_clear_of_the_lines(runs):
    result = runs[0]
    with rc_context(STYLE):
        axes = Figure(figsize=(5, 2)).subplots()
        lines = {f"set {k}": np.full(len(result.time), k) for k in range(6)}
        histories(axes, result, "Power", lines, "1", "1")
        assert axes.get_legend().get_window_extent().y0 > axes.transData.transform((0, 5))[1]


@pytest.mark.parametrize("rows", [0, 1])
def test_a_killed_run_is_reported_as_such(runs, rows, tmp_path):
    path = shutil.copy(runs[0].path, tmp_path)
    with h5py.File(path, "a") as file:
        file.attrs["status"], file["time"][rows:] = "interrupted", np.nan
        del file["summary"], file["energy"]
    keelsim.report(path, tmp_path / "a.html")
    assert "small is not complete: interrupted" in (tmp_path / "a.html").read_text("utf-8")


def test_what_cannot_be_reported_is_refused(runs, tmp_path, monkeypatch):
    for arguments, cause in [
        ((runs, tmp_path / "a.h5"), r"end its name in \.html"),
        (([], tmp_path / "a.html"), "1 to 6 runs"),
        ((runs, tmp_path / "a.html", ["main.frequenzy"]), r"did you mean 'main\.frequency'"),
    ]:
        with pytest.raises(keelsim.InputError, match=cause):
            keelsim.report(*arguments)
    monkeypatch.setitem(sys.modules, "plotly.offline", None)
    with pytest.raises(keelsim.InputError, match="the extra `report`"):
        keelsim.report(runs, tmp_path / "a.html")
    assert list(tmp_path.iterdir()) == []
