"""keelsim: time-domain simulation of ship propulsion and power.

The names in `__all__` are the public API (see docs/python.md). They load on first use, so that
the command line starts quickly.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .release import __version__ as __version__

if TYPE_CHECKING:
    from .analyses.capability import capability
    from .analyses.capability.result import Capability
    from .analyses.checking import Check, check
    from .analyses.operability import operability
    from .analyses.operability.result import Operability
    from .analyses.studies import Study, study
    from .components.contract import InputError
    from .fmu_export import export_fmu
    from .linearising import linearise
    from .loading import load
    from .presenting.plots import plot
    from .presenting.reporting import report
    from .results.result import Result, Signal, read
    from .results.table import Table
    from .running import RunError, run
    from .scenarios.operations.scenario import Scenario
    from .steering import Run, start
    from .sweeping import sweep

__all__ = [
    "Capability", "Check", "InputError", "Operability", "Result", "Run", "RunError", "Scenario",
    "Signal", "Study", "Table",
    "capability", "check", "export_fmu", "linearise", "load", "operability", "plot", "read",
    "report", "run", "start", "study", "sweep",
]  # fmt: skip

_HOMES = {
    "Capability": "analyses.capability.result",
    "Check": "analyses.checking",
    "InputError": "components.contract",
    "Operability": "analyses.operability.result",
    "Result": "results.result",
    "Run": "steering",
    "RunError": "running",
    "Scenario": "scenarios.operations.scenario",
    "Signal": "results.result",
    "Study": "analyses.studies",
    "Table": "results.table",
    "capability": "analyses.capability",
    "check": "analyses.checking",
    "export_fmu": "fmu_export",
    "linearise": "linearising",
    "load": "loading",
    "operability": "analyses.operability",
    "plot": "presenting.plots",
    "read": "results.result",
    "report": "presenting.reporting",
    "run": "running",
    "start": "steering",
    "study": "analyses.studies",
    "sweep": "sweeping",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'keelsim' has no attribute '{name}'")
    return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
