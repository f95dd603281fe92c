"""FMUs and their systems, against what FMI and SSP say."""

import ctypes
import re
import shutil
import subprocess
import zipfile
from math import exp, sqrt
from pathlib import Path

import fmpy
import numpy as np
import pytest
import supplier_fmus
from fmu_guests import exported
from scipy.linalg import expm
from support import CASES, command, scenario
from test_fmu_ship import GENSET, PLANT

import keelsim

pytestmark = pytest.mark.compiled
INPUTS = Path(__file__).with_name("fmi")
HERTZ = '<Unit name="Hz"><BaseUnit s="-1" rad="1" factor="6.283185307179586"/></Unit>'


def pack(path, description, members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in {"modelDescription.xml": description, **members}.items():
            archive.writestr(name, content)


def changed(text, *pairs):
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new, 1)
    return text


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The inputs, with their FMUs built."""
    folder = Path(shutil.copytree(INPUTS, tmp_path_factory.mktemp("standards") / "fmi"))
    subprocess.run(
        ["cc", "-shared", "-fPIC", "-w", "echo.c", "-o", "echo.so"], cwd=folder, check=True
    )
    members = {
        f"binaries/{fmpy.platform_tuple}/echo.so": (folder / "echo.so").read_bytes(),
        "extra/p.ssv": (folder / "p.ssv").read_text(),
    }
    in_hertz = [(f'name="{k}" ', f'name="{k}" unit="Hz" ') for k in "uby"]
    for name, changes in {
        "echo": [],
        "alias": [('start="0"></Float64>', 'start="0"><Alias name="u_display"/></Float64>')],
        "hz": [("</UnitDefinitions>", f"{HERTZ}</UnitDefinitions>"), *in_hertz],
        "constant": [
            (
                '"calculatedParameter" variability="fixed"',
                '"local" variability="constant" start="7"',
            )
        ],
    }.items():
        pack(folder / f"{name}.fmu", changed((folder / "echo.xml").read_text(), *changes), members)
    loop = folder / "model-exchange-loop"
    for name, rate in ("armature", "-400*v[0]-100*v[1]+24000"), ("rotor", "-0.5*v[0]+50*v[1]-500"):
        source = f"#define RATE ({rate})\n" + (loop / "m.c").read_text()
        description = (loop / "rotor.xml").read_text().replace("rotor", name)
        pack(loop / f"{name}.fmu", description, {"sources/m.c": source})
    for model in ("gain", "lag", "ball", "mixed", "witness"):
        supplier_fmus.build(folder, model, 3 if model == "mixed" else 2)
    return folder


def run(source, folder=None, **changes):
    loaded = scenario(source, folder) if folder else keelsim.load(source)
    return keelsim.run(loaded.with_changes(changes), solver="interpreted")


def ends(result, *names):
    return [result[name][-1] for name in names]


def component(name, source="echo.fmu", inner="", **attributes):
    more = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f'<Component name="{name}" source="{source}"{more}>{inner}</Component>'


def binding(mapping="", **values):
    """A name's `__` stands for a dot."""
    listed = "".join(
        f'<Parameter name="{k.replace("__", ".")}">{v}</Parameter>' for k, v in values.items()
    )
    mapping = (
        mapping
        and f"<ParameterMapping><ParameterMapping>{mapping}</ParameterMapping></ParameterMapping>"
    )
    return (
        "<ParameterBindings><ParameterBinding><ParameterValues><ParameterSet>"
        f"<Parameters>{listed}</Parameters></ParameterSet></ParameterValues>{mapping}"
        "</ParameterBinding></ParameterBindings>"
    )


def wire(start, end, inner="", **attributes):
    for side, dotted in ("start", start), ("end", end):
        owner, _, attributes[f"{side}Connector"] = dotted.rpartition(".")
        attributes |= {f"{side}Element": owner} if owner else {}
    more = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<Connection{more}>{inner}</Connection>"


def system(name, elements, wires=(), inner=""):
    return (
        f'<System name="{name}">{inner}<Elements>{"".join(elements)}</Elements>'
        f"<Connections>{''.join(wires)}</Connections></System>"
    )


def connectors(**kinds):
    listed = "".join(f'<Connector name="{name}" kind="{kind}"/>' for name, kind in kinds.items())
    return f"<Connectors>{listed}</Connectors>"


def ssd(folder, *parts, stop=0.2):
    (path := folder / "own.ssd").write_text(
        f'<SystemStructureDescription name="own">{system("top", *parts)}'
        f'<DefaultExperiment stopTime="{stop}"/></SystemStructureDescription>'
    )
    return path


def mapping(kind, **entries):
    listed = "".join(
        f'<MapEntry source="{k.lstrip("_")}" target="{v}"/>' for k, v in entries.items()
    )
    return f"<{kind}MappingTransformation>{listed}</{kind}MappingTransformation>"


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("aliaswire.ssd", {"z.y": 5}),
        ("unmapped.ssd", {"a.y": 5}),
        ("intmap.ssd", {"a.mode_out": 20, "a.flag_out": 0, "a.fuel_out": 2}),
        ("arrayunit.ssd", {"a.p_out[1]": 1000, "a.p_out[2]": 2000}),
        ("arraylinear.ssd", {"a.p_out[1]": 10, "a.p_out[2]": 20}),
        ("valuechild.ssd", {"a.fuel_out": 2}),
        ("structural.ssd", {"a.n_out": 5}),
        ("calcpar.ssd", {"z.y": 7}),
        ("arraywire.ssd", {"z.ua_out[1]": 1, "z.ua_out[2]": 2}),
        ("indices.ssd", {"z.y": 2}),
        ("sourcebase.ssd", {"a.y": 42}),
        ("hertz.yaml", {"a.y": 60}),
    ],
)
def test_each_file_gives_what_its_standard_says(folder, file, expected):
    result = run(folder / file)
    for name, value in expected.items():
        assert result[name] == pytest.approx(value)
    unused = ["unmapped.ssd: not used: Parameter 'b' (line 1)"] * (file == "unmapped.ssd")
    assert (result.summary["notices"], result.summary["unused"]) == (unused, [])


def test_fmis_hertz_takes_a_frequency_or_a_speed_of_rotation(folder):
    text = """
    duration: 0.2 s
    record: {interval: 0.1 s}
    ship:
      buses: {main: {voltage: 690 V, frequency: 50 Hz}}
      gensets: {dg1: {bus: main, engine_power: 1000 kW}}
    components:
      shaft: {type: shaft, inertia: 1 kg m^2}
      a: {type: fmu, path: hz.fmu}
      b: {type: fmu, path: hz.fmu}
    initial: {shaft.speed: 600 rpm}
    start: cold
    connect: [main.frequency -> a.u, shaft.speed -> b.u]
    """
    result = run(text, folder)
    assert ends(result, "a.y", "b.y") == pytest.approx([result["main.frequency"][-1], 10])
    assert result["a.y"].unit == "Hz"


def probe(folder, *changes, headers=None):
    place = folder / "temperature-difference"
    source = (place / "probe.c").read_text()
    members = {"sources/probe.c": source.replace("<stdlib.h>", '"shared.h"') if headers else source}
    pack(
        place / "probe.fmu",
        changed((place / "probe.xml").read_text(), *changes),
        members | (headers or {}),
    )
    return place / "probe.yaml"


ON_ITS_TYPE = [
    ('unit="K" relativeQuantity="true"', 'declaredType="Rise"'),
    (
        "<DefaultExperiment",
        '<TypeDefinitions><SimpleType name="Rise"><Real unit="K" relativeQuantity="true"/>'
        "</SimpleType></TypeDefinitions><DefaultExperiment",
    ),
]


@pytest.mark.parametrize("changes", [[], ON_ITS_TYPE], ids=["variable", "type"])
def test_a_difference_of_temperatures_has_no_offset(folder, changes):
    path = probe(folder, *changes)
    assert ends(run(path, inputs={"a.rise_in": "3 K"}), "a.rise_out", "a.seen") == [5, 3]
    warm = binding(rise='<Real value="5" unit="degC"/>')
    result = run(ssd(folder, [component("a", "temperature-difference/probe.fmu", warm)], stop=1))
    assert result["a.rise_out"].to("degC")[-1] == 5


def test_a_header_is_found_in_a_folder_and_a_missing_one_is_the_makers_fault(folder):
    path = probe(folder, headers={"sources/include/shared.h": "#include <stdlib.h>\n"})
    assert run(path)["a.y"][-1] == 10
    with pytest.raises(keelsim.InputError, match=r"(?s)shared.h.*ask its maker") as refusal:
        run(probe(folder, headers={"sources/other.h": ""}))
    assert "install" not in str(refusal.value)


def motor_speed(times):
    rates = np.array([[-400, -100, 24000], [50, -0.5, -500], [0, 0, 0]])
    return np.array([expm(rates * time)[1, 2] for time in times])


@pytest.mark.parametrize("changes", [{}, {"duration": "0.1 s", "components.rotor.isolate": True}])
def test_model_exchange_fmus_are_solved_as_one_system(folder, changes):
    result = run(folder / "model-exchange-loop" / "motor.ssd", **changes)
    assert result["rotor.y"][[1, 2, 5]] == pytest.approx([17.13, 39.01, 89.86], abs=0.005)
    assert result["rotor.y"] == pytest.approx(motor_speed(result.time), rel=1e-6)
    assert result.summary["coupling_error"] == 0
    assert result.summary["fmus"]["rotor"]["coupling"] == "solved together"


def test_the_estimate_for_a_given_step_does_not_thin_out_over_a_long_run(folder):
    given = {"components.*.step": "10 ms", "master": "jacobi"}
    result = run(folder / "model-exchange-loop" / "motor.ssd", **given)
    error = np.abs(result["rotor.y"] - motor_speed(result.time)).max() / result["rotor.y"].max()
    assert error / 2 < result.summary["coupling_error"] < 2 * error
    assert any("try a shorter step" in notice for notice in result.summary["notices"])


def test_model_exchange_solves_an_algebraic_loop_and_shares_its_events(folder):
    """The loop, y = 1 - 2 y + h, would diverge if its values were only passed round."""
    text = """
    duration: 0.8 s
    record: {interval: 0.1 s}
    components:
      path: {type: fmu, path: lag.fmu, kind: model-exchange, parameters: {T: 1e6, k: 1e6}}
      loop: {type: fmu, path: gain.fmu, kind: model-exchange}
      ball: {type: fmu, path: ball.fmu, kind: model-exchange, start_time: 0.07 s}
      count: {type: fmu, path: mixed.fmu, kind: model-exchange}
    connect:
      - {from: [loop.y, loop.y, ball.h], to: loop.u, factor: -1, offset: 1}
      - ball.v -> path.u
      - ball.ticks -> count.count
    """
    result = run(text, folder)
    flown = 0.8 - sqrt(2 / 9.81)
    height = 0.7 * sqrt(2 * 9.81) * flown - 9.81 * flown**2 / 2
    assert ends(result, "ball.h", "path.y") == pytest.approx([height, height - 1], abs=1e-6)
    assert result["loop.y"] == pytest.approx((1 - result["ball.h"]) / 3, abs=1e-9)
    assert list(result["count.twice"]) == list(2 * ((result.time + 0.07) // 0.13))
    assert result.summary["coupling_error"] == 0


@pytest.mark.parametrize("master", ["gauss-seidel", "jacobi"])
def test_a_chosen_step_meets_its_target_and_its_error_is_not_understated(folder, master):
    """Two lags in a lightly damped loop, which a step of 10 ms makes unstable under Jacobi."""
    first = binding(T='<Real value="0.2"/>', k='<Real value="-10"/>')
    second = binding(T='<Real value="0.2"/>', k='<Real value="10"/>')
    path = ssd(
        folder,
        [component("a", "lag.fmu", first), component("b", "lag.fmu", second)],
        [wire("a.y", "b.u"), wire("b.y", "a.u", '<LinearTransformation offset="-1"/>')],
        stop=0.3,
    )
    result = keelsim.run(keelsim.load(path).with_changes({"master": master}))
    rates = np.array([[-5, -50, 50], [50, -5, 0], [0, 0, 0]])
    exact = np.array([expm(rates * time)[:2, 2] for time in result.time]).T
    error = max(
        np.abs(result[name] - wanted).max() / np.abs(wanted).max()
        for name, wanted in zip(("a.y", "b.y"), exact, strict=True)
    )
    assert error < result.summary["coupling_error"] < min(2 * error, 1e-3)
    assert result.summary["fmus"]["a"]["coupling"] == "measured"


def test_the_step_is_chosen_for_an_fmu_beside_our_own_components(folder):
    text = """
    duration: 2 s
    components:
      it: {type: fmu, path: gain.fmu, kind: model-exchange, parameters: {k: -500, bias: 5000}}
      shaft: {type: shaft, inertia: 1000 kg m^2}
    connect: [it.y -> shaft.drive_torque, shaft.speed -> it.u]
    """
    result = run(text, folder)
    error = abs(result["shaft.speed"][-1] / (10 * (1 - exp(-1))) - 1)
    assert error < result.summary["coupling_error"] < 1e-3


def test_a_target_that_is_missed_is_said_and_a_failure_is_not_tried_for_ever(folder, monkeypatch):
    monkeypatch.setattr("keelsim.solvers.stepping.coupling.step_control.MOST_STEPS", 400)
    parts = (
        [component("a", "witness.fmu"), component("b", "witness.fmu")],
        [wire("b.sum", "a.flow")],
    )
    missed = run(ssd(folder, *parts, stop=1))
    assert missed["a.sum"][-1] / 0.5 - 1 < missed.summary["coupling_error"]
    assert re.match(r"a.sum may be 0.\d+% off", missed.summary["notices"][-1])
    monkeypatch.undo()
    with pytest.raises(keelsim.RunError, match="oil pressure") as failure:
        run(ssd(folder, *parts, stop=2), **{"components.a.parameters.mischief": 3})
    assert failure.value.result.summary["fmus"]["a"]["step_s"] == 0.001


def test_wires_map_whole_numbers_switches_and_choices(folder):
    values = binding(mode='<Integer value="3"/>', fuel='<Enumeration value="LNG"/>')
    inner = system(
        "inner",
        [component("z", "mixed.fmu")],
        [wire("n", "z.count", mapping("Integer", _30=21, _3=1))],
        connectors(n="input"),
    )
    wires = [
        wire("a.mode_out", "inner.n", mapping("Integer", _3=30)),
        wire("a.flag_out", "b.on", mapping("Boolean", false="true")),
        wire("a.fuel_out", "b.mode", mapping("Enumeration", LNG="dp", MGO="transit")),
    ]
    result = run(
        ssd(folder, [component("a", inner=values), component("b", "mixed.fmu"), inner], wires)
    )
    assert ends(result, "inner_z.twice", "b.off", "b.next") == [42, 0, 1]


def test_arrays_pass_through_systems_by_element_and_take_their_size_from_a_constant(folder):
    inner = system(
        "inner",
        [component("z"), component("w")],
        [wire("pair", "z.ua"), wire("sizes", "w.p")],
        connectors(pair="input", sizes="parameter")
        + binding(sizes='<Float64 value="3 4" unit="kW"/>'),
    )
    values = binding(p='<Float64 value="1 2"/>')
    wires = [
        *(wire("a.p_out", "inner.pair", startIndices=k, endIndices=1 - k) for k in (0, 1)),
        wire("unset", "inner.sizes"),
        wire("a.c", "b.size"),
        wire("a.p_out", "b.vector", startIndices=1, endIndices=6),
    ]
    elements = [component("a", "constant.fmu", values), component("b", "mixed.fmu"), inner]
    result = run(ssd(folder, elements, wires, connectors(unset="parameter")))
    assert ends(result, "inner_z.ua_out[1]", "inner_z.ua_out[2]") == [2, 1]
    assert ends(result, "inner_w.p_out[2]", "b.scaled[7]") == [4000, 14]


def test_one_name_binds_all_that_have_it_and_a_connectors_unit_counts_at_either_end(folder):
    in_km = (
        '<Connectors><Connector name="y" kind="output"><Real unit="km"/></Connector></Connectors>'
    )
    in_m = '<Connectors><Connector name="u" kind="input"><Real unit="m"/></Connector></Connectors>'
    elements = [
        system("a.b", [], inner=connectors(**{"c.bias": "parameter"})),
        component("a.b.c", "gain.fmu", in_km),
        component("z", "gain.fmu", in_m),
    ]
    wires = [wire("a.b.c.y", "z.u")]
    result = run(ssd(folder, elements, wires, binding(a__b__c__bias='<Real value="2"/>')))
    assert result["z.y"][-1] == 2000


def test_an_alias_is_wired_and_set_by_either_name(folder):
    text = "{duration: 1 s, components: {a: {type: fmu, path: alias.fmu}}}"
    assert run(text, folder, inputs={"a.u_display": 3})["a.y"][-1] == 3
    assert run(text, folder, **{"components.a.parameters.u_display": 4})["a.y"][-1] == 4
    with pytest.raises(keelsim.InputError, match="is the same variable as 'u'"):
        run(text, folder, **{"components.a.parameters": {"u": 1, "u_display": 2}})


def test_a_fixed_parameter_cannot_follow_a_wire_that_changes(folder):
    path = ssd(folder, [component("a", "witness.fmu"), component("z")], [wire("a.sum", "z.b")])
    with pytest.raises(keelsim.RunError, match="in 'z': a wire has changed one of its parameters"):
        run(path)


def test_fmi_2_locals_are_not_read_until_it_has_started(folder):
    place = folder / "temperature-difference"
    source = changed(
        (place / "probe.c").read_text(),
        (
            "{while(n--)x[n]=v[r[n]%10];",
            "{while(n--)if(r[n]==21&&!v[3])return 3;else x[n]=v[r[n]%10];",
        ),
        ("ExitInitializationMode(){", "ExitInitializationMode(double *v){v[3]=1;"),
    )
    local = (
        '<ScalarVariable name="inner" valueReference="21"><Real/></ScalarVariable></ModelVariables>'
    )
    description = changed((place / "probe.xml").read_text(), ("</ModelVariables>", local))
    pack(folder / "strict.fmu", description, {"sources/probe.c": source})
    result = run(
        ssd(folder, [component("z"), component("a", "strict.fmu")], [wire("a.inner", "z.u")])
    )
    assert list(result["z.y"]) == [10] * len(result.time)


def every_change(text):
    """The file with an unknown attribute, and then an unknown child, on each of its elements."""
    for tag in re.finditer(r"<([\w:]+)[^<>]*?(/?)>", text):
        before, after = text[: tag.start(2)], text[tag.end() :]
        yield f'{before} novel="1"{tag[2]}>{after}'
        yield f"{before}><novel/>{f'</{tag[1]}>' * bool(tag[2])}{after}"


OSP = """<OspSystemStructure><Simulators><Simulator name="a" source="gain.fmu"><InitialValues>
<InitialValue variable="bias"><Real value="2"/></InitialValue></InitialValues></Simulator>
<Simulator name="b" source="gain.fmu"/></Simulators>
<Functions><Sum name="s" inputCount="1"/></Functions><Connections>
<SignalConnection><Variable simulator="a" name="y"/><Signal function="s" name="in[0]"/>
</SignalConnection><SignalConnection><Signal function="s" name="out"/>
<Variable simulator="b" name="u"/></SignalConnection></Connections></OspSystemStructure>"""


@pytest.mark.parametrize("file", ["intmap.ssd", "indices.ssd", "structural.ssd", "osp"])
def test_whatever_is_added_to_a_system_is_refused_or_named(folder, file):
    path, count = folder / "changed.xml", 0
    for text in every_change(OSP if file == "osp" else (folder / file).read_text()):
        path.write_text(text)
        done = command("check", path, cwd=folder)
        assert done.returncode == 2 or "novel" in done.stdout, text
        count += done.returncode == 0
    assert count > 20


def test_unused_values_are_named_with_their_file_and_pictures_are_not(folder):
    (folder / "values.ssv").write_text(
        '<ParameterSet author="me"><Parameters>\n<Parameter name="b"><Real value="1"/></Parameter>'
        '\n<Parameter name="bb"><Real value="2"/></Parameter></Parameters></ParameterSet>'
    )
    inner = (
        '<ElementGeometry x1="0" y1="0" x2="1" y2="1"/>'
        '<ParameterBindings><ParameterBinding source="values.ssv"/></ParameterBindings>'
    )
    result = run(ssd(folder, [component("a", inner=inner, description="an echo")]))
    assert result.summary["notices"] == ["values.ssv: not used: Parameter 'bb' (line 3)"]


@pytest.mark.parametrize(
    ("second", "connection", "words"),
    [
        (component("z"), wire("a.p_out", "z.u"), "a.p_out has 2 values.*give startIndices"),
        (component("z"), wire("a.p_out", "z.u", startIndices=2), "counted from 0"),
        (component("z"), wire("a.y", "z.ua"), "z.ua takes 2 values, but is given one value"),
        (component("z"), wire("a.y", "z.y"), "go the same way"),
        (component("z"), wire("a.n_out", "z.n"), "is no constant"),
        (component("z"), wire("a.y", "z.u", mapping("Integer", _1=2)), "a real number"),
        (component("z", "mixed.fmu"), wire("a.y", "z.label"), "String, which no wire carries"),
        (component("z", inner=binding(p='<Real value="1 2 3"/>')), "", "is given 3 values"),
        (component("z", implementation="ScheduledExecution"), "", "is not offered"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_cause(folder, second, connection, words):
    with pytest.raises(keelsim.InputError, match=f"(?s)own.ssd:1.*{words}"):
        run(ssd(folder, [component("a"), second], [connection]))


@pytest.mark.parametrize("version", [2, 3])
def test_two_exported_fmus_link_into_one_library_under_their_prefixes(tmp_path, version):
    """FMPy's header of FMI 2 ignores the prefix, so one of ours stands in for the standard's."""
    headers = Path(fmpy.__file__).with_name("c-code")
    names = re.findall(r"TYPE\s+(fmi2\w+);", (headers / "fmi2Functions.h").read_text())
    (tmp_path / "fmi2Functions.h").write_text(
        '#define fmi2Version "2.0"\n'
        "#define JOIN(a, b) a##b\n#define FULL(a, b) JOIN(a, b)\n"
        + "".join(f"#define {name} FULL(FMI2_FUNCTION_PREFIX, {name})\n" for name in names)
        + '#include "fmi2FunctionTypes.h"\n'
    )
    shaft = scenario("{duration: 1 s, components: {s: {type: shaft, inertia: 5 kg m^2}}}")
    for name in ("port", "starboard"):
        keelsim.export_fmu(shaft, tmp_path / f"{name}.fmu", fmi=version, platforms=["none"])
        files = Path(fmpy.extract(tmp_path / f"{name}.fmu", tmp_path / name)).glob("sources/*.c")
        (tmp_path / f"{name}.c").write_text("".join(f'#include "{file}"\n' for file in files))
    build = ["cc", "-shared", "-fPIC", "-I.", f"-I{headers}", "port.c", "starboard.c", "-lm"]
    subprocess.run([*build, "-o", "both.so"], cwd=tmp_path, check=True)
    library = ctypes.CDLL(tmp_path / "both.so")
    assert all(hasattr(library, f"{k}_fmi{version}DoStep") for k in ("port", "starboard"))
    described = zipfile.ZipFile(tmp_path / "port.fmu").read("modelDescription.xml")
    assert (b'mightReturnEarlyFromDoStep="true"' in described) == (version == 3)


def test_an_exported_system_has_a_step_at_which_it_is_right(tmp_path):
    """At its record interval, 1 ms, the motor's currents are lost."""
    start = keelsim.load(CASES / "motor-start.yaml").with_changes({"duration": "0.1 s"})
    own = keelsim.run(start, solver="interpreted")
    apart = keelsim.run(exported(start, tmp_path / "start.ssp"))
    speed = np.interp(own.time, apart.time, apart["shaft.speed"])
    assert speed == pytest.approx(own["shaft.speed"], abs=0.01 * own["shaft.speed"].max())


def test_a_gensets_fmu_is_not_left_at_the_long_step_that_it_suggests(tmp_path):
    supplier_fmus.build(tmp_path, "genset", edit=lambda xml: xml.replace('"0.01"', '"0.5"'))
    fmu = {key: value for key, value in GENSET.items() if key != "step"}
    plant = scenario(PLANT, tmp_path).with_changes({"ship.gensets.dg2.fmu": fmu, "duration": "5 s"})
    result = keelsim.run(plant)
    assert result.summary["fmus"]["dg2_fmu"]["step_s"] == pytest.approx(0.02)
    assert result["main.frequency"] == pytest.approx(60, abs=1e-3)
