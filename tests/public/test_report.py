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
from keelsim.analyses.sources import ship_or_scenario
from keelsim.cli import app
from keelsim.presenting.plots.style import STYLE, histories, thinned
from keelsim.results.energy_terms import energy_terms
from keelsim.results.summary import Energy

TITLE = "</script><script>document_title='x'</script> <!-- & =1+1"
NAMES = ["<script>", "=1+1", "<b>a</b> &amp; %{x}", "<img src=x onerror=alert(1)>"]
RANGES = "[...document.querySelectorAll('.chart')].map(chart => chart.layout.xaxis.range)"

CUT_OFF = """[...document.querySelectorAll('body *:not(svg *, .modebar-container *)')].filter(x => {
    const box = x.getBoundingClientRect(), clips = getComputedStyle(x).overflowX != 'visible';
    if (!x.checkVisibility() || !box.width || x.id == 'js-plotly-tester') return false;
    const hides = x.scrollWidth > x.clientWidth + 1 || x.scrollHeight > x.clientHeight + 1;
    const tall = x.matches('img, svg, tr') && box.height > innerHeight;
    const outside = box.left < 0 || box.right > innerWidth + 1;
    return outside || tall || (clips && hides && x.tagName != 'svg');
}).map(x => x.outerHTML.slice(0, 80))"""
LONG = "<b>" + "a_very_long_name" * 6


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
        if page.locator("script").count():
            page.wait_for_selector("body[data-drawn]")
        files.remove(path.as_uri())
        return page

    yield open_report
    page.close()
    assert (heard, files) == ([], [])


def assert_prints_whole(page):
    """On the 186 mm that A4 has between its margins, nothing sticks out or is hidden."""
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 703, "height": 1016})
    assert page.evaluate(CUT_OFF) == []
    sizes = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", page.pdf(prefer_css_page_size=True))
    assert {(round(int(w), -1), round(int(h), -1)) for w, h in sizes} <= {(590, 840), (600, 840)}
    assert sizes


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
    assert_prints_whole(page)


def test_a_report_opens_with_its_verdict_and_finds_any_event(runs, opened, tmp_path):
    path = shutil.copy(runs[0].path, tmp_path)
    with h5py.File(path, "a") as file:
        events = [(k / 250, "dg", "stirs") for k in range(5000)] + [(19.999, NAMES[0], "is last")]
        events = np.array(events, file["events"].dtype)
        del file["events"]
        file["events"] = events
        summary = json.loads(file["summary"][()]) | {"went_wrong": [NAMES[2]]}
        del file["summary"]
        file["summary"] = json.dumps(summary)
        for name in file["signals"]:
            if "frequency" in file["signals"][name]:
                file["signals"][name]["frequency"][:] = 60
    keelsim.report(path, tmp_path / "a.html")
    page = opened(tmp_path / "a.html")
    lead, wrong, *_ = filter(None, page.inner_text("h1 + .verdict.warning").splitlines())
    assert (lead, wrong) == ("small ran to its end, but one thing went wrong.", NAMES[2])
    assert "Bus frequency" not in page.inner_text("#charts")
    assert "Bus frequency, while live\tmain 60 Hz" in page.inner_text("#time-histories")
    assert "dg\tstirs\t5,000" in page.inner_text("#events")
    page.fill("#events input", "LAST <script>")
    assert page.inner_text(".long").split() == ["19.999", "s", NAMES[0], "is", "last"]
    page.locator("#events a").click()
    page.wait_for_function(f"() => {RANGES}.every(([a, b]) => a > 19.8 && b == 20)")
    assert page.evaluate("document.querySelector('.chart').layout.shapes.length") == 26
    assert_prints_whole(page)


def odd_ship():
    """The worked example, with names that are markup, and one that fits on no page."""
    ship = ship_or_scenario("dnv-example").scenario._document.data["ship"]
    text = json.dumps(ship | {"title": TITLE})
    for old, new in (("bow_1", NAMES[3]), ("bow_2", LONG), ('"port"', f'"{NAMES[0]}"')):
        text = text.replace(old, new)
    return json.loads(text)


def assert_is_a_whole_report(page, *names):
    assert page.title() == page.inner_text("h1") == TITLE
    assert page.locator("script, b, img:not([src^='data:'])").count() == 0
    assert all(name in page.inner_text("#ship") for name in names)
    captions = " ".join(page.locator("#ship figcaption").all_text_contents())
    assert re.search("Thruster layout.*Single-line diagram", captions)
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 300)")
    assert all(len(page.inner_text(f"#{k}")) > 100 for k in ("method", "assumptions", "input"))
    assert_prints_whole(page)


def test_the_report_of_a_capabilitys_folder(opened, tmp_path):
    wind = {"wind": {"speed": "25 m/s", "from": "90 deg"}}
    folder = tmp_path / "a & b"
    keelsim.capability({"ship": odd_ship(), "weather": wind}, folder, methods="dnv")
    CliRunner().invoke(app, ["report", str(folder)], catch_exceptions=False)
    page = opened(folder / "report.html")
    assert "L1(8, 6, 5, 3)" in page.inner_text(".verdict")
    assert "cannot hold station in the given weather" in page.inner_text(".verdict.warning")
    assert f"{NAMES[0]} lost: each thruster's force" in page.inner_text("#dnv-level-1-balances")
    assert page.locator("#given-weather img").count() == 1
    assert_is_a_whole_report(page, NAMES[3], LONG, NAMES[0])


@pytest.mark.compiled
def test_the_report_of_an_operability(opened, tmp_path):
    (tmp_path / "site.csv").write_text("Hs\\Tp,9\n0.5,3\n14,1\n", "utf-8")
    options = {"scatter": tmp_path / "site.csv", "headings": 1, "workers": 0}
    changes = {"ship.capability.hold_time": "1 min"}
    found = keelsim.operability(odd_ship(), tmp_path / "site", changes=changes, **options)
    keelsim.report(tmp_path / "site", tmp_path / "a.html")
    keelsim.report(found, tmp_path / "b.html")
    kept, direct = (re.sub('"data:.*?"', "", x.read_text("utf-8")) for x in tmp_path.glob("*.html"))
    assert kept == direct
    assert tmp_path.name not in kept
    page = opened(tmp_path / "a.html")
    assert "75.0 % of the time" in page.inner_text(".verdict")
    assert re.findall(r"\d of 1", page.inner_text("#weather")) == ["1 of 1", "0 of 1"]
    assert_is_a_whole_report(page, NAMES[3], LONG)


def test_the_report_of_a_study_holds_its_tables_and_its_own_plots(opened, tmp_path):
    legs = {LONG: {"distance": "10 nmi", "speed": "8 kn"}}
    (tmp_path / "plan.png").write_text("The user's own.")
    found = keelsim.study({"title": TITLE, "ship": odd_ship(), "voyage": {"legs": legs}}, tmp_path)
    keelsim.report(tmp_path, tmp_path / "a.html")
    page = opened(tmp_path / "a.html")
    assert {table.title for table in found.tables} <= set(page.locator("h3").all_text_contents())
    assert page.locator("#plots img").count() == len(found.plots)
    assert found.plots["plan"]._repr_png_().startswith(b"\x89PNG")  # As a notebook shows it.
    assert_is_a_whole_report(page, LONG)


def test_a_folder_that_cannot_be_reported_is_refused(runs, tmp_path):
    def refused(cause, *arguments):
        with pytest.raises(keelsim.InputError, match=cause):
            keelsim.report(arguments[0], tmp_path / "a.html", *arguments[1:])

    refused("has no keelsim-report.json", tmp_path)
    found = keelsim.study("allocation", tmp_path)
    refused("only runs can stand side by side", [tmp_path, runs[0]])
    refused("only a run has signals", found, ["dg1.power"])
    stored = tmp_path / "keelsim-report.json"
    (tmp_path / "thrusts.png").rename(tmp_path.parent / "private.png")
    refused("this plot is missing", tmp_path)
    stored.write_text(stored.read_text().replace('"thrusts"', '"../private"'))
    refused("is damaged", tmp_path)
    assert not (tmp_path / "a.html").exists()


@pytest.mark.parametrize(
    ("supplied", "delivered", "lost", "terms"),
    [
        (  # The wake's gain and the exhaust's heat are no sources.
            {"fuel": 100, "shore": 10, "water": 6, "exhaust heat": 8},
            {"jet": 9, "consumers": 10, "heating": 8, "wind": 2},
            {"engines": 55, "propellers": 8, "hull drag": 32},
            {"fuel": 100, "shore power": 10, "the water": 28, "jets": 9, "engines": 47},
        ),
        ({"fuel": 10, "current": 1}, {"jet": 4}, {"engines": 6, "propellers": 1}, {"jets": 3}),
    ],
)
def test_the_energy_flow_runs_from_fuel_and_shore_power_to_use(supplied, delivered, lost, terms):
    others = {"stored": 0, "to_thrusters": 0, "to_thrust": 0}
    whole, found = energy_terms(Energy(supplied=supplied, delivered=delivered, lost=lost, **others))
    assert whole == supplied["fuel"] + supplied.get("shore", 0)
    assert sum(term.joules for term in found if term.kind != "source") == whole
    assert {k: x.joules for k in terms for x in found if x.label.endswith(k)} == terms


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
