"""Each tutorial works as it is written, and prints what its page shows."""

import re

import pytest

from docs.write_tutorials import DOCS, PAGES, carried_out, notebook, notebook_of

NUMBER = re.compile(r"(?<![\w.])[-+]?\d[\d,]*(?:\.(\d+))?")
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def differences(shown, printed):
    """Lines that differ in a word, or by over 2 % and three of a number's last digit.

    Another processor rounds otherwise, and hours of weather carry that into the last digits.
    """

    def near(old, new):
        first, second = (float(number[0].replace(",", "")) for number in (old, new))
        return second == pytest.approx(first, rel=0.02, abs=3 * 0.1 ** len(old[1] or ""))

    def alike(old, new):
        same_words = NUMBER.sub("0", old).split() == NUMBER.sub("0", new).split()
        return same_words and all(map(near, NUMBER.finditer(old), NUMBER.finditer(new)))

    pairs = zip([*shown.splitlines(), "end"], [*printed.splitlines(), "end"], strict=False)
    return [pair for pair in pairs if not alike(*pair)]


@pytest.mark.compiled
@every_page
def test_a_tutorial_runs_and_prints_what_it_shows(page, tmp_path):
    """After a change of result, `python docs/write_tutorials.py` writes the page afresh."""
    (work := tmp_path / "work").mkdir()
    (pictures := tmp_path / "pictures").mkdir()
    shown = page.read_text("utf-8")
    assert differences(shown, carried_out(shown, work, pictures)) == []
    made = [path.name for path in pictures.iterdir()]
    assert made
    assert all((DOCS / "pictures" / name).exists() for name in made)


@pytest.mark.parametrize("page", [*filter(notebook_of, PAGES)], ids=lambda page: page.stem)
def test_a_notebook_is_its_page(page):
    assert notebook_of(page).read_text("utf-8").strip() == notebook(page.read_text("utf-8"))


@pytest.mark.parametrize(
    ("printed", "differs"),
    [
        ("fuel   1,470.0 kg  dg1", False),
        ("fuel 1,562.7 kg dg1", True),
        ("fuel 1,462.7 kg dg2", True),
        ("fuel 1,462.7 kg dg1\nblackout", True),
    ],
)
def test_a_changed_output_is_found(printed, differs):
    assert bool(differences("fuel 1,462.7 kg dg1", printed)) == differs
