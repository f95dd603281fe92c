"""FMUs that give the outputs of a ship's controllers."""

from ....components.contract import Input, InputError
from ....components.contract.declarations import Signal
from ....components.contract.errors import suggest
from ....components.engines.governor import Governor
from ..builder import Builder
from ..schema import Ship
from .port_map import PortMap


def connect_fmus(builder: Builder, ship: Ship) -> None:
    """Add the controllers' FMUs to a whole ship, and give every FMU of the ship its inputs."""
    known = [
        name
        for name, part in builder.system.components.items()
        if ".components.control." in type(part).__module__ or isinstance(part, Governor)
    ]
    controllers = {}
    for name, keys in ship.controllers.items():
        key = "ship", "controllers", name
        if name not in known:
            raise InputError(f"the ship has no controller '{name}'", suggest(name, known), key)
        controllers[name] = PortMap(builder, f"{name}_fmu", keys, key)
    for wire in builder.waiting:
        wire()
    inputs = {name: _override(builder, name, ports) for name, ports in controllers.items()}
    for name, ports in controllers.items():
        ports.feed({part: (name, part) for part in inputs[name]})


def _override(builder: Builder, name: str, ports: PortMap) -> list[str]:
    """The built-in controller stays, for the outputs that the FMU does not give.

    Return its inputs, which the FMU may take.
    """
    system = builder.system
    declared = system.components[name].declarations
    used = {start for starts in system.sources.values() for start in starts}
    inputs = [part for part, item in declared.items() if isinstance(item, Input)]
    outputs = [k for k, item in declared.items() if isinstance(item, Signal) and (name, k) in used]
    ports.check_names(inputs, outputs)
    if not ports.gives:
        with ports.at():
            raise InputError("no output of the FMU is mapped", suggest("", outputs))
    for ours, theirs in ports.gives.items():
        old, new = (name, ours), (ports.name, theirs)
        with ports.at(theirs):
            system.match_units(new, old)
            system.rewire(old, new)
        system.redirected[old], system.seeds[new] = new, old
        builder.recorded = {k: new if at == old else at for k, at in builder.recorded.items()}
    if left := [part for part in outputs if part not in ports.gives and "." not in part]:
        ports.block.notices.append(f"leaves {', '.join(left)} to the built-in {name}")
    return inputs
