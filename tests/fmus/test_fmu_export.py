"""`keelsim fmu export`: what goes into an FMU, systems of FMUs in libcosim, and refusals."""

import io
import json
import shutil
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import fmpy
import numpy as np
import pytest
from fmpy.ssp.ssd import read_ssd
from fmpy.validation import validate_fmu
from fmu_guests import KINDS, VERSIONS, exported, last_values, simulate, unoptimised, whole_from
from keelsim.components.contract import Component, Discrete, HostBlock, Input, Output
from keelsim.components.propulsion.shaft import Shaft
from keelsim.fmus.exporting import archive, binaries
from keelsim.fmus.exporting.osp import osp
from keelsim.fmus.exporting.part import cut
from keelsim.fmus.exporting.ssp import ssp
from keelsim.fmus.exporting.structure import divide
from keelsim.fmus.exporting.unit import Unit
from keelsim.solvers.graph.system import System
from support import CASES, command, run, scenario

import keelsim
from validation.evidence import (
    CLOSED_FORM,
    PEER,
    record,
    reference,
    validates,
)

pytestmark = pytest.mark.compiled

HULL, MOTOR, GENSETS = (CASES / f"{k}.yaml" for k in ("hull-push", "motor-start", "gensets"))
ODD = 'a"b<c>*/'


def variables(path):
    return {v.name: v for v in fmpy.read_model_description(str(path)).modelVariables}


def sources_only(source, path, **options):
    keelsim.export_fmu(source, path, platforms="none", **options)
    return path


@validates("FMU export, steps, override", CLOSED_FORM, "A mass with linear damping, in FMPy")
def test_the_command_exports_a_hull_that_gives_the_cases_figures(tmp_path):
    done = command(
        "fmu", "export", HULL, "-o", "a hull.fmu", "--platform=here", "--json", cwd=tmp_path
    )
    assert json.loads(done.stdout)["fmus"]["a hull"]["states"] == 6
    path = str(tmp_path / "a hull.fmu")
    for kind in KINDS:
        surge = simulate(path, kind, 200, 100)["surge"]
        assert surge == reference(
            "Speed under a scenario's force", [0, 0.8823, 0.2824], "m/s", abs=1e-4
        )
    held = simulate(path, "CoSimulation", 2000, 1000, start_values={"force_x": 77071.05})
    assert held["surge"][-1] == reference("Speed under the host's force", 1, "m/s", rel=1e-4)
    force = variables(path)["force_x"]
    assert (force.causality, force.unit, float(force.start)) == ("input", "N", 1e5)
    assert "follows the scenario" in force.description
    assert (
        "<td>north</td><td>m</td>"
        in zipfile.ZipFile(path).read("documentation/index.html").decode()
    )


def test_an_input_from_a_file_goes_with_its_component(tmp_path):
    path = exported(CASES / "series.yaml", tmp_path / "shaft.fmu", fmi=3)
    for kind in KINDS:
        assert simulate(path, kind, 30, 30)["speed"][-1] == pytest.approx(51.25, rel=1e-5)


def test_a_parameter_set_by_the_host_equals_one_set_in_the_scenario(tmp_path):
    path = exported(MOTOR, tmp_path / "motor.fmu")
    values = {"motor.rotor_resistance": 0.03, "motor.magnetising_reactance": 10.0}
    expected = run("motor-start.yaml", {f"components.{k}": f"{x} ohm" for k, x in values.items()})
    rows = simulate(path, "CoSimulation", 3, 0.5, start_values=values)
    assert rows["shaft.speed"] == pytest.approx(np.array(expected["shaft.speed"])[::500], rel=1e-4)


def test_a_parameter_that_python_works_on_is_fixed_and_says_so(tmp_path):
    given = variables(sources_only(HULL, tmp_path / "given.fmu"))
    assert given["mass_matrix[1,1]"].causality == "parameter"
    hull = "{type: hull, length: 70 m, breadth: 16 m, draught: 5 m}"
    text = f"duration: 1 s\ncomponents: {{hull: {hull}}}"
    length = variables(sources_only(scenario(text), tmp_path / "estimated.fmu"))["length"]
    assert length.variability == "constant"
    assert "fixed at export" in length.description


def test_cut_wires_become_inputs_and_names_have_a_prefix_only_in_a_group(tmp_path):
    alone = variables(sources_only(MOTOR, tmp_path / "a.fmu", components="shaft"))
    assert (alone["speed"].causality, alone["drive_torque"].causality) == ("output", "input")
    group = variables(sources_only(MOTOR, tmp_path / "b.fmu", without=["sup*"]))
    assert group["motor.terminals.voltage_d"].causality == "input"
    assert group["shaft.speed"].causality == "output"
    assert "shaft.drive_torque" not in group


def test_a_genset_is_named_as_in_the_ship_and_starts_in_balance(tmp_path):
    path = exported(GENSETS, tmp_path / "dg1.fmu", components=["dg1"])
    assert not [name for name in variables(path) if name.startswith("dg2")]
    rows = simulate(path, "CoSimulation", 60, 10)
    assert rows["dg1.power"] == pytest.approx(0.75 * 2304e3, rel=1e-4)


def test_a_host_block_stays_out_and_its_outputs_become_inputs():
    class Driver(HostBlock, listed=False):
        torque = Discrete("N m", initial=5)

    system = System({"driver": Driver(period=1), "shaft": Shaft(inertia=1)})
    system.connect("driver.torque", "shaft.drive_torque")
    whole = whole_from(system)
    unit = Unit(cut(whole, whole.traced), "shaft")
    assert unit.notices == ["driver cannot be compiled, so the host must give drive_torque"]
    assert {v.name: v.start for v in unit.listing.inputs.values()}["drive_torque"] == 5


@pytest.mark.parametrize("version", VERSIONS)
def test_odd_names_stay_text_and_never_reach_the_c(version, tmp_path):
    def shafts(name):
        return scenario(f"""
            title: '</title><script>{name}'
            duration: 1 s
            components:
              '{name}': {{type: shaft, inertia: 2 kg m^2}}
              b: {{type: shaft, inertia: 1 kg m^2}}
            inputs: {{'{name}.drive_torque': 6 Nm}}
        """)

    odd = exported(shafts(ODD), tmp_path / "9 ø;%s.fmu", fmi=version)
    assert validate_fmu(odd) == []
    assert simulate(odd, "CoSimulation", 1, 1)[f"{ODD}.speed"][-1] == pytest.approx(3)
    plain = zipfile.ZipFile(sources_only(shafts("a"), tmp_path / "model_9_s.fmu", fmi=version))
    odd = zipfile.ZipFile(odd)
    code = [name for name in odd.namelist() if name.endswith((".c", ".h"))]
    assert len(code) > 10
    assert [odd.read(name) for name in code] == [plain.read(name) for name in code]
    page = odd.read("documentation/index.html").decode()
    assert "a&quot;b&lt;c&gt;*/" in page
    assert "<script>" not in page


@pytest.mark.parametrize("suffix", [".ssp", ".xml"])
def test_libcosim_runs_a_system_as_we_do(suffix, tmp_path):
    path = exported(MOTOR, tmp_path / f"a start{suffix}", step=1e-4)
    found = last_values(path, 2)
    assert set(found) == {"supply", "motor", "shaft"}
    expected = run("motor-start.yaml")["shaft.speed"][2000]
    assert found["shaft"]["speed"] == pytest.approx(expected, rel=1e-3)


@validates("FMU export, SSP and OSP, term", PEER, "libcosim's master, against our run")
@pytest.mark.parametrize("suffix", [".ssp", ".xml"])
def test_libcosim_runs_a_power_plant_with_a_genset_apart(suffix, tmp_path):
    changes = {"duration": "20 s", "events": "[{at: 2 s, set: {hotel.demand: 2000 kW}}]"}
    plant = keelsim.load(GENSETS).with_changes(changes)
    found = last_values(exported(plant, tmp_path / f"plant{suffix}", components=["dg2"]), 20)
    result = keelsim.run(plant, solver="interpreted")
    for element, name in (("dg2", "dg2.power"), ("rest", "dg1.power"), ("dg2", "dg2.fuel_used")):
        record(
            "Powers and fuel of a plant in two FMUs, in SI", result[name][-1], found[element][name]
        )
        assert found[element][name] == pytest.approx(result[name][-1], rel=2e-3)


class Log(Component, listed=False):
    distance = Output("km")

    def equations(self, v):
        v.distance = 1.5


class Gauge(Component, listed=False):
    distance = Input("m", summed=True)
    shown = Output("m")

    def equations(self, v):
        v.shown = v.distance


def test_a_wire_from_km_to_m_has_its_factor_and_a_sum_has_an_input_for_each_term(tmp_path):
    system = System({ODD: Log(), "log": Log(), "gauge": Gauge()})
    for name in (ODD, "log"):
        system.connect(f"{name}.distance", "gauge.distance")
    structure = divide(whole_from(system), {name: [name] for name in system.components}, 0.1)
    with unoptimised():
        here = binaries.choose_targets(["here"])
        fmus = {f"{u.name}.fmu": archive.fmu(u, 2, here) for u in structure.units.values()}
    package = ssp(structure, fmus)
    tree = ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(package)).read("SystemStructure.ssd"))
    assert [e.get("factor") for e in tree.findall(".//{*}LinearTransformation")] == ["1000.0"] * 2
    text, descriptions = osp(structure, ".")
    for name, content in {"a.ssp": package, "a.xml": text, **fmus, **descriptions}.items():
        (tmp_path / name).write_bytes(content)
    assert len(read_ssd(str(tmp_path / "a.ssp"), validate=True).system.connections) == 2
    for name in ("a.ssp", "a.xml"):
        assert last_values(tmp_path / name, 1)["gauge"]["shown"] == pytest.approx(3000)


def test_ports_and_shafts_are_variable_groups_in_osp(tmp_path):
    system = ElementTree.parse(sources_only(MOTOR, tmp_path / "a.xml"))
    assert len(system.findall(".//{*}VariableGroupConnection")) == 2
    assert not system.findall(".//{*}VariableConnection")
    motor = ElementTree.parse(tmp_path / "a-fmus" / "motor_OspModelDescription.xml")
    assert motor.find(".//{*}AngularMechanicalPort/{*}Torque/{*}Variable").get("ref") == "torque"
    assert len(motor.findall(".//{*}Generic/{*}Variable")) == 5


def test_the_same_export_gives_the_same_bytes(tmp_path):
    first = Path(exported(HULL, tmp_path / "hull.fmu")).read_bytes()
    assert Path(exported(HULL, tmp_path / "hull.fmu")).read_bytes() == first


@pytest.mark.parametrize(
    ("name", "options", "said"),
    [
        ("a.zip", {}, "end the name in .fmu"),
        ("a.fmu", {"fmi": 1}, "use 2 or 3"),
        ("a.xml", {"fmi": 3}, "OSP does not run FMI 3"),
        ("a.fmu", {"step": 0.1}, "the host chooses the step"),
        ("a.ssp", {"step": 0}, "a nanosecond or more"),
        ("a.fmu", {"components": ["shat"]}, "shaft"),
        ("a.fmu", {"without": ["*"]}, "nothing to export"),
        ("a.fmu", {"platforms": ["windos"]}, "windows"),
    ],
)
def test_bad_options_are_refused_and_nothing_is_lost(name, options, said, tmp_path):
    (tmp_path / name).write_text("old")
    with pytest.raises(keelsim.InputError, match=said):
        keelsim.export_fmu(MOTOR, tmp_path / name, **options)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_failing_compiler_is_named(tmp_path):
    arguments = "fmu", "export", HULL, "-o", "a.fmu", "--platform=here"
    done = command(*arguments, cwd=tmp_path, CC=shutil.which("false"), PATH="")
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert "cannot be built" in done.stderr
