"""Scenario, vessel, profile and study files, as YAML text and as data; `--set` and `--vary`."""

import json
import re
import shutil
from functools import cache
from pathlib import Path

from keelsim.components.contract import Component
from keelsim.components.contract.declarations import Parameter
from keelsim.scenarios import library
from keelsim.scenarios.analyses.profile.modes import is_profile, read_profile
from keelsim.scenarios.analyses.profile.year import year_planner
from keelsim.scenarios.operations.json_schema import json_schema
from keelsim.scenarios.operations.mistakes import all_mistakes
from keelsim.scenarios.operations.scenario import (
    Scenario,
    apply_changes,
    checked_file,
    locating,
    read_document,
    set_up,
)
from keelsim.scenarios.operations.variations import read_variations
from keelsim.scenarios.reading.document import Document, Place
from keelsim.scenarios.reading.fields import validate

from fuzz.data import as_data, keys_of, mutate_data, vocabulary
from fuzz.mutation import joined, mutate_file, parts
from fuzz.oracle import check_finite
from keelsim import InputError
from keelsim.analyses.studies import KINDS as STUDIES
from keelsim.analyses.studies import _of_its_kind
from keelsim.batch.pools import Hands

NAMES_FILES = True
ROOT = Path(__file__).parents[2]
_YAML = (
    "&a ", "*a", "<<: ", "<<: *a", "? ", ": ", "- ", "|\n", ">-\n", "---\n", "...\n",
    "%YAML 1.1\n---\n", "%YAML 2.0\n---\n", "%TAG ! a\n---\n", "!!float ", "!!int ", "!!bool ",
    "!!null ", "!!binary ", "!!set ", "!a ", "!<%ff> ", "~", "null", "true", "[]", "{}", "[[]]",
    '""', '"\\ud800"', '"\\0"', '"\\U7fffffff"', '"\\x"', "2024-01-31", "0o7", "1:30", "\n  ",
    "```", "->", ".*.", "file", "ship",
)  # fmt: skip
_CHANGES = (
    "components.*.inertia=2 kg m^2", "events.0.set.a.load_torque=null\nconnect.0={from: a.speed}",
    "inputs.a.drive_torque={0 s: 1 Nm}\nrecord.signals=[a.*]",
)  # fmt: skip
_STEPS = (
    ".",
    ".*",
    ".0",
    ".a",
    ".parameters",
    "=",
    "duration",
    "connect",
    "events",
    "ship",
    "null",
)
_VARIED = "seed=1 to 9 step 2\nduration=1 s, 2.5 min", "a.inertia=0.5 kg m^2 to 2e1 kg m^2 step 4"
_BESIDE = {
    "load.csv": "time [s],load [%],torque [kNm],hotel [kW]\n0,50,1,90\n1e6,100,2,200\n",
    "scatter.csv": "Hs [m] \\ Tp [s],5,7,9\n0.5,10,5,1\n1.5,3,20,4\n3,0,2,6\n",
    "passage.yaml": "ship: tanker\nvoyage: {legs: {out: {distance: 90 nmi, speed: 11 kn}}}",
}
_IN_SEAS = """
ship: service-vessel
voyage:
  profile: true
  legs:
    out: {duration: 900 h, speed: 10 kn, scatter: {file: scatter.csv, up_to: 2 m, states: 2}}
    work: {duration: 2000 h, on_station: true, scatter: {file: scatter.csv, above: 1 m, to: 9 deg}}
    home: {distance: 5000 nmi, speed: 11 kn}
"""


@cache
def _texts():
    """The bundled files, the tests' cases, and the manual's examples."""
    paths = [*library.FOLDER.glob("*/*.yaml"), *ROOT.glob("tests/*/*.yaml")]
    pages = (path.read_text("utf-8") for path in sorted(ROOT.glob("docs/*.md")))
    blocks = [b for page in pages for b in re.findall(r"```yaml\n(.*?)```", page, re.DOTALL)]
    blocks = [b for b in blocks if "ship: fitted/" not in b]  # Its tutorial makes that vessel.
    return [path.read_text("utf-8") for path in sorted(paths)] + [*blocks, _IN_SEAS]


@cache
def _examples():
    """With their vessels written out; and each of their components alone."""
    examples = [Document.parse(text, Place("", ROOT)).data for text in _texts()]
    vessel = cache(lambda name: read_document(name, "vessels", ROOT / "tests" / "cases").data)
    examples = [
        data | {"ship": vessel(data["ship"])} if isinstance(data.get("ship"), str) else data
        for data in examples
        if not data.keys() & {"hull", "buses"}
    ]
    examples = [data | {"duration": "10 s"} if "duration" in data else data for data in examples]
    entries = [entry for data in examples for entry in data.get("components", {}).values()]
    entries = {entry["type"]: entry for entry in [*map(guessed_entry, Component.types), *entries]}
    return examples + [{"duration": "1 s", "components": {"it": e}} for e in entries.values()]


def _changed():
    """What `--set` is tried on."""
    return {
        "duration": "1 s",
        "components": {name: {"type": "shaft", "inertia": "1 kg m^2"} for name in "ab"},
        "connect": [{"from": "a.speed", "to": "b.drive_torque"}],
        "inputs": {"a.drive_torque": "1 Nm"},
        "events": [{"at": "1 s", "set": {"a.load_torque": "1 Nm"}}],
        "record": {"signals": ["a.speed"]},
    }


def guessed_entry(name):
    """An entry with 1 for each number that it needs."""
    settings = Component.types[name].settings().items()
    needed = {k: s for k, s in settings if s.default is ... and isinstance(s, Parameter)}
    return {"type": name} | {k: f"1 {s.unit}".removesuffix(" 1") for k, s in needed.items()}


@cache
def _vocabulary():
    return vocabulary(_examples(), [json_schema(), *(keys_of(x.Study) for x in STUDIES.values())])


def seeds():
    texts = [joined("yaml", text) for text in _texts() if len(text) < 1500]
    changes = [joined("set", x) for x in _CHANGES] + [joined("vary", x) for x in _VARIED]
    return texts + changes + [joined("data", json.dumps(data)) for data in _examples()]


def mutate(case, random):
    kind, content = parts(case)
    if kind == "data" and (data := as_data(content)):
        mutate_data(data, random, _vocabulary())
        return joined(kind, json.dumps(data))
    words = {"set": _STEPS, "vary": (" to ", " step ", "=", ", ", *_YAML)}.get(kind, _YAML)
    return joined(kind, mutate_file(content, random, words))


def read(case, folder):
    """Data is JSON, which is YAML too; but it skips the YAML parser, which is slow."""
    kind, content = parts(case)
    path = folder / "case.yaml"
    if not (folder / "load.csv").exists():
        shutil.copytree(ROOT / "tests" / "cases", folder, dirs_exist_ok=True)
        shutil.copy(library.FOLDER / "studies" / "noon-reports.csv", folder)
        for name, text in _BESIDE.items():
            (folder / name).write_text(text, "utf-8")
    if kind == "vary":
        with Document({}, {(): Place("--vary", folder)}).locating():
            read_variations(content.decode(errors="surrogateescape").splitlines())
        return
    if kind == "set":
        document = Document(_changed(), {(): Place(str(path), folder)})
        changes = content.decode(errors="surrogateescape").splitlines()
        document = apply_changes(Scenario("case", document), changes)._document
        document.dump().encode()
    elif kind == "data" and (data := as_data(content)):
        document = Document(data, {(): Place(str(path), folder)})
    else:
        path.write_bytes(content)
        document = read_document(path, "scenarios", folder)
        stored = Document.parse(document.dump(), Place("stored", folder))
        assert repr(stored.data) == repr(document.data), "the stored text reads otherwise"
    keys = document.data if isinstance(document.data, dict) else {}
    if str(keys.get("study")) in STUDIES:
        with document.locating():
            check_finite(validate(STUDIES[keys["study"]].Study, keys))
        _of_its_kind(document, Hands(workers=0))
    elif keys.keys() & {"hull", "buses"} and kind not in ("data", "set"):
        _wire(Document({"duration": "1 s", "ship": path.name}, {(): Place("user", folder)}))
    else:
        _wire(document)


def _wire(document):
    scenario = Scenario("case", document)
    if is_profile(scenario):
        profile, expanded = read_profile(scenario)
        check_finite(profile)
        year_planner(profile, expanded)
        return
    try:
        with locating(scenario):
            check_finite(checked_file(scenario, {}))
        system = set_up(scenario)[0].system
    except InputError as error:
        raise all_mistakes(scenario, error) from None
    check_finite([system.constants, system.initial])
    check_finite([part.values for part in system.components.values()])
