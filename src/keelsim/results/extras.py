"""Optional dependencies."""

import importlib
from typing import Any

from ..components.contract import InputError


def require(module: str, extra: str, purpose: str) -> Any:
    """Import a module that comes with one of keelsim's extras."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"{purpose} needs {module.partition('.')[0]}, which is not installed",
            f'install the extra `{extra}`: in keelsim\'s folder, pip install ".[{extra}]"',
        ) from None
