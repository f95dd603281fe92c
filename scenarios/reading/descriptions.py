"""What each key means, from the docstring that stands below it in its class.

Pydantic could read those as it makes each class, but every command would then pay for it.
"""

import ast
import inspect
from functools import cache
from itertools import pairwise
from pathlib import Path

from .fields import Section


def key_descriptions(section: type) -> dict[str, str]:
    """Return the descriptions of a section's or a dataclass's fields, with those it inherits."""
    found: dict[str, str] = {}
    for kind in reversed(section.__mro__):
        if kind.__module__.startswith("keelsim."):
            found |= _in_file(inspect.getfile(kind)).get(kind.__qualname__, {})
    return found


def section_description(section: type[Section]) -> str:
    """Return its docstring, or that of the nearest section from which it derives."""
    kinds = (kind for kind in section.__mro__ if issubclass(kind, Section))
    own = (kind.__doc__ for kind in kinds if kind.__module__ != Section.__module__)
    return inspect.cleandoc(next(filter(None, own), ""))


@cache
def _in_file(path: str) -> dict[str, dict[str, str]]:
    found: dict[str, dict[str, str]] = {}

    def visit(body: list[ast.stmt], prefix: str) -> None:
        for node in body:
            if isinstance(node, ast.ClassDef):
                found[prefix + node.name] = {
                    ast.unparse(key.target): " ".join(str(below.value.value).split())
                    for key, below in pairwise(node.body)
                    if isinstance(key, ast.AnnAssign)
                    and isinstance(below, ast.Expr)
                    and isinstance(below.value, ast.Constant)
                }
                visit(node.body, f"{prefix}{node.name}.")

    visit(ast.parse(Path(path).read_bytes()).body, "")
    return found
