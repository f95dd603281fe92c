"""A figure that a command gives is written into the manual by that command, or is left out."""

import re
from pathlib import Path

import pytest
from keelsim.scenarios.library import bundled

ROOT = Path(__file__).parent.parent
WRITTEN_WHOLE = "components.md", "keys.md", "methods.md", "validation.md"
PAGES = [
    page
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
    if page.name not in WRITTEN_WHOLE
]
NAMES = "|".join(name for kind in ("scenarios", "studies", "vessels") for name in bundled(kind))
WRITTEN = r"(?s:<!-- figures: .*?<!-- end -->)|(?m:^- .*<!-- headline: .*$)"
NO_COMMAND_GIVES_IT = "<!-- input -->", "<!-- measured once -->"
CODE = r"`[^`]*`"
BY_NAME = rf"(?<![\w.-])({NAMES})(?![\w.-])"
IN_WORDS = r"(?i)\bthe (bundled|drillship|tanker|trawler|ferry)\b"
UNITS = r"%|points|kg|t|[kM]?W|kN|[kM]B|m/s|m|s|min|lengths|steps|FMUs|times"
AMOUNT = rf"(?<![\w.])\d[\d,.]*(?:e-?\d+)?\s(?:{UNITS})(?!\w)"


def typed_figures(text):
    """Amounts in a paragraph or a table that speaks of a bundled example, or in its section."""
    text, found, heading = re.sub(rf"(?s:```.*?```)|{WRITTEN}", "", text), [], ""
    for block in re.split(r"\n\s*\n|\n(?=- |\d\. )", text):
        heading = block if block.startswith("#") else heading
        if block.startswith("| Key") or any(mark in block for mark in NO_COMMAND_GIVES_IT):
            continue
        named = re.search(BY_NAME, " ".join(re.findall(CODE, block))) or re.search(IN_WORDS, block)
        if named or re.fullmatch(rf"#+ `?({NAMES})`?", heading.strip()):
            found += re.findall(AMOUNT, re.sub(CODE, "", block))
    return found


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_result_of_a_bundled_example_is_typed(page):
    """Name the command in the figure's place. See "Figures in the manual" in architecture.md."""
    assert typed_figures(page.read_text("utf-8")) == []


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("Replayed in `drillship-dp`, least fuel\nsaves 3.70 % of it.", ["3.70 %"]),
        ("### trawler-variants\n\nIt saves 128 kg.\n\n## Limits\n\nUp to 5 %.", ["128 kg"]),
        ("| Run | Time |\n|---|---|\n| `keelsim capability drillship` | 6 s |", ["6 s"]),
        ('Try `keelsim run supply-dp --set "duration=10 min"`.', []),
        ("`supply-dp` has 12 m/s of wind. <!-- input -->", []),
        ("<!-- figures: ships -->\n\n`supply-dp` takes 2 s.\n\n<!-- end -->", []),
    ],
)
def test_a_typed_figure_is_found(text, found):
    assert typed_figures(text) == found
