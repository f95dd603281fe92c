"""The solvers by name."""

from ...components.contract import InputError
from ...components.contract.errors import suggest
from ..codegen.compiler import CompilerError
from ..codegen.simulator import Simulator
from ..graph.program import Program
from .driver import PythonSimulator
from .integrators import Rosenbrock, SciPy
from .native import NativeSimulator

_SCIPY = {"scipy-lsoda": "LSODA", "scipy-bdf": "BDF", "scipy-radau": "Radau", "scipy-rk45": "RK45"}
SOLVERS = ("native", "interpreted", *_SCIPY)


def check_solver(name: object) -> str:
    if name not in SOLVERS:
        raise InputError(f"unknown solver {name!r}", suggest(name, SOLVERS))
    return str(name)


def make_simulator(program: Program, solver: str) -> tuple[Simulator, str, list[str]]:
    """The simulator, the name of the solver that it really uses, and a notice if that differs."""
    if solver in _SCIPY:
        return PythonSimulator(program, SciPy(_SCIPY[solver])), solver, []
    notices = []
    if solver == "native":
        try:
            return NativeSimulator(program), solver, []
        except CompilerError as error:
            notices.append(
                f"Using the interpreted solver, which is far slower, because {error}. "
                "Install gcc or clang, or the package ziglang."
            )
    return PythonSimulator(program, Rosenbrock()), "interpreted", notices
