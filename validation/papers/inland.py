"""Polish Maritime Research 4/2007, beside `inland-propeller`."""

from collections.abc import Iterator

from .paper import PRINTED, Account, Exhibit, Figure, Paper, Report, beside


def _account(report: Report) -> Account:
    chosen, paper = report["chosen"], report["paper"]
    first, last = paper["own_costs"].values()
    return Account(
        inputs="Resistance, wake and thrust deduction were figures, so they are fitted to its "
        "table of results, and this tests the optimiser and the series alone. The table's advance "
        "ratios imply a wake fraction near −0.15, which no such hull has, and its powers imply two "
        "screws with no loss on the way to them. Ka 3-65 and Ka 4-55 are left out, as their "
        "coefficients were not found.",
        reproduced=f"We choose its propeller, a {chosen['candidate']} of "
        f"{chosen['diameter_m']:.2f} m, with a pitch ratio of {chosen['pitch_ratio']:.3f} against "
        "its 1.164, and nearly its speeds. Its powers follow from the series at its shaft speeds.",
        missed=f"Our fuel costs {chosen['cost']:,.0f} €, and it prints {last['printed']:,.0f} €. "
        "The error is the paper's, as its own powers, times and prices cost "
        f"{last['cost']:,.0f} €, which is {last['cost'] / last['printed']:.3f} times that. We "
        f"infer that it divided by its margin of {paper['cost_divisor']}. Its first iteration "
        f"checks this, with another screw and speeds: its powers cost {first['cost']:,.0f} €, "
        f"or {first['cost'] / first['printed']:.3f} times the printed {first['printed']:,.0f} €.",
    )


def _figures(report: Report) -> Iterator[Figure]:
    chosen, paper = report["chosen"], report["paper"]
    legs, at_theirs = paper["legs"].values(), paper["ours"]

    def sailed(plan: Report) -> list[Report]:
        return [step for step in plan["steps"] if step["distance_m"]]

    alike = PRINTED._replace(inputs="Our inputs come from the same table")
    pitches = chosen["pitch_ratio"], paper["pitch_ratio"]
    yield beside(f"Best pitch ratio, of a {chosen['candidate']}", *pitches, main=True, basis=alike)
    speeds = [3.6 * s["speed_m_s"] for s in sailed(chosen)], [3.6 * leg["speed"] for leg in legs]
    yield beside("Best speeds on three legs", *speeds, "km/h", main=True, basis=alike)
    powers = [sum(p["power_w"] for p in s["propellers"].values()) for s in sailed(at_theirs)]
    yield beside("Powers at its speeds", powers, [leg["power"] for leg in legs], "W", basis=alike)
    yield beside("Cost of the fuel", chosen["cost"], paper["cost"], "€")
    divisor = paper["cost_divisor"]
    basis = PRINTED._replace(fitted="the divisor")
    yield beside(f"That over {divisor}", chosen["cost"] / divisor, paper["cost"], "€", basis=basis)
    first = next(iter(paper["own_costs"].values()))
    check = first["cost"] / divisor, first["printed"]
    yield beside(f"Cost of its first iteration's powers, over {divisor}", *check, "€")


_EXHIBITS = [
    Exhibit("Figure 1", "Open-water curves of a Ka 3-65", "`open_water.png`, of our Ka 4-70"),
    Exhibit("Figure 2", "Resistance on each section", "`thrust.png`, as the thrust that it needs"),
    Exhibit(
        "Figures 3 and 4", "Wake and thrust deduction by speed",
        why_not="Their values were not at hand. `inland-route` has one of each for a section.",
    ),
    Exhibit("Figure 5", "How the search converges", "`iterations.png`"),
    Exhibit("Figure 6", "The chosen propeller's thrust by speed", "`thrust.png`"),
    Exhibit(
        "Table 1", "The first and the last iteration",
        "The last row stands beside ours in the first table. The first row is its own first guess, "
        'and is used in "What the paper\'s own powers cost".',
    ),
]  # fmt: skip

PAPER = Paper(
    "inland-propeller",
    "Polish Maritime Research 4/2007",
    "studies.md#the-five-papers",
    "The best propeller and speeds, but not the cost",
    _account,
    _figures,
    _EXHIBITS,
)
