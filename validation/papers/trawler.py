"""Jaurola et al., J. Marine Science and Technology, 2019, beside `trawler-variants`."""

from collections.abc import Iterator

from ..evidence import WORKED, Basis
from .paper import Account, Figure, Paper, Report, beside


def _account(report: Report) -> Account:
    return Account(
        inputs="Its duty cycle and maps were figures, so ours are assumed. The resistance and two "
        "half-hours are fitted to operating points in its text, and nothing to its fuel.",
        reproduced="",
        missed="Our CPP wastes more at low pitch, below the B series; and our engine and motor "
        "lose less at reduced speed.",
    )


def _figures(report: Report) -> Iterator[Figure]:
    (_, base), *others = variants = list(report["variants"].items())
    for name, each in variants:
        yield beside(f"Fuel of the {name}", each["fuel_kg"], each["paper"]["fuel"], "kg")
    for name, each in others:
        theirs = 1 - each["paper"]["fuel"] / base["paper"]["fuel"]
        yield beside(f"Saving of the {name}", each["saving"], theirs, "%", main=True)
    for name, each in others:
        years = each["payback_years"], each["paper"]["payback_years"]
        yield beside(f"Payback of the {name}", *years, "years", main=True)
    same = [
        set(step["mode"].split(", ")) == set(named.split(", "))
        for _, each in variants
        for step in each["steps"]
        if (named := each["paper"]["modes"].get(step["leg"]))
    ]
    yield beside("Half-hours in the mode that it names", sum(same), len(same))
    excess = max(each["checks"]["exhaustive"]["largest_excess"] for _, each in variants)
    basis = Basis("machinery plan", WORKED, "Exhaustive search, with loads in steps of 0.2 %")
    yield beside("Fuel over the search's, on the trawlers' legs", 1 + excess, 1, basis=basis)


PAPER = Paper(
    "trawler-variants",
    "Jaurola et al., J. Marine Science and Technology, 2019",
    "plans.md#trawler-variants",
    "Savings and paybacks",
    _account,
    _figures,
)
