"""Error against time for each solver, over 10 min of `drillship-dp`."""

import numpy as np

import keelsim

CASES = [
    *(("native", tolerance) for tolerance in (1e-3, 1e-4, 1e-5, 1e-6)),
    *((solver, 1e-4) for solver in ("interpreted", "scipy-radau", "scipy-bdf", "scipy-lsoda")),
]


def main() -> None:
    scenario = keelsim.load("drillship-dp").with_changes({"duration": "10 min"})

    def run(solver: str, tolerance: float) -> keelsim.Result:
        return keelsim.run(scenario.with_changes({"solver": solver, "tolerance": tolerance}))

    reference = run("scipy-radau", 1e-7)
    print("| Solver | Tolerance | Times real time | Fuel off by | Position by | Frequency by |")
    print("|---|---|---|---|---|---|")
    for solver, tolerance in CASES:
        result = run(solver, tolerance)
        fuel = abs(result.summary["fuel_kg"] / reference.summary["fuel_kg"] - 1)
        apart = np.hypot(*(result[k] - reference[k] for k in ("hull.north", "hull.east"))).max()
        hertz = max(np.abs(result[k] - reference[k]).max() for k in result if "frequency" in k)
        print(
            f"| `{solver}` | {tolerance:.0e} | {600 / result.summary['wall_s']:,.0f} "
            f"| {100 * fuel:.1e} % | {1000 * apart:.2g} mm | {1000 * hertz:.2g} mHz |"
        )


if __name__ == "__main__":
    main()
