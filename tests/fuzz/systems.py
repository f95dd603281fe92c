"""SSP and OSP files, and the descriptions of their FMUs. No FMU here has a binary that runs."""

from functools import cache

import fmpy
from keelsim.scenarios.operations.scenario import set_up
from keelsim.solvers.codegen.compiler import LIBRARY_SUFFIX
from lxml import etree
from supplier_fmus import description
from test_fmu_systems import GROUPS, OSP, SSD, SSV

import keelsim
from fuzz.mutation import joined, mutate_xml, mutate_zip, parts, zipped
from fuzz.oracle import check_finite

NAMES_FILES = True
_WORDS = (
    "", " ", "true", "false", "input", "output", "parameter", "inout", "u", "y", "k", "T", "y[1]",
    "vector[1]", "vector", "size", "mode", "label", "on", "count", "in", "in[1]", "out", "lag",
    "inner", "inner.lag", "a.b", "->", "m", "km", "degC", "K", "1/min", "rad/s", "kN.m", "1 2",
    "%00", "%ff", ".", "resources", "lag.fmu", "mixed.fmu", "plant.ssp", "file:", "#a", "?a", "[",
    "&amp;", "&a;", "ModelExchange", "<![CDATA[a]]>", '<?xml version="1.0" encoding="utf-16"?>',
    "<!DOCTYPE a>", "a:",
)  # fmt: skip
_MAPPED = SSD.replace(
    'values.ssv"/>',
    """values.ssv" prefix=""><ssd:ParameterMapping><ParameterMapping>
    <MappingEntry source="nothing.here" target="chart.k" suppressUnitConversion="false">
    <LinearTransformation factor="3" offset="1"/></MappingEntry></ParameterMapping>
    </ssd:ParameterMapping></ssd:ParameterBinding>""",
).replace(
    "<ssd:DefaultExperiment",
    """<ssd:Annotations><FixedStepAlgorithm baseStepSize="0.1"/></ssd:Annotations>
    <ssd:DefaultExperiment""",
)
MIXED = """<OspSystemStructure><StartTime>1</StartTime><Simulators>
<Simulator name="a" source="mixed.fmu"><InitialValues>
  <InitialValue variable="size"><Integer value="3"/></InitialValue>
  <InitialValue variable="vector"><Real value="1 2 3"/></InitialValue>
  <InitialValue variable="on"><Boolean value="true"/></InitialValue>
  <InitialValue variable="mode"><Enumeration value="dp"/></InitialValue>
  <InitialValue variable="label"><String value="a"/></InitialValue>
</InitialValues></Simulator><Simulator name="b" source="mixed.fmu" stepSize="1"/></Simulators>
<Connections><VariableConnection>
  <Variable simulator="a" name="scaled[1]"/><Variable simulator="b" name="count"/>
</VariableConnection></Connections></OspSystemStructure>"""
_ARRAYS = """<SystemStructureDescription><System name="top"><Connectors>
<Connector name="n" kind="structuralParameter"/><Connector name="v" kind="parameter"/></Connectors>
<ParameterBindings><ParameterBinding><ParameterValues><ParameterSet><Parameters>
  <Parameter name="n"><UInt64 value="3"/></Parameter>
  <Parameter name="v"><Float64 value="1 2 3"/><Dimension size="3"/></Parameter>
  <Parameter name="a.mode"><Enumeration name="E"><Value value="dp"/></Enumeration></Parameter>
</Parameters><Enumerations><Enumeration name="E"><Item name="dp" value="3"/></Enumeration>
</Enumerations></ParameterSet></ParameterValues></ParameterBinding></ParameterBindings>
<Elements><Component name="a" source="mixed.fmu"/><Component name="b" source="mixed.fmu"/>
</Elements><Connections>
  <Connection startConnector="n" endElement="a" endConnector="size"/>
  <Connection startConnector="v" endElement="a" endConnector="vector"/>
  <Connection startElement="a" startConnector="scaled" startIndices="2"
    endElement="b" endConnector="vector" endIndices="0"/>
  <Connection startElement="a" startConnector="next" endElement="b" endConnector="mode">
    <EnumerationMappingTransformation><MapEntry source="dp" target="transit"/>
    </EnumerationMappingTransformation></Connection>
  <Connection startElement="a" startConnector="twice" endElement="b" endConnector="count">
    <IntegerMappingTransformation><MapEntry source="0" target="1"/></IntegerMappingTransformation>
  </Connection>
</Connections></System></SystemStructureDescription>"""
_VALUES = SSV.replace(
    "</Parameters>",
    '</Parameters><Units><Unit name="min"><BaseUnit s="1" factor="60" offset="0"/></Unit></Units>',
)
SSD_FILE, OSP_FILE = "SystemStructure.ssd", "OspSystemStructure.xml"


def fmu_of(text):
    platforms = fmpy.platform, fmpy.platform_tuple
    empty = {f"binaries/{platform}/supplier{LIBRARY_SUFFIX}": "" for platform in platforms}
    return zipped({"modelDescription.xml": text} | empty)


@cache
def _files():
    """What lies beside the file that a case replaces."""
    return {
        SSD_FILE: _MAPPED.encode(),
        "resources/values.ssv": _VALUES.encode(),
        "resources/a gain.fmu": fmu_of(description("gain", 3, {}, {})),
        "resources/metres.fmu": fmu_of(description("gain", 1, {"u": "m", "y": "m"}, {})),
        "resources/lag.fmu": fmu_of(description("lag", 2, {}, {})),
        OSP_FILE: OSP.encode(),
        "lag_OspModelDescription.xml": GROUPS.format(*"yu").encode(),
        "gain_OspModelDescription.xml": GROUPS.format(*"uy").encode(),
        "lag.fmu": fmu_of(description("lag", 2, {}, {})),
        "gain.fmu": fmu_of(description("gain", 2, {}, {})),
        "mixed.fmu": fmu_of(description("mixed", 3, {}, {})),
    }


_LOADED = {"resources/values.ssv": SSD_FILE, "lag_OspModelDescription.xml": OSP_FILE}
"""The system that names a file, where that is not a system itself."""
_KINDS = (SSD_FILE, OSP_FILE, *_LOADED, "plant.ssp", "alone.fmu")


@cache
def seeds():
    files = _files()
    package = zipped({k: v for k, v in files.items() if k == SSD_FILE or k.startswith("resources")})
    models = ("mixed", 3, {}), ("lag", 2, {"y": "1/min"}), ("gain", 1, {})
    return [
        *(joined(name, files[name]) for name in _KINDS if name in files),
        joined(SSD_FILE, SSD),
        joined(SSD_FILE, _ARRAYS),
        joined(OSP_FILE, MIXED),
        joined("plant.ssp", package),
        *(joined("alone.fmu", fmu_of(description(*model, {}))) for model in models),
    ]


@cache
def _donors(kind):
    texts = [SSD, _MAPPED, _ARRAYS, _VALUES] if kind.endswith((".ssd", ".ssv")) else [OSP, MIXED]
    return [element for text in texts for element in etree.fromstring(text).iter("*")]


def mutate(case, random):
    kind, content = parts(case)
    if content.startswith(b"PK"):
        favoured = ".ssd" if kind == "plant.ssp" else ".xml"
        return joined(kind, mutate_zip(content, random, _WORDS, favoured))
    return joined(kind, mutate_xml(content, random, _WORDS, _donors(kind)))


def read(case, folder):
    kind, content = parts(case)
    kind = kind if kind in _KINDS else OSP_FILE
    if not (folder / "resources").exists():
        (folder / "resources").mkdir()
        for name, usual in _files().items():
            (folder / name).write_bytes(usual)
    (folder / kind).write_bytes(content)
    try:
        scenario = keelsim.load(folder / _LOADED.get(kind, kind))
        setup = set_up(scenario)[0]
    finally:
        (folder / kind).write_bytes(_files().get(kind, b""))
    check_finite([scenario._document.data, setup.duration, setup.interval])
    for part in setup.system.components.values():
        check_finite([part.values, getattr(part, "period", None)])
