"""Changes to keys and values that keep their shape, with the words of examples and schemas."""

import copy
import json
import re

from keelsim.scenarios.operations.json_schema import _Writer

from fuzz.mutation import mutate_text, other_number

_ODD = (
    None, True, False, 0, 1, -1, 2, 7, 1000, 10**6, 10**30, 0.5, 1e300, "", " ", "a", "*", "a.b",
    "->", "a\0b", "a" * 300, [], {}, [[]], [None], [{}], [0], {"": 0}, {"a": {}},
    {"file": "load.csv"}, {"file": "load.csv", "column": "load"}, {"file": "."},
    {"0 s": 0, "1 s": 1}, "9999-12-31 24:00",
)  # fmt: skip


def vocabulary(examples, schemas=()):
    """The values that each key has somewhere, and the keys that stand together in a section."""
    values, sections = {}, []
    for parent, key in _places(list(examples)):
        if isinstance(key, str):
            values.setdefault(key, []).append(parent[key])
    for parent, key in _places(list(schemas)):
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


def mutate_data(data, random, known):
    """One change, in place. `known` is a `vocabulary`."""
    (values, sections), places = known, list(_places(data))
    if not places:
        return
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


def as_data(content):
    try:
        data = json.loads(content.decode("ascii"), parse_constant=str)
        json.dumps(data, ensure_ascii=False).encode()
    except (ValueError, RecursionError):
        return None
    return data if isinstance(data, dict) else None


def keys_of(section):
    """The schema of a section, for a `vocabulary`."""
    (writer := _Writer()).section(section)
    return writer.definitions
