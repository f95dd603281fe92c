"""Adding an FMU to a setup."""

from ...components.contract import InputError
from ...components.contract.errors import Key
from ...components.contract.host import Coupled
from ..fields import under
from ..setup import Setup
from .keys import FmuKeys

MOST_STEPS = 10**9


def add_fmu(setup: Setup, name: str, keys: FmuKeys, key: Key, settles: bool = False) -> Coupled:
    """`settles` is what it does at a start in balance, unless its keys say."""
    from ...fmus.importing.block import Fmu, Options
    from ...fmus.importing.description import describe

    with under(*key):
        with under("path"):
            file = setup.files.read_code((*key, "path"), keys.path)
            description = describe(file.source, file.content)
        if keys.settle and not setup.balanced:
            raise InputError("needs a start in balance", "add `start: balance`", ("settle",))
        options = {k: getattr(keys, k) for k in FmuKeys.model_fields if k != "path"}
        options["settle"] = setup.balanced and (settles if keys.settle is None else keys.settle)
        block = Fmu(name, description, Options(**options))
        if setup.duration / block.period > MOST_STEPS:
            cause = f"{block.period:g} s gives more than {MOST_STEPS:,} steps"
            raise InputError(cause, "give a longer step, or a shorter duration", ("step",))
        setup.system.add(name, block)
    setup.keys[name] = key
    return block
