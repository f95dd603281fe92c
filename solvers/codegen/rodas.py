"""The Rosenbrock method RODAS4, as one table for the compiled and the interpreted solver.

Order 4 with an embedded order 3, L-stable and stiffly accurate, with dense output of order 3
(Hairer and Wanner, Solving Ordinary Differential Equations II, section VI.4). Each stage solves

    (I/(γh) − J) k_i = f(t + c_i h, x + Σ a_ij k_j) + Σ g_ij k_j / h + d_i h ∂f/∂t

The step is the last stage's argument plus k_6, and k_6 is its error.
"""

import numpy as np

GAMMA = 0.25
STAGES = 6
_LAST = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950]


def _lower(*rows: list[float]) -> np.ndarray:
    return np.array([row + [0.0] * (STAGES - len(row)) for row in rows])


ARGUMENT = _lower(
    [],
    [1.544],
    [0.9466785280815826, 0.2557011698983284],
    [3.314825187068521, 2.896124015972201, 0.9986419139977817],
    _LAST,
    [*_LAST, 1.0],
)
COUPLING = _lower(
    [],
    [-5.6688],
    [-2.430093356833875, -0.2063599157091915],
    [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
    [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160],
    [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136,
     -6.058818238834054],
)  # fmt: skip
NODES = np.array([0.0, 0.386, 0.21, 0.63, 1.0, 1.0])
TIME_WEIGHTS = np.array([0.25, -0.1043, 0.1035, -0.0362, 0.0, 0.0])
DENSE = _lower(
    [10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823,
     1.025137723295662],
    [-0.6762803392801253, 6.087714651678606, 16.43084320892478, 24.76722511418386,
     -6.594389125716872],
)  # fmt: skip
"""x(t + sh) = (1 − s) x + s (x_new + (1 − s) (DENSE[0]·k + s DENSE[1]·k))"""
