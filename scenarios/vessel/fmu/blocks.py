"""Adding an FMU to a system."""

import math
from typing import TYPE_CHECKING

from ....components.contract import InputError
from ....components.contract.errors import Key
from ....components.contract.host import Coupled
from ...reading.fields import under
from ...reading.usage import note_used
from ..builder import Builder
from .keys import AUTO, FmuKeys

if TYPE_CHECKING:
    from ....fmus.importing.description import Description

MOST_STEPS = 10**9


def add_fmu(
    builder: Builder,
    name: str,
    keys: FmuKeys,
    key: Key,
    settles: bool = False,
    longest_step: float = 0.0,
) -> Coupled:
    """`settles` is what it does at a start in balance, unless its keys say.

    A step that the FMU suggests is divided until it is no more than `longest_step`, if it can be.
    """
    from ....fmus.importing.block import Fmu, Options, choose_kind
    from ....fmus.importing.description import describe
    from ....fmus.importing.plan import MODEL_EXCHANGE

    with under(*key):
        with under("path"):
            file = builder.files.read_code((*key, "path"), keys.path)
            description = describe(file.source, file.content)
        if keys.settle and not builder.run.balanced:
            raise InputError("needs a start in balance", "add `start: balance`", ("settle",))
        names = FmuKeys.model_fields.keys() - {"path"}
        if not (keys.isolate or any(k.one_instance for k in description.interfaces.values())):
            names.remove("timeout")  # Left unread, it is named as unused.
        options = {name: getattr(keys, name) for name in names}
        options["settle"] = builder.run.balanced and (
            settles if keys.settle is None else keys.settle
        )
        kind = choose_kind(description, keys.kind)
        has_no_solver = kind == MODEL_EXCHANGE
        left_open = not keys.step and (has_no_solver or not description.suggested_step)
        if keys.step == AUTO or (left_open and not builder.run.has_ship):
            longest = first_step(description, builder.duration, least_steps=100)
            options |= {"chosen": True, "step": longest}
        elif longest_step and not keys.step and (suggested := description.suggested_step):
            rigid = description.internal_step or not description.interfaces[kind].variable_step
            options["step"] = suggested / (
                1 if rigid else math.ceil(suggested / longest_step - 1e-9)
            )
        if has_no_solver and not (keys.tolerance or builder.run.has_ship):
            options["tolerance"] = builder.run.step_tolerance
        block = Fmu(name, description, Options(**options))
        if builder.duration / block.period > MOST_STEPS:
            cause = f"{block.period:g} s gives more than {MOST_STEPS:,} steps"
            raise InputError(cause, "give a longer step, or a shorter duration", ("step",))
        builder.system.add(name, block)
    builder.keys[name] = key
    note_used(*map(str, key), "type")
    for alias, own in block.aliases.items():
        builder.alias(f"{name}.{alias}", f"{name}.{own}")
    return block


def first_step(description: "Description", duration: float, least_steps: int = 1000) -> float:
    """The one that the FMU suggests; else a round one, and a multiple of its inner step."""
    if (suggested := description.experiment.get("stepSize", 0)) >= 1e-9:
        return suggested
    step = max(1e-9, float(10 ** math.floor(math.log10(duration / least_steps) + 1e-9)))
    inner = description.internal_step
    return inner * math.ceil(step / inner - 1e-9) if inner > 0 else step
