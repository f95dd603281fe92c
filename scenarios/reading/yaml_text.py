"""YAML text as nodes that know their lines, within the limits on size; and plain data as YAML.

PyYAML parses, but gives words the meanings of YAML 1.1, in which `no` is false, `010` is 8 and
`12:30` is 750. Here they mean what YAML 1.2 says: `no` and `12:30` are text, and `010` is 10.
"""

import math
import re
from dataclasses import dataclass
from typing import Any

import yaml  # type: ignore[import-untyped, unused-ignore]

from ...components.contract import InputError
from .size_limits import MOST_LEVELS, MOST_PARTS, MOST_VALUES, PART_SECTIONS, too_many_parts

_KINDS = re.compile(
    r"(?P<null>~|null|Null|NULL|)|(?P<bool>true|True|TRUE|false|False|FALSE)"
    r"|(?P<int>[-+]?[0-9][0-9_]*)"
    r"|(?P<float>[-+]?([0-9][0-9_]*+\.?[0-9_]*|\.[0-9_]+)([eE][-+]?[0-9]+)?)"
)
_ANCHOR = re.compile(r"(?<![^\s\[{,])[&*][\w.+/-]+")
_SPELT_OUT = re.compile(r"-_([0-9a-f]{6})_-")
_ESCAPED_PAIR = re.compile(r"(?<!\\)\\u(d[89ab][0-9a-f]{2})\\u(d[c-f][0-9a-f]{2})", re.IGNORECASE)


@dataclass(slots=True)
class Node:
    """A value as written. The `items` of a section are its keys and values by turns."""

    line: int
    text: str = ""
    kind: str = "str"
    """`section`, `list`, `plain`, or the tag of a single value."""
    items: Any = ()
    values: int = 1
    """How many it holds, with aliases counted out."""
    levels: int = 0

    def scalar(self) -> Any:
        kind = self.kind
        if kind == "plain":
            kind = str(match.lastgroup) if (match := _KINDS.fullmatch(self.text)) else "str"
        if kind in ("null", "bool"):
            return None if kind == "null" else self.text.lower() == "true"
        try:
            value = {"int": int, "float": float}.get(kind, str)(self.text)
        except ValueError:
            return self.text
        return self.text if isinstance(value, float) and not math.isfinite(value) else value


def too_much(place: str) -> InputError:
    return InputError(
        f"more than {MOST_LEVELS} levels or {MOST_VALUES:,} values, with aliases counted out",
        "look for an alias that contains itself; put long series in a CSV file",
        place=place,
    )


def compose(text: str, source: str) -> Node | None:
    """The one document in `text`, or None if it is empty. `source` names it in messages."""
    # Two cases that would be slow to walk through, and that no real file comes near.
    if text.count(",") > MOST_VALUES or re.search(r"[\[{]{200}", text):
        raise too_much(source)
    try:
        return _composed(_for_pyyaml(text), source)
    except yaml.MarkedYAMLError as error:
        mark, opening = error.problem_mark or error.context_mark, error.context_mark
        line = min(mark.line, text.count("\n")) + 1
        earlier = opening and opening.line + 1 < line
        context = f" ({error.context}, from line {opening.line + 1})" if earlier else ""
        raise _invalid(f"{error.problem or error.context}{context}", f"{source}:{line}") from None
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        cause = f"this is not valid YAML: {str(error).splitlines()[0]}"
        raise InputError(cause, "save it as plain YAML", place=source) from None


def _invalid(cause: str, place: str) -> InputError:
    remedy = "check the indentation (no tabs), the brackets, and a space after each colon"
    return InputError(f"this is not valid YAML: {cause}", remedy, place=place)


def _for_pyyaml(text: str) -> str:
    """Respell what YAML 1.2 added: anchors like `&på`, and JSON's two escapes for one character."""

    def spelt_out(anchor: re.Match[str]) -> str:
        return re.sub(r"[^-&*_a-zA-Z0-9]", lambda odd: f"-_{ord(odd[0]):06x}_-", anchor[0])

    def whole(pair: re.Match[str]) -> str:
        return bytes.fromhex(pair[1] + pair[2]).decode("utf-16-be")

    return _ESCAPED_PAIR.sub(whole, _ANCHOR.sub(spelt_out, text))


def _as_written(text: str) -> str:
    return _SPELT_OUT.sub(lambda code: chr(int(code[1], 16)), text) if "-_" in text else text


def _composed(text: str, source: str) -> Node | None:
    stack, anchors = [Node(0, "", "list", [])], dict[str | None, Node]()
    values = parts = 0
    for event in yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
        parent, line = stack[-1], event.start_mark.line + 1
        if isinstance(event, yaml.CollectionEndEvent):
            stack.pop()
            stack[-1].values += parent.values - 1
            stack[-1].levels = max(stack[-1].levels, parent.levels + 1)
        elif isinstance(event, yaml.DocumentStartEvent) and parent.items:
            cause = "a second document starts here"
            raise InputError(cause, "remove the line ---", place=f"{source}:{line}")
        if not isinstance(event, yaml.NodeEvent):
            continue
        if not isinstance(event, yaml.AliasEvent):
            anchors[event.anchor] = node = _node(event, line)
        elif event.anchor in anchors:
            node = anchors[event.anchor]
        else:
            name = _as_written(event.anchor)
            raise InputError(
                f"this is not valid YAML: no anchor &{name} stands above the alias *{name}",
                "add the anchor; put text that starts with * in quotation marks",
                place=f"{source}:{line}",
            )
        parent.items.append(node)
        if parent.kind == "section" and len(parent.items) % 2:
            parts += len(stack) in (3, 4) and _holds_parts(stack)
        else:
            values += node.values
            parent.values += node.values
            if node.levels >= parent.levels:
                parent.levels = node.levels + 1
        if isinstance(event, yaml.CollectionStartEvent):
            stack.append(node)
        if values > MOST_VALUES or len(stack) + node.levels > MOST_LEVELS + 2:
            raise too_much(f"{source}:{line}")
        if parts > MOST_PARTS:
            raise too_many_parts(f"{source}:{line}")
    return next(iter(stack[0].items), None)


def _node(event: Any, line: int) -> Node:
    if not isinstance(event, yaml.ScalarEvent):
        return Node(
            line, "", "section" if isinstance(event, yaml.MappingStartEvent) else "list", []
        )
    text = _as_written(event.value)
    if event.implicit[0]:
        return Node(line, text, "plain")
    tag = (event.tag or "").rpartition(":")[2]
    return Node(line, text, tag if tag in _KINDS.groupindex else "str")


def _holds_parts(stack: list[Node]) -> bool:
    """Whether the innermost section is one like `components` or `ship.gensets`."""
    keys = [node.items[-2].text if len(node.items) > 1 else "" for node in stack[1:-1]]
    return keys[-1] in PART_SECTIONS and keys[:-1] in ([], ["ship"])


class _Writer(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    """Quotes any text that YAML 1.1 or 1.2 would take for something else."""

    def ignore_aliases(self, data: object) -> bool:
        return True


_Writer.add_implicit_resolver("!other", re.compile(rf"(?:{_KINDS.pattern})\Z"), None)


def dump(data: object) -> str:
    """With no line folded, since a fold may lose spaces."""
    style = {"default_flow_style": None, "sort_keys": False, "allow_unicode": True, "width": 2**30}
    return str(yaml.dump(data, Dumper=_Writer, **style))  # type: ignore[call-overload, unused-ignore]
