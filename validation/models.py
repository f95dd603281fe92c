"""All that needs a reference: the library's components, and the models that are none."""

import importlib
import pkgutil
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from keelsim.components.contract import Component

DOMAINS = {
    "hull": "Hull and resistance",
    "environment": "Wind, waves and loads",
    "propulsion": "Propellers, shafts and rudders",
    "electric": "Electric plant",
    "engines": "Engines and heat",
    "control": "Control",
    "optimisers": "Optimisers and capability",
    "solvers": "Solvers and signals",
    "fmus": "FMUs",
}
"""A component's domain is the folder that it lies in."""

OTHERS = {
    "hull": ["rhumb line", "sailing trim"],
    "environment": ["spectra", "load tables"],
    "propulsion": ["B series", "Ka series", "four quadrants", "lifting line"],
    "electric": ["Willans fit"],
    "engines": ["crank-angle model", "exhaust gas", "EEOI and CII", "fuels", "FuelEU and EU ETS"],
    "optimisers": [
        "combinator", "genset commitment", "machinery plan", "battery plan", "speed plan",
        "genetic algorithms", "swarm and interior point", "DNV level 1", "static capability",
        "capability in time", "drift-off", "operability", "calibration",
    ],
    "solvers": ["RODAS4", "SciPy solvers", "energy account", "linear models"],
    "fmus": ["FMU export", "FMU import", "SSP and OSP"],
}  # fmt: skip


class Model(NamedTuple):
    name: str
    domain: str
    component: type[Component] | None = None

    @property
    def assumed(self) -> int:
        """How many of its defaults are assumed or unconfirmed."""
        declared = self.component.declared().values() if self.component else ()
        bases = (getattr(each, "basis", "") for each in declared)
        return sum("assumed" in basis or "unconfirmed" in basis for basis in bases)


@cache
def models() -> dict[str, Model]:
    """A base class counts only through its heirs, and a group of settings through its owner."""
    found = [
        Model(kind.type_name.lstrip("_"), _domain(kind), kind)
        for kind in sorted(set(_library()), key=lambda kind: kind.type_name.lstrip("_"))
        if kind in Component.types.values() or _runs_by_itself(kind)
    ]
    found += [Model(name, domain) for domain, names in OTHERS.items() for name in names]
    return {model.name: model for model in found}


def _library() -> Iterator[type[Component]]:
    for folder in ("components", "solvers", "fmus", "scenarios"):
        package = importlib.import_module(f"keelsim.{folder}")
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            importlib.import_module(module.name)
    return _heirs(Component)


def _heirs(kind: type[Component]) -> Iterator[type[Component]]:
    for heir in kind.__subclasses__():
        if heir.__module__.startswith("keelsim."):
            yield heir
            yield from _heirs(heir)


def _runs_by_itself(kind: type[Component]) -> bool:
    if kind.equations is Component.equations or ".contract." in kind.__module__:
        return False
    return "equations" in vars(kind) or not any(_heirs(kind))


def _domain(kind: type[Component]) -> str:
    folders = kind.__module__.split(".")
    if "fmu" in folders or "stand_ins" in folders:
        return "fmus"
    return next((name for name in folders if name in DOMAINS), "solvers")
