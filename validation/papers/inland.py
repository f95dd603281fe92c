"""Polish Maritime Research 4/2007, beside `inland-propeller`."""

from collections.abc import Iterator

from .paper import PRINTED, Account, Figure, Paper, Report, beside


def _account(report: Report) -> Account:
    return Account(
        inputs="Resistance, wake and thrust deduction are fitted to its table of results, so this "
        "tests the optimiser and the series alone.",
        reproduced="",
        missed="Its cost is not reproduced, and does not follow from its own powers; we infer "
        "that it divided by its sea margin.",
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


PAPER = Paper(
    "inland-propeller",
    "Polish Maritime Research 4/2007",
    "rivers.md#inland-propeller",
    "The best propeller and speeds, but not the cost",
    _account,
    _figures,
)
