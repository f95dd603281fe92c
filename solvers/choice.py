"""The solvers by name."""

from ..components.contract import InputError
from ..components.contract.errors import suggest
from .compiler import CompilerError
from .driver import PythonPlant
from .integrators import Rosenbrock, SciPy
from .native import NativePlant
from .plant import Plant
from .program import Program

_SCIPY = {"scipy-lsoda": "LSODA", "scipy-bdf": "BDF", "scipy-radau": "Radau", "scipy-rk45": "RK45"}
SOLVERS = ("native", "interpreted", *_SCIPY)


def check_solver(name: object) -> str:
    if name not in SOLVERS:
        raise InputError(f"unknown solver {name!r}", suggest(name, SOLVERS))
    return str(name)


def make_plant(program: Program, solver: str) -> tuple[Plant, str, list[str]]:
    """The plant, the name of the solver that it really uses, and a notice if that differs."""
    if solver in _SCIPY:
        return PythonPlant(program, SciPy(_SCIPY[solver])), solver, []
    notices = []
    if solver == "native":
        try:
            return NativePlant(program), solver, []
        except CompilerError as error:
            notices.append(
                f"Using the interpreted solver, which is far slower, because {error}. "
                "Install gcc or clang, or the package ziglang."
            )
    return PythonPlant(program, Rosenbrock()), "interpreted", notices
