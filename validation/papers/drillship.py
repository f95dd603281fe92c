"""Kalikatzarakis et al., IEEE, 2022, beside `drillship-allocation`."""

from collections.abc import Iterator

from ..evidence import PUBLISHED, Basis
from .paper import Account, Figure, Paper, Report, beside


def _account(report: Report) -> Account:
    return Account(
        inputs="Nothing is fitted. Its table of particulars was not at hand, so the ship is "
        "assumed.",
        reproduced="",
        missed="It takes least thrust and least power at fixed pitch to be one problem, and they "
        "are not. And our ducted screws gain little from pitch.",
    )


def _figures(report: Report) -> Iterator[Figure]:
    ours, paper, willans = report["mean_saving"], report["paper"], report["willans"]
    problems = {"fuel": "1, least fuel", "power": "2a, least power"}
    for key, name in (problems | {"power_fixed_pitch": "2b, at fixed pitch"}).items():
        yield beside(f"Mean saving of {name}", ours[key], paper[key], "%", main=True)
    oceans = [savings["fuel"] for savings in report["sea_states"].values()]
    yield beside("Saving of 1 over two oceans' sea states", oceans, paper["sea_states"], "%")
    for key, name in problems.items():
        beyond = report["mean_saving_on_fixed_pitch"][key]
        yield beside(f"Saving of {name}, against 2b", beyond, paper[key], "%")
    yield beside("The motor's rated efficiency", willans["rated_efficiency"], 0.96, "%")
    basis = Basis("Willans fit", PUBLISHED, "Kalikatzarakis et al., 2022, for their own motor")
    yield beside(
        "The Willans line's error over the map", willans["rms_error"], 0.04, "%", basis=basis
    )
    yield beside("Its largest error", willans["largest_error"], 0.2, "%", basis=basis)


PAPER = Paper(
    "drillship-allocation",
    "Kalikatzarakis et al., IEEE, 2022",
    "optimiser.md#drillship-allocation",
    "Savings against least thrust",
    _account,
    _figures,
)
