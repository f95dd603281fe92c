"""What users rely on, as found through the commands alone, and the record of it in held.json.

`python tests/public/held.py` adds any new names to the record, and writes the figures afresh.
Do that only with a line in CHANGELOG.md that says why each changed figure is more right.
"""

import json
import re
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))

from support import command

import keelsim

RECORD = Path(__file__).with_name("held.json")
SCENARIOS = [
    "supply-dp", "drillship-dp", "drillship-bus-failure", "tanker-voyage", "tanker-crash-stop",
    "ferry-day", "trawler-trip", "inland-route", "yangtze-voyage", "service-vessel-dp",
    "ocean-passage",
]  # fmt: skip
TEMPLATES = ["dp", "dc", "cargo", "bulk-carrier", "hybrid", "inland"]
STUDIES = [
    "drillship-allocation", "trawler-variants", "tanker-arrangements", "yangtze-pitch",
    "inland-propeller",
]  # fmt: skip
QUICK = [
    *(f"run {name}" for name in SCENARIOS),
    *(f"new {name}" for name in TEMPLATES),
    "check supply-dp", "study allocation", "capability dnv-example",
]  # fmt: skip
LONG = [f"study {name}" for name in (*STUDIES, "ferry-day")]
_KEY_FIGURES = re.compile(
    r"(fuel_kg|co2_kg|distance_m|simulated_s|max_position_error_m|cost|crash_stop\.\w+|dnv_l1\.\d"
    r"|voyage\.(eeoi|cost)|variants\.[^.]+\.fuel_kg|mean_saving\.\w+|(unfitted_)?mean_error(\.[^.]+)?"
    r"|cases\.[^.]+\.saving|chosen\.(cost|pitch_ratio|diameter_m)|results\.\d+\.\w*power\w*)"
)


def _printed(*arguments, cwd):
    done = command(*arguments, cwd=cwd)
    assert done.returncode == 0, done.stderr
    return done.stdout


def _flat(data, key=""):
    if not isinstance(data, dict | list):
        yield key, data
        return
    for name, item in data.items() if isinstance(data, dict) else enumerate(data):
        yield from _flat(item, f"{key}.{name}" if key else str(name))


def observed(case, folder):
    """The keys of `--json` two levels deep, the signals and parts, and the key figures."""
    verb, name = case.split()
    if verb == "new":
        _printed("new", name, "mine.yaml", cwd=folder)
        verb, name = "run", "mine.yaml"
    output = ["-o", "out.h5"] if verb == "run" else []
    found = json.loads(_printed(verb, name, "--json", *output, cwd=folder))
    names = set(found) | {f"voyage.{key}" for key in found.get("voyage", {})}
    if verb == "run":
        names |= {f"signal {signal}" for signal in keelsim.read(Path(folder, "out.h5"))}
    figures = {k: x for k, x in _flat(found) if _KEY_FIGURES.fullmatch(k) and x is not None}
    return {"names": sorted(names), "figures": {k: float(f"{x:.6g}") for k, x in figures.items()}}


def options(folder, *path):
    """Each command with each of its options, from `--help`."""
    text = _printed(*path, "--help", cwd=folder)
    found = {" ".join([*path, option]) for option in re.findall(r"(?<![\w-])--?[a-z][a-z-]*", text)}
    for name in re.findall(r"(?m)^  ([a-z]+) ", text.partition("Commands:")[2]):
        found |= options(folder, *path, name)
    return found


def scenario_keys(folder):
    """The dotted keys of a scenario, from `keelsim schema`, with * for a name of the user's."""
    schema = json.loads(_printed("schema", cwd=folder))

    def walk(node, key):
        if "$ref" in node:
            yield from walk(schema["definitions"][node["$ref"].rpartition("/")[2]], key)
        for part in (*node.get("allOf", ()), *node.get("anyOf", ())):
            kind = part.get("if", {}).get("properties", {}).get("type", {}).get("const")
            yield from walk(part["then"], f"{key}({kind})") if kind else walk(part, key)
        for name, part in node.get("properties", {}).items():
            yield f"{key}.{name}".lstrip(".")
            yield from walk(part, f"{key}.{name}".lstrip("."))
        for part in (node.get("additionalProperties"), node.get("items")):
            if isinstance(part, dict):
                yield from walk(part, f"{key}.*")

    return set(walk(schema, ""))


def main():
    record = json.loads(RECORD.read_text("utf-8")) if RECORD.exists() else {}

    def keep(case, names, **more):
        known = record.get(case, {}).get("names", "").split("|")
        record[case] = {"names": "|".join(sorted({*known, *names} - {""})), **more}

    with tempfile.TemporaryDirectory() as folder:
        keep("options", options(folder))
        keep("scenario keys", scenario_keys(folder))
    for case in sys.argv[1:] or QUICK + LONG:
        with tempfile.TemporaryDirectory() as folder:
            keep(case, **observed(case, folder))
        RECORD.write_text(json.dumps(record, indent=1, ensure_ascii=False) + "\n", "utf-8")


if __name__ == "__main__":
    main()
