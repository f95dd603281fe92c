"""What an FMU says of itself. FMPy reads and validates it; no binary runs."""

import hashlib
import io
import re
import zipfile
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import fmpy
from fmpy.validation import validate_fmu

from ...components.contract import InputError
from .archive import Archive, parse_xml
from .plan import CO_SIMULATION, MODEL_EXCHANGE
from .units import as_difference, definitions, our_unit

_XML, _BUILD_XML = "modelDescription.xml", "sources/buildDescription.xml"
_REALS = ("Real", "Float32", "Float64")
_MOST_NAMES_PARSED = 100
"""Beyond this, names are not held against their grammar: FMPy takes some 5 ms for each."""
_FLAGS = {
    "variable_step": "canHandleVariableCommunicationStepSize",
    "one_instance": "canBeInstantiatedOnlyOncePerProcess",
    "saves_state": "canGetAndSetFMUstate",
    "needs_tool": "needsExecutionTool",
}


@dataclass(frozen=True)
class Variable:
    name: str
    reference: int
    type: str
    causality: str
    variability: str
    settable: bool
    """Whether it takes a start value."""
    unit: str
    start: str | None
    dimensions: tuple[int | str, ...]
    """Each is a size, or the name of the structural parameter that gives it."""
    items: dict[str, int]
    limits: tuple[float, float]
    description: str
    relative: bool
    """Whether it is a difference, to which no unit's offset applies."""
    known_at_start: bool
    """Whether it may be read while the FMU initialises."""
    same_as: str = ""
    """If it is an alias: the name under which the variable is set."""

    @property
    def real(self) -> bool:
        return self.type in _REALS

    @property
    def structural(self) -> bool:
        return self.causality == "structuralParameter"

    @property
    def changeable(self) -> bool:
        """Whether it may be set in a run."""
        return self.causality == "input" or (
            self.causality == "parameter" and self.variability == "tunable"
        )

    @property
    def numeric(self) -> bool:
        return self.type not in ("String", "Binary", "Clock")


@dataclass(frozen=True)
class Interface:
    identifier: str
    variable_step: bool
    one_instance: bool
    saves_state: bool
    needs_tool: bool


def is_time(seconds: float) -> bool:
    """Tools write the largest or the smallest number that they can for "none"."""
    return seconds == 0 or 1e-100 < abs(seconds) < 1e100


class Description:
    def __init__(self, source: str, content: bytes) -> None:
        self.archive = archive = Archive(source, content)
        self.source, self.digest = source, hashlib.sha256(content).hexdigest()
        root = parse_xml(archive.read(_XML), f"{_XML} of {source}")
        self.build_platforms: list[str] = []
        """For each way to build it, the platform that it is for, if any. FMPy drops these."""
        if _BUILD_XML in archive.names:
            builds = parse_xml(archive.read(_BUILD_XML), f"{_BUILD_XML} of {source}")
            self.build_platforms = [
                b.get("platform", "") for b in builds.iter("BuildConfiguration")
            ]
        archive.check()
        texts = {name: archive.read(name) for name in (_XML, _BUILD_XML) if name in archive.names}
        if len(root.findall("ModelVariables/*")) > _MOST_NAMES_PARSED:
            texts[_XML] = re.sub(rb"(NamingConvention\s*=\s*.)structured", rb"\1flat", texts[_XML])
        described = io.BytesIO()
        with zipfile.ZipFile(described, "w") as copy:
            for name, text in texts.items():
                copy.writestr(name, text)
        try:
            self.model: Any = fmpy.read_model_description(described, validate=False)
            self.version = int(self.model.fmiVersion[0])
            self.variables = self._variables(root)
            self.experiment = {
                key: float(text)
                for element in root.findall("DefaultExperiment")
                for key, text in element.attrib.items()
                if text.strip() and is_time(float(text))
            }
            inner = float(getattr(self.model.coSimulation, "fixedInternalStepSize", 0) or 0)
            self.internal_step = inner if is_time(inner) else 0.0
        except Exception as error:  # FMPy raises plain exceptions, of any kind.
            cause = f"cannot read {_XML} of {source}: {error}"
            raise InputError(cause, "ask its maker for a valid FMU") from None
        self.findings: list[str] = validate_fmu(described)
        self.interfaces = self._interfaces(root)

    @property
    def platforms(self) -> list[str]:
        paths = (name.split("/") for name in self.archive.names)
        return sorted({path[1] for path in paths if path[0] == "binaries" and len(path) > 2})

    @property
    def suggested_step(self) -> float | None:
        step = self.experiment.get("stepSize", 0) or self.internal_step
        return step if step >= 1e-9 else None

    def _interfaces(self, root: Any) -> dict[str, Interface]:
        """Those that can be run: FMI 1's Model Exchange and FMI 3's Scheduled Execution cannot."""
        found = {}
        offered = {CO_SIMULATION: self.model.coSimulation, MODEL_EXCHANGE: self.model.modelExchange}
        for kind, interface in offered.items():
            if interface is None or (self.version, kind) == (1, MODEL_EXCHANGE):
                continue
            flags = {ours: getattr(interface, theirs, False) for ours, theirs in _FLAGS.items()}
            for element in root.findall("Implementation/*/Capabilities"):  # FMPy skips FMI 1's.
                flags = {
                    ours: element.get(theirs) in ("true", "1") for ours, theirs in _FLAGS.items()
                }
                flags["needs_tool"] = element.getparent().tag == "CoSimulation_Tool"
            flags["variable_step"] |= kind == MODEL_EXCHANGE
            if not re.fullmatch(r"\w[\w .+-]*", interface.modelIdentifier or ""):
                raise InputError(
                    f"{self.source} has the model identifier {interface.modelIdentifier!r}, "
                    "which cannot name a library",
                    "ask its maker for a valid FMU",
                )
            found[kind] = Interface(interface.modelIdentifier, **flags)
        return found

    def _variables(self, root: Any) -> dict[str, Variable]:
        """Of two with one name the first counts. Clocked ones and negated aliases are left out."""
        defined = definitions(root.findall("UnitDefinitions/Unit"))
        elements = root.findall("ModelVariables/*")
        negated = {e.get("name") for e in elements if e.get("alias") == "negatedAlias"}
        differences, of_types = _relative(elements), _relative(root.findall("TypeDefinitions/*"))
        for alias in root.findall("ModelVariables/*[@relativeQuantity]/Alias"):
            differences[alias.get("name")] = differences[alias.getparent().get("name")]
        unknowns = {int(k) - 1 for k in root.xpath("ModelStructure/InitialUnknowns/*/@index")}
        found: dict[str, Variable] = {}
        for position, given in enumerate(self.model.modelVariables):
            if given.name in found or given.name in negated or given.clocks:
                continue
            kind = given.declaredType
            unit, least, most = (
                getattr(given, key) or getattr(kind, key, None) for key in ("unit", "min", "max")
            )
            relative = differences.get(given.name, of_types.get(kind and kind.name, False))
            unit = our_unit(unit, defined) if given.type in _REALS else "1"
            found[given.name] = Variable(
                name=given.name,
                reference=given.valueReference,
                type=given.type,
                causality=given.causality,
                variability=given.variability,
                settable=given.variability != "constant"
                and given.causality != "independent"
                and (given.initial != "calculated" or given.causality == "input"),
                unit=as_difference(unit) if relative else unit,
                start=given.start,
                dimensions=tuple(
                    d.variable.name if d.variable else d.start for d in given.dimensions
                ),
                items={item.name: int(item.value) for item in (kind.items if kind else ())},
                limits=(float(least or "-inf"), float(most or "inf")),
                description=given.description or "",
                relative=relative,
                known_at_start=self.version == 3
                or (self.version == 2 and (given.causality == "output" or position in unknowns)),
            )
        return _with_aliases(found)


def _relative(elements: list[Any]) -> dict[str, bool]:
    """By name, what those say that have a relativeQuantity. FMPy misses some."""
    stated = ((e.get("name"), e.xpath(".//@relativeQuantity")) for e in elements)
    return {name: texts[0] in ("true", "1") for name, texts in stated if texts}


def _with_aliases(variables: dict[str, Variable]) -> dict[str, Variable]:
    """Names that share a type and a value reference are one variable."""
    first: dict[tuple[str, int], str] = {}
    found = dict(variables)
    for variable in sorted(
        variables.values(), key=lambda v: (v.causality != "input", v.causality != "parameter")
    ):
        if variable.settable:
            first.setdefault((variable.type, variable.reference), variable.name)
    for name, variable in variables.items():
        other = first.get((variable.type, variable.reference), name)
        if other != name and variable.variability != "constant":
            found[name] = replace(variable, same_as=other)
    return found


@lru_cache(maxsize=32)
def describe(source: str, content: bytes) -> Description:
    """A scenario often holds one FMU many times, and validation is slow."""
    return Description(source, content)
