"""Running an FMU, an SSP package or an OSP structure directly, and `keelsim fmu info`."""

import json
import subprocess
import sys
import zipfile
from importlib.util import find_spec
from math import exp

import pytest
from fmu_guests import exported
from supplier_fmus import build
from support import TESTS, scenario
from typer.testing import CliRunner

import keelsim
from keelsim.cli import app
from validation.evidence import (
    CLOSED_FORM,
    PEER,
    reference,
    validates,
)

pytestmark = pytest.mark.compiled

OSP = """<OspSystemStructure version="0.1"
  xmlns="http://opensimulationplatform.com/MSMI/OSPSystemStructure">
<EndTime>2</EndTime><BaseStepSize>0.05</BaseStepSize><Algorithm>fixedStep</Algorithm>
<Simulators>
  <Simulator name="the plant" source="lag.fmu" stepSize="0.1"/>
  <Simulator name="control" source="gain.fmu"><InitialValues>
    <InitialValue variable="k"><Real value="-2"/></InitialValue>
    <InitialValue variable="bias"><Real value="6"/></InitialValue>
  </InitialValues></Simulator>
  <Simulator name="scaled" source="gain.fmu"/>
  <Simulator name="summed" source="gain.fmu"/>
</Simulators>
<Functions>
  <LinearTransformation name="scale" factor="10" offset="1"/>
  <Sum name="sum" inputCount="2"/>
</Functions>
<Connections>
  <VariableGroupConnection>
    <VariableGroup simulator="the plant" name="loop"/><VariableGroup simulator="control" name="loop"/>
  </VariableGroupConnection>
  <SignalConnection><Variable simulator="control" name="y"/><Signal function="scale" name="in"/></SignalConnection>
  <SignalConnection><Signal function="scale" name="out"/><Variable simulator="scaled" name="u"/></SignalConnection>
  <SignalConnection><Variable simulator="control" name="y"/><Signal function="sum" name="in[0]"/></SignalConnection>
  <SignalConnection><Variable simulator="scaled" name="y"/><Signal function="sum" name="in[1]"/></SignalConnection>
  <SignalConnection><Signal function="sum" name="out"/><Variable simulator="summed" name="u"/></SignalConnection>
</Connections></OspSystemStructure>"""  # noqa: E501
GROUPS = """<OspModelDescription version="1.0"
  xmlns="https://open-simulation-platform.com/OspModelDescription/1.0.0"><VariableGroups>
<Generic name="loop"><Variable ref="{}"/><Variable ref="{}"/></Generic>
</VariableGroups></OspModelDescription>"""

SSD = """<ssd:SystemStructureDescription version="1.0" name="plant"
  xmlns:ssd="http://ssp-standard.org/SSP1/SystemStructureDescription"
  xmlns:ssc="http://ssp-standard.org/SSP1/SystemStructureCommon"
  xmlns:ssv="http://ssp-standard.org/SSP1/SystemStructureParameterValues">
<ssd:System name="root">
<ssd:ParameterBindings><ssd:ParameterBinding source="resources/values.ssv"/></ssd:ParameterBindings>
<ssd:Elements>
  <ssd:Component name="log" source="resources/a%20gain.fmu">
    <ssd:Connectors>
      <ssd:Connector name="y" kind="output"><ssc:Real unit="km"/></ssd:Connector>
    </ssd:Connectors>
    <ssd:ParameterBindings><ssd:ParameterBinding><ssd:ParameterValues><ssv:ParameterSet>
      <ssv:Parameters><ssv:Parameter name="bias"><ssv:Real value="9"/></ssv:Parameter></ssv:Parameters>
    </ssv:ParameterSet></ssd:ParameterValues></ssd:ParameterBinding></ssd:ParameterBindings>
  </ssd:Component>
  <ssd:Component name="chart" source="resources/metres.fmu"/>
  <ssd:System name="inner">
    <ssd:Connectors>
      <ssd:Connector name="in" kind="input"><ssc:Real unit="m"/></ssd:Connector>
      <ssd:Connector name="slowness" kind="parameter"><ssc:Real unit="min"/></ssd:Connector>
    </ssd:Connectors>
    <ssd:Elements>
      <ssd:Component name="lag" source="resources/lag.fmu" implementation="ModelExchange"/>
    </ssd:Elements>
    <ssd:Connections>
      <ssd:Connection startConnector="in" endElement="lag" endConnector="u">
        <ssc:LinearTransformation factor="0.002" offset="1"/>
      </ssd:Connection>
      <ssd:Connection startConnector="slowness" endElement="lag" endConnector="T"/>
    </ssd:Connections>
  </ssd:System>
</ssd:Elements>
<ssd:Connections>
  <ssd:Connection startElement="log" startConnector="y" endElement="chart" endConnector="u"/>
  <ssd:Connection startElement="inner" startConnector="in" endElement="log" endConnector="y"/>
</ssd:Connections>
</ssd:System>
<ssd:Units>
  <ssc:Unit name="km"><ssc:BaseUnit m="1" factor="1000"/></ssc:Unit>
  <ssc:Unit name="m"><ssc:BaseUnit m="1"/></ssc:Unit>
</ssd:Units>
<ssd:DefaultExperiment startTime="5" stopTime="6"/>
</ssd:SystemStructureDescription>"""  # noqa: E501
SSV = """<ParameterSet><Parameters>
<Parameter name="log.bias"><Real value="1.5"/></Parameter>
<Parameter name="inner.slowness"><Real value="0.05" unit="min"/></Parameter>
<Parameter name="nothing.here"><Real value="1"/></Parameter>
</Parameters></ParameterSet>"""


def run(source, **changes):
    loaded = source if isinstance(source, keelsim.Scenario) else keelsim.load(source)
    return keelsim.run(loaded.with_changes(changes), solver="interpreted")


def osp(folder, text=OSP):
    for model, order in (("lag", "yu"), ("gain", "uy")):
        build(folder, model)
        (folder / f"{model}_OspModelDescription.xml").write_text(GROUPS.format(*order))
    (path := folder / "OspSystemStructure.xml").write_text(text)
    return path


def ssp(folder, text=SSD):
    fmus = [
        build(folder, "gain", 3, name="a gain"),
        build(folder, "gain", 1, name="metres", units={"u": "m", "y": "m"}),
        build(folder, "lag"),
    ]
    with zipfile.ZipFile(path := folder / "plant.ssp", "w") as package:
        package.writestr("SystemStructure.ssd", text)
        package.writestr("resources/values.ssv", SSV)
        for fmu in fmus:
            package.write(fmu, f"resources/{fmu.name}")
            fmu.unlink()
    return path


def test_an_fmu_runs_its_own_experiment(tmp_path):
    path, output = build(tmp_path, "lag", name="my lag.v2"), tmp_path / "lag.h5"
    changes = "--set", "components.*.parameters.u=2", "--solver", "interpreted"
    done = CliRunner().invoke(app, ["run", str(path), "-o", str(output), *changes])
    assert done.exit_code == 0
    assert "FMI 2 co-simulation" in done.output
    result = keelsim.read(output)
    assert len(result.time) == 201
    assert result["my lag_v2.y"][-1] == pytest.approx(2 * (1 - exp(-2)), rel=1e-5)


@validates("FMU import, SSP and OSP, fmu", PEER, "libcosim")
@pytest.mark.skipif(not find_spec("libcosimpy"), reason="libcosimpy has no build for this platform")
def test_an_osp_system_gives_what_libcosim_gives(tmp_path):
    path, host = osp(tmp_path), TESTS / "cosim_host.py"
    theirs = json.loads(subprocess.check_output([sys.executable, host, path, "0.6"]))
    result = run(path)
    assert result["the plant.y"][-1] == pytest.approx(2, rel=0.01)
    for name, values in theirs.items():
        assert result[f"{name}.y"][12] == reference(
            "Outputs of an OSP system of four FMUs", values["y"], rel=1e-12
        )
    assert len(theirs) == 4


@validates("SSP and OSP, scaling", CLOSED_FORM, "A lag behind scaled wires")
def test_an_ssp_converts_units_through_nested_systems_and_binds_parameters(tmp_path):
    path = ssp(tmp_path)
    coarse = keelsim.load(path).with_changes({"record.interval": "0.1 s"})
    result = keelsim.run(coarse, tmp_path / "plant.h5", solver="interpreted")
    assert result["chart.y"] == pytest.approx(1500)
    assert result["inner_lag.y"][-1] == reference(
        "Output of a nested SSP", (1500 * 0.002 + 1) * (1 - exp(-1 / 3))
    )
    assert result.summary["fmus"]["inner_lag"]["kind"] == "model-exchange"
    path.unlink()
    assert (
        keelsim.run(tmp_path / "plant.h5", trust=True)["inner_lag.y"][-1]
        == result["inner_lag.y"][-1]
    )


def test_an_ssp_maps_parameters_to_other_names(tmp_path):
    mapping = """values.ssv"><ssd:ParameterMapping><ParameterMapping>
      <MappingEntry source="nothing.here" target="chart.k"><LinearTransformation factor="3"/>
      </MappingEntry></ParameterMapping></ssd:ParameterMapping></ssd:ParameterBinding>"""
    result = run(ssp(tmp_path, SSD.replace('values.ssv"/>', mapping)), duration="0.01 s")
    # The set's own log.bias is not mapped, so the component's 9 km stands.
    assert result["chart.y"] == pytest.approx(3 * 9000)


def test_osp_sums_groups(tmp_path):
    def joined(signal, simulator, group):
        return (
            f'<SignalGroupConnection><SignalGroup function="sum" name="{signal}"/>'
            f'<VariableGroup simulator="{simulator}" name="{group}"/></SignalGroupConnection>'
        )

    wires = joined("in[0]", "control", "y") + joined("in[1]", "the plant", "y")
    wires += joined("out", "summed", "u")
    text = OSP[: OSP.index("<Functions>")] + (
        '<Functions><VectorSum name="sum" inputCount="2" dimension="1"/></Functions>'
        f"<Connections>{wires}</Connections></OspSystemStructure>"
    )
    path = osp(tmp_path, text)
    groups = "".join(f'<Generic name="{k}"><Variable ref="{k}"/></Generic>' for k in "uy")
    for description in tmp_path.glob("*_OspModelDescription.xml"):
        description.write_text(f"<Model><VariableGroups>{groups}</VariableGroups></Model>")
    result = run(path, inputs={"the plant.u": 1})
    assert result["summed.y"][-1] == pytest.approx(6 + 1 - exp(-1.9))


def test_an_ssp_may_forbid_the_conversion(tmp_path):
    text = SSD.replace('endConnector="u"/>', 'endConnector="u" suppressUnitConversion="true"/>')
    assert run(ssp(tmp_path, text), duration="0.01 s")["chart.y"] == pytest.approx(1.5)


@pytest.mark.parametrize("name", ["system.ssp", "system.xml"])
def test_our_own_exported_system_runs_as_its_scenario_does(tmp_path, name):
    text = """
    duration: 2 s
    components:
      shaft: {type: shaft, inertia: 1000 kg m^2}
      clutch: {type: clutch, capacity: 5 kNm, rated_speed: 100 rad/s}
    connect: [clutch.output_torque -> shaft.drive_torque, shaft.speed -> clutch.output_speed]
    inputs: {clutch.speed: 20 rad/s, clutch.engagement: 1}
    """
    exported(scenario(text), tmp_path / name)
    assert run(tmp_path / name, duration="2 s")["shaft.speed"][-1] == pytest.approx(10, rel=1e-3)


def test_a_scenario_adds_to_a_system(tmp_path):
    osp(tmp_path)
    text = """
    system: OspSystemStructure.xml
    duration: 10 s
    components:
      control: {parameters: {bias: 3}}
      shaft: {type: shaft, inertia: 1 kg m^2}
    connect: [{from: the plant.y, to: shaft.drive_torque, factor: 2}]
    """
    result = run(scenario(text, tmp_path))
    assert result["the plant.y"][-1] == pytest.approx(1)
    assert result["shaft.speed"][-1] - result["shaft.speed"][-21] == pytest.approx(2)


@pytest.mark.parametrize(
    ("make", "text", "old", "new", "words"),
    [
        (osp, OSP, "lag.fmu", "lug.fmu", r"xml:5: .*lug.fmu does not exist"),
        (osp, OSP, "lag.fmu", "ftp:lag.fmu", "is no file on this machine"),
        (osp, OSP, ">fixedStep", ">ecco", "xml:3: the algorithm 'ecco' is not offered"),
        (osp, OSP, "0.05", "0,05", "'0,05', which is not a number above zero"),
        (osp, OSP, '"control" name="loop"', '"control" name="lop"', "did you mean 'loop'"),
        (osp, OSP, 'variable="k"', 'variable="K"', "xml:7: control: the FMU has no variable 'K'"),
        (osp, OSP, 'inputCount="2"', 'inputCount="3"', "'sum' needs 3 input"),
        (osp, OSP, "OspSystemStructure", "Other", "holds Other, which is no system"),
        (
            ssp,
            SSD,
            'm="1" factor',
            'kg="1" factor',
            "ssd:[0-9]+: this joins a value in .* to one in m",
        ),
        (ssp, SSD, "metres.fmu", "meters.fmu", "ssd:16: .* holds no resources/meters.fmu"),
        (ssp, SSD, 'endElement="chart"', 'endElement="chard"', "did you mean 'chart'"),
        (ssp, SSD, "ssc:LinearTrans", "ssc:IntegerMappingTrans", "ssd:26: a mapping applies to"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else None,
)
def test_a_mistake_in_a_system_is_refused_with_its_line(tmp_path, make, text, old, new, words):
    with pytest.raises(keelsim.InputError, match=f"(?s){words}"):
        run(make(tmp_path, text.replace(old, new)))


def test_info_lists_what_an_fmu_offers(tmp_path):
    path = build(tmp_path, "genset", 3, canHandleVariableCommunicationStepSize=False)
    shown = " ".join(CliRunner().invoke(app, ["fmu", "info", str(path)]).output.split())
    for words in ("FMI 3.0", "co-simulation fixed step", "runs here yes", "Mot.n_ist Float64 rpm"):
        assert words in shown


def test_info_says_why_an_fmu_cannot_run_here(tmp_path):
    files = {"binaries/linux64/supplier.so": None, "binaries/win64/supplier.dll": "MZ"}
    path = build(tmp_path, "mixed", files=files)
    facts = json.loads(CliRunner().invoke(app, ["fmu", "info", str(path), "--json"]).output)
    assert (facts["runs_here"], facts["platforms"]) == (False, ["win64"])
    assert "and no C sources" in facts["reason"]
    assert facts["variables"][4]["choices"] == ["harbour", "transit", "dp"]
