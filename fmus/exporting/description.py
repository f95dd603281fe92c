"""`modelDescription.xml` in both versions, and FMI 3's `buildDescription.xml`."""

import importlib.metadata
import re
import unicodedata
from typing import Any
from xml.etree.ElementTree import Element

from .markup import add, add_units, document, unit_name
from .unit import Unit
from .variables import Access, Source, Variable

_CATEGORIES = ("logEvents", "logStatusWarning", "logStatusDiscard", "logStatusError")
_WINDOWS_DEVICES = re.compile(r"(?i)con|prn|aux|nul|(com|lpt)\d")


def generator() -> str:
    return f"keelsim {importlib.metadata.version('keelsim')}"


def identifier(name: str) -> str:
    """A name that is fit for C and for a file on any platform."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    words = "_".join(re.findall(r"[A-Za-z0-9]+", plain))[:60]
    usable = words[:1].isalpha() and not _WINDOWS_DEVICES.fullmatch(words)
    return words if usable else f"model_{words}".rstrip("_")


def c_files(unit: Unit, version: int) -> list[str]:
    return sorted(name for name in unit.sources(version) if name.endswith(".c"))


def model_description(unit: Unit, version: int) -> bytes:
    whole, old = unit.part.whole, version == 2
    root = add(
        None,
        "fmiModelDescription",
        fmiVersion=f"{version}.0",
        modelName=unit.name,
        **{"guid" if old else "instantiationToken": unit.token},
        description=unit.summary or None,
        generationTool=generator(),
        variableNamingConvention="flat",
        numberOfEventIndicators=len(unit.having(Source.FROM_GUARDS)) if old else None,
    )
    _add_interfaces(root, unit, version)
    add_units(add(root, "UnitDefinitions"), (variable.unit for variable in unit.variables))
    categories = add(root, "LogCategories")
    for name in _CATEGORIES:
        add(categories, "Category", name=name)
    add(
        root, "DefaultExperiment",
        startTime=0.0, stopTime=whole.duration, tolerance=whole.tolerance, stepSize=whole.interval,
    )  # fmt: skip
    # FMI 2 needs no variable for time, and libcosim reports one as an error. Without it, a
    # variable's place from 1, by which FMI 2 refers to it, is its value reference, as in FMI 3.
    numbers = {variable: k for k, variable in enumerate(unit.variables) if k or not old}
    variables = add(root, "ModelVariables")
    for variable in numbers:
        _add_variable(variables, variable, numbers, old)
    _add_structure(add(root, "ModelStructure"), unit, numbers, old)
    return document(root)


def _add_interfaces(root: Element, unit: Unit, version: int) -> None:
    state, plural = ("state", "") if version == 2 else ("State", "s")
    both: dict[str, Any] = {
        "modelIdentifier": identifier(unit.name),
        "canNotUseMemoryManagementFunctions": True if version == 2 else None,
        f"canGetAndSetFMU{state}": True,
        f"canSerializeFMU{state}": True,
        f"providesDirectionalDerivative{plural}": True,
    }
    for interface in (
        add(root, "ModelExchange", **both, needsCompletedIntegratorStep=version == 3 or None),
        add(
            root,
            "CoSimulation",
            **both,
            canHandleVariableCommunicationStepSize=True,
            mightReturnEarlyFromDoStep=version == 3 or None,  # At the end of a voyage.
        ),
    ):
        if version == 2:
            files = add(interface, "SourceFiles")
            for name in c_files(unit, version):
                add(files, "File", name=name)


def _add_variable(
    parent: Element, variable: Variable, numbers: dict[Variable, int], old: bool
) -> None:
    exact = variable.start is not None and variable.causality != "input"
    common: dict[str, Any] = {
        "name": variable.name,
        "valueReference": numbers[variable],
        "description": variable.doc or None,
        "causality": variable.causality,
        "variability": variable.variability,
        "initial": "exact" if exact else None,
    }
    typed: dict[str, Any] = {"start": bool(variable.start)}
    if not variable.switch:
        typed = {
            "unit": unit_name(variable.unit),
            **_range(variable),
            "nominal": variable.nominal,
            "start": variable.start,
            "derivative": numbers[variable.state] if variable.state else None,
            "reinit": variable.reset_by_event or None,
        }
    if old:
        add(
            add(parent, "ScalarVariable", **common),
            "Boolean" if variable.switch else "Real",
            **typed,
        )
    else:
        add(parent, "Boolean" if variable.switch else "Float64", **common, **typed)


def _range(variable: Variable) -> dict[str, float | None]:
    """FMI's bounds are closed; the C also refuses the end of an open range."""
    bounds, (low, high) = variable.bounds, variable.limits
    if not bounds or variable.start is None or not low <= variable.start <= high:
        return {}
    return {
        "min": bounds.at_least if bounds.above is None else bounds.above,
        "max": bounds.at_most if bounds.below is None else bounds.below,
    }


def _add_structure(parent: Element, unit: Unit, numbers: dict[Variable, int], old: bool) -> None:
    outputs = [variable for variable in unit.variables if variable.causality == "output"]
    rates = unit.having(Source.FROM_RATES)
    initial = [variable for variable in [*outputs, *rates] if variable.start is None]
    groups = [
        ("Outputs", "Output", outputs),
        ("Derivatives", "ContinuousStateDerivative", rates),
        ("InitialUnknowns", "InitialUnknown", initial),
        ("", "EventIndicator", [] if old else unit.having(Source.FROM_GUARDS)),
    ]
    for plural, singular, unknowns in groups:
        group = add(parent, plural) if old and unknowns else parent
        for unknown in unknowns:
            knowns = [known for known in unit.knowns[unknown] if known in numbers]
            # After the start, discrete states are no knowns; in FMI 2, nor are parameters.
            if unknowns is not initial:
                knowns = [
                    known
                    for known in knowns
                    if known.access != Access.SET_AT_START
                    or (known.causality == "parameter" and not old)
                ]
            add(
                group,
                "Unknown" if old else singular,
                **{"index" if old else "valueReference": numbers[unknown]},
                dependencies=" ".join(str(numbers[known]) for known in knowns),
            )


def build_description(unit: Unit) -> bytes:
    root = add(None, "fmiBuildDescription", fmiVersion="3.0")
    build = add(root, "BuildConfiguration", modelIdentifier=identifier(unit.name))
    files = add(build, "SourceFileSet", language="C99")
    for name in c_files(unit, 3):
        add(files, "SourceFile", name=name)
    return document(root)
