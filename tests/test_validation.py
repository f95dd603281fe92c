"""The validation page, and how its rows are made."""

import numpy as np
import pytest
from keelsim.scenarios.library import bundled

from validation import page, quoted
from validation.__main__ import PAGE, README, hold_against, with_headline
from validation.evidence import LIMIT, PEER, Basis, compare, reference
from validation.measured import DATA_SETS, record
from validation.measured.data_set import mean_error, percent
from validation.models import models
from validation.papers import PAPERS
from validation.rows import row_of

SHAFT = Basis("shaft", PEER, "Another program")


def test_the_page_names_every_model_and_the_five_papers():
    """If this fails, run `python -m validation`."""
    summary, _, papers = PAGE.read_text("utf-8").partition("## Papers")
    names = [f"`{name}`" if model.component else name for name, model in models().items()]
    assert [name for name in names if name not in summary] == []
    studies = {paper.study for paper in PAPERS}
    assert studies == set(bundled("studies")) - {"allocation", "calibration", "service-sizing"}
    assert [study for study in studies if f"### {study}" not in papers] == []


def test_the_page_is_as_new_as_the_studies_figures():
    """If this fails, run `python -m validation`."""
    assert page.stamp() in PAGE.read_text("utf-8")


def test_the_readme_has_the_pages_headline():
    readme, headline = README.read_text("utf-8"), PAGE.read_text("utf-8").split("\n\n")[2]
    assert with_headline(readme, headline) == readme != with_headline(readme, "- Another.")


def test_the_tests_name_only_models_that_there_are(request):
    marks = [mark for item in request.session.items for mark in item.iter_markers("validates")]
    assert {name for mark in marks for name in mark.kwargs["basis"].names} <= set(models())


def test_a_reference_keeps_its_tolerance():
    assert np.array([1.009, 2]) == reference("x", [1, 2], rel=0.01)
    assert np.array([1.011, 2]) != reference("x", [1, 2], rel=0.01)
    assert reference("x", 0, abs=0.1) != 0.2


@pytest.mark.parametrize(
    ("basis", "found", "cells"),
    [
        (SHAFT, compare("x", [1010, 1960], [1e3, 2e3], "N"), ("1.96 kN", "2 kN", "−2 %")),
        (SHAFT, compare("x", [1, 50], [0, 50], of_peak=True), ("1", "0", "+2 % of peak")),
        (SHAFT, compare("x", [1, 2 + 1e-9], [1, 2]), ("2", "2", "< 0.001 %")),
        (SHAFT, compare("x", 320, 300, "°C"), ("320 °C", "300 °C", "+20 K")),
        (SHAFT._replace(kind=LIMIT), compare("x", [2, 4], 5), ("4", "5", "−20 %")),
    ],
)
def test_a_row_shows_the_worst_point(basis, found, cells):
    row = row_of(basis, [found])
    assert (row.ours, row.theirs, row.error) == cells


def test_a_fitted_check_does_not_count():
    rows = [row_of(basis, [compare("x", 1, 1)]) for basis in (SHAFT, SHAFT._replace(fitted="J"))]
    counted, fitted = (page.findings([row], []) for row in rows)
    assert "components, 1 are held" in counted
    assert "components, 0 are held" in fitted


def test_every_data_set_has_its_recorded_figures():
    """If this fails, run `python -m validation --data FOLDER`."""
    recorded = record.recorded()
    assert recorded.keys() == DATA_SETS.keys()
    rows = [row for findings in recorded.values() for row in findings.rows]
    assert {name for row in rows for name in row.basis.names} <= set(models())
    assert all(row.quoted for row in rows)


def test_a_folder_without_the_data_names_its_sources_and_changes_nothing(tmp_path, capsys):
    before = record.FILE.read_bytes()
    assert not hold_against(tmp_path, set(DATA_SETS))
    said = capsys.readouterr().out
    assert all(each.where in said and each.files[0] in said for each in DATA_SETS.values())
    assert record.FILE.read_bytes() == before


def test_the_findings_lead_with_real_ships():
    assert page.findings([], []).startswith("- R/V Gunnerus")


def test_the_readme_is_one_screen_with_the_recorded_figures_and_the_two_worst_misses():
    readme = README.read_text("utf-8")
    assert len(readme.splitlines()) <= 45
    assert all(f"- {line}\n" in readme for line in record.in_short())
    worst = {row.basis.names[0]: 0.0 for row in quoted.rows()}
    for row in quoted.rows():
        worst[row.basis.names[0]] = max(worst[row.basis.names[0]], abs(row.share))
    assert all(percent(share) in readme for share in sorted(worst.values())[-2:])


def test_a_mean_error_is_over_each_measured_value():
    row = mean_error(SHAFT, "x", [110, 190], [100, 200], "kW")
    assert (row.ours, row.theirs, row.error) == ("150 kW", "150 kW", "7.5 % mean")
