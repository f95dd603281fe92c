"""How each kind of study finds its figures, as its report tells a reader who has no manual."""

_PLANNING = (
    "Each steady state comes from the same equations as a run in time. Every mode of the machinery "
    "that the ship's description allows is searched for the shaft speeds, pitches and shares of "
    "load that cost least within the limits. Batteries end as charged as they began."
)
METHODS = {
    "plan": ["The voyage is planned leg by leg, without being sailed in time.", _PLANNING],
    "calibration": [
        "Each row of the log is predicted by the steady ship. The figures are fitted to the "
        "logarithms of the measured signals by Student's likelihood, so that wild rows have next "
        "to no weight, and each is drawn toward its estimate. Errors that last for many rows count "
        "as one. The band is that which held the fitted rows while each sixth of them was "
        "left out.",
    ],
    "allocation": [
        "For each demand, the thrusts are found that meet it at the least cost, on every side of "
        "every forbidden sector. A thruster's power goes with its thrust to the power of 1.5."
    ],
    "drillship-allocation": [
        "In steady weather from each direction, thrust is allocated by each objective. The fuel of "
        "the whole plant is held against that of least squares."
    ],
    "variants": [
        "Each variant is planned over the same voyage, and is held against the first. A saving is "
        "of the fuel's energy.",
        _PLANNING,
    ],
    "arrangements": [
        "Each arrangement is planned at a range of steady speeds, in calm water and with a sea "
        "margin. Its fuel per mile is held against that of the first.",
        _PLANNING,
    ],
    "pitch": [
        "The route is planned with the pitch free on each leg, and again with the pitch held at "
        "its design value. The saving is the difference in fuel.",
        _PLANNING,
    ],
    "propeller": [
        "The route is planned for fixed propellers within the given bounds, and the one that "
        "costs least over the whole route is chosen.",
        _PLANNING,
    ],
    "powering": [
        "The ship is planned at steady speeds in calm water, on trial and with a sea margin. The "
        "last speed is the highest that it can make.",
        _PLANNING,
    ],
    "manoeuvres": [
        "Each manoeuvre is run in time in calm water, from a steady approach. Its figures are held "
        "against the criteria of IMO's resolution MSC.137(76)."
    ],
}
"""A kind that is not listed here is described by its module's docstring."""
