"""Scenario, vessel and study files: as YAML text, and as data that has a scenario's shape."""

import copy
import json
import re
from functools import cache
from pathlib import Path

from keelsim.components.contract import Component
from keelsim.components.contract.declarations import Parameter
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
from keelsim.scenarios.reading.document import Document, Place
from keelsim.scenarios.reading.fields import validate

from fuzz.mutation import joined, mutate_file, mutate_text, other_number, parts
from fuzz.oracle import check_finite
from keelsim import InputError
from keelsim.analyses.studies import KINDS as STUDIES

NAMES_FILES = True
ROOT = Path(__file__).parents[2]
_YAML = (
    "&a ", "*a", "<<: ", "<<: *a", "? ", ": ", "- ", "|\n", ">-\n", "---\n", "...\n",
    "%YAML 1.1\n---\n", "%YAML 2.0\n---\n", "%TAG ! a\n---\n", "!!float ", "!!int ", "!!bool ",
    "!!null ", "!!binary ", "!!set ", "!a ", "!<%ff> ", "~", "null", "true", "[]", "{}", "[[]]",
    '""', '"\\ud800"', '"\\0"', '"\\U7fffffff"', '"\\x"', "2024-01-31", "0o7", "1:30", "\n  ",
    "```", "->", ".*.", "file", "ship",
)  # fmt: skip
_ODD = (
    None, True, False, 0, 1, -1, 2, 7, 1000, 10**6, 10**30, 0.5, 1e300, "", " ", "a", "*", "a.b",
    "->", "a\0b", "a" * 300, [], {}, [[]], [None], [{}], [0], {"": 0}, {"a": {}},
    {"file": "load.csv"}, {"file": "load.csv", "column": "load"}, {"file": "."},
    {"0 s": 0, "1 s": 1}, "9999-12-31 24:00",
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
_LOAD = "time [s],load [%],torque [kNm]\n0,50,1\n1e6,100,2\n"


@cache
def _texts():
    """The bundled files, the tests' cases, and the manual's examples."""
    paths = [*ROOT.glob("scenarios/*/*.yaml"), *ROOT.glob("tests/*/*.yaml")]
    pages = (path.read_text("utf-8") for path in sorted(ROOT.glob("docs/*.md")))
    blocks = [b for page in pages for b in re.findall(r"```yaml\n(.*?)```", page, re.DOTALL)]
    blocks = [b for b in blocks if "ship: fitted/" not in b]  # Its tutorial makes that vessel.
    return [path.read_text("utf-8") for path in sorted(paths)] + blocks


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
    """The values that each key has somewhere, and the keys that stand together in a section."""
    values, sections = {}, []
    for data in _examples():
        for parent, key in _places(data):
            if isinstance(key, str):
                values.setdefault(key, []).append(parent[key])
    for parent, key in _places(json_schema()):
        if key == "properties":
            sections.append(list(parent[key]))
            for name, rule in parent[key].items():
                unit = re.search(r"such as (.*)", rule.get("description", ""))
                usual = [f"{x} {unit[1]}" for x in (1, 30)] if unit else [1, 0.5, True]
                values.setdefault(name, []).extend(rule.get("enum") or usual)
    return values, sections


def _places(data):
    for key in list(data) if isinstance(data, dict) else range(len(data)):
        yield data, key
        if isinstance(data[key], dict | list):
            yield from _places(data[key])


def seeds():
    texts = [joined("yaml", text) for text in _texts() if len(text) < 1500]
    changes = [joined("set", change) for change in _CHANGES]
    return texts + changes + [joined("data", json.dumps(data)) for data in _examples()]


def mutate(case, random):
    kind, content = parts(case)
    if kind == "data" and (data := _as_data(content)):
        _mutate_data(data, random)
        return joined(kind, json.dumps(data))
    return joined(kind, mutate_file(content, random, _STEPS if kind == "set" else _YAML))


def _mutate_data(data, random):
    (values, sections), places = _vocabulary(), list(_places(data))
    parent, key = random.choice(places)
    old, (other_parent, other_key) = parent[key], random.choice(places)
    names = [name for _, name in places if isinstance(name, str)]
    changes = {"number": 8, "alike": 3, "add": 6, "odd": 3, "text": 1, "remove": 2, "copy": 2}
    match random.choices(list(changes), changes.values())[0]:
        case "number":
            numbers = [(p, k) for p, k in places if re.match(r"-?\d", str(p[k]))]
            parent, key = random.choice(numbers or places)
            new = other_number(str(parent[key]), random)
            parent[key] = int(new) if re.fullmatch(r"-?[0-9]{1,400}", new) else new
        case "alike":
            parent[key] = copy.deepcopy(random.choice(values.get(key, names)))
        case "add" if isinstance(parent, dict):
            fitting = [keys for keys in sections if parent.keys() <= set(keys)]
            key = random.choice(random.choice(fitting or [names]))
            parent[key] = copy.deepcopy(random.choice(values.get(key, _ODD)))
        case "odd":
            parent[key] = copy.deepcopy(random.choice((*_ODD, other_parent[other_key])))
        case "text" if isinstance(old, str):
            parent[key] = mutate_text(old, random, names)
        case "remove":
            del parent[key]
        case _ if isinstance(parent, list):
            parent.append(copy.deepcopy(old))
        case _:
            name = random.choice((mutate_text(key, random, names), random.choice(names)))
            parent[name] = parent.pop(key) if random.random() < 0.5 else copy.deepcopy(old)


def _as_data(content):
    try:
        data = json.loads(content.decode("ascii"), parse_constant=str)
        json.dumps(data, ensure_ascii=False).encode()
    except (ValueError, RecursionError):
        return None
    return data if isinstance(data, dict) else None


def read(case, folder):
    """Data is JSON, which is YAML too; but it skips the YAML parser, which is slow."""
    kind, content = parts(case)
    path = folder / "case.yaml"
    if not (folder / "load.csv").exists():
        (folder / "load.csv").write_text(_LOAD)
    if kind == "set":
        document = Document(_changed(), {(): Place(str(path), folder)})
        changes = content.decode(errors="surrogateescape").splitlines()
        document = apply_changes(Scenario("case", document), changes)._document
        document.dump().encode()
    elif kind == "data" and (data := _as_data(content)):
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
    elif keys.keys() & {"hull", "buses"} and kind not in ("data", "set"):
        _wire(Document({"duration": "1 s", "ship": path.name}, {(): Place("user", folder)}))
    else:
        _wire(document)


def _wire(document):
    scenario = Scenario("case", document)
    try:
        with locating(scenario):
            check_finite(checked_file(scenario, {}))
        system = set_up(scenario)[0].system
    except InputError as error:
        raise all_mistakes(scenario, error) from None
    check_finite([system.constants, system.initial])
    check_finite([part.values for part in system.components.values()])
