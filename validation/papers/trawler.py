"""Jaurola et al., J. Marine Science and Technology, 2019, beside `trawler-variants`."""

from collections.abc import Iterator

from ..evidence import WORKED, Basis
from .paper import PRINTED, Account, Exhibit, Figure, Paper, Report, beside

_SLOW_LEGS = "leaving", "hauling"


def _percent(share: float) -> str:
    return f"{100 * share:.1f} %"


def _agreeing(variant: Report) -> str:
    return f"{sum(variant['modes_agree'].values())} of {len(variant['modes_agree'])}"


def _account(report: Report) -> Account:
    base, fixed, geared, free = report["variants"].values()
    sweep, theirs = report["sweep"], base["paper"]["fuel"] - fixed["paper"]["fuel"]
    slow = sum(base["legs"][k]["fuel_kg"] - fixed["legs"][k]["fuel_kg"] for k in _SLOW_LEGS)
    least, *_, most = map(_percent, sweep["saving"]["two-speed CPP"])
    return Account(
        inputs="Its duty cycle and its maps were figures. Our cycle is fitted to the operating "
        "points in its text, as `keelsim list trawler-trip` sets out, and nothing is fitted to its "
        "fuel. Some of those points say which modes are feasible, so the modes are only in part an "
        "independent check; and earlier trials had shown that heavier tows bring us nearer. The "
        "engines' maps are our defaults, the motor-generator has the losses of our induction "
        "machine, and the power at zero pitch is from one unconfirmed test of another propeller.",
        reproduced=f"We choose the paper's mode in {_agreeing(base)} half-hours with the CPP, and "
        f"in {_agreeing(fixed)} with the FPP. The two-speed gearbox pays back first, and its "
        f"saving of {_percent(geared['saving'])} is near the paper's, though no nearer than the "
        f"unknown power at zero pitch allows: from {sweep['values'][0]} to {sweep['values'][-1]} "
        f"it goes from {least} to {most}.",
        missed="Our savings with the FPP and the variable-speed CPP are several times the "
        "paper's, so the ranking and those paybacks differ. Neither side can be shown right. At "
        "153 rpm this propeller works below the lowest pitch of the B series, where both we and "
        f"the paper must extrapolate, and {100 * fixed['outside_series']['share']:.0f} % of our "
        f"FPP's saving rests on that. Its two slow half-hours alone save {slow:.0f} kg, against "
        f"the paper's {theirs:.0f} kg for the whole trip. And the paper's machinery is less "
        "efficient at reduced speed, by maps that it calls unvalidated, while ours changes little. "
        "With two gears "
        f"{_agreeing(geared)} modes agree, and with variable speed {_agreeing(free)}; there the "
        "paper's own exhaustive search overturns one of the modes that we miss. Its fuel in "
        "tonnes a trip is a misprint for kilograms.",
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
    same = [agrees for _, each in variants for agrees in each["modes_agree"].values()]
    in_part = PRINTED._replace(fitted="in part, the duty cycle")
    yield beside("Half-hours in the mode that it names", sum(same), len(same), basis=in_part)
    cpp, *_, free = ({step["leg"]: step for step in each["steps"]} for _, each in variants)
    load = cpp["trawl 4"]["powers_w"]["me"] / 3480e3
    yield beside("Engine load at 3.5 h", load, 0.71, "%", basis=PRINTED._replace(fitted="the tow"))
    rpm = free["transit 1"]["propellers"]["propeller"]["speed_rpm"]
    yield beside("Best propeller speed in transit", rpm, 89.8, "rpm")
    excess = max(each["checks"]["exhaustive"]["largest_excess"] for _, each in variants)
    basis = Basis("machinery plan", WORKED, "Exhaustive search, with loads in steps of 0.2 %")
    yield beside("Fuel over the search's, on the trawlers' legs", 1 + excess, 1, basis=basis)


_EXHIBITS = [
    Exhibit(
        "Figures 1 and 3",
        "The variants and their machinery",
        why_not="They are sketches; `keelsim list trawler-variants` prints ours as text.",
    ),
    Exhibit(
        "Figure 2", "KT, KQ and efficiency", "`open_water.png` of `keelsim study trawler-trip`"
    ),
    Exhibit(
        "Figure 4",
        "The duty cycle",
        "`keelsim list trawler-trip`, and `route.png` of its study; it is fitted",
    ),
    Exhibit(
        "Figure 5",
        "The efficiency maps",
        why_not="They are inputs, which were not at hand. Ours come from the components' models.",
    ),
    Exhibit(
        "Figure 6", "Examples of modes", "The legend of each landscape lists a leg's feasible modes"
    ),
    Exhibit("Figure 7", "The propellers' operating points", "`open_water.png`"),
    Exhibit(
        "Figure 8", "Loads and their sharing", "`plans.png`, and each variant's table of modes"
    ),
    Exhibit("Figure 9", "Fuel by engine and genset load", "`landscape_1.png`"),
    Exhibit("Figure 10", "Fuel at several propeller speeds", "`landscape_2.png`"),
    Exhibit(
        "Figure 11",
        "Errors against exhaustive search",
        'The table "Checks", for the fuel alone, at the worst half-hour',
    ),
    Exhibit("Figure 12", "Fuel and savings along the trip", "`fuel.png`"),
    Exhibit(
        "Tables 1 and 2", "Ratings and variants", "`keelsim list trawler`, and the study's file"
    ),
    Exhibit("Table 3", "Fuel, savings and paybacks", 'The table "Each trip"'),
]

PAPER = Paper(
    "trawler-variants",
    "Jaurola et al., J. Marine Science and Technology, 2019",
    "studies.md#the-five-papers",
    "Savings and paybacks",
    _account,
    _figures,
    _EXHIBITS,
)
