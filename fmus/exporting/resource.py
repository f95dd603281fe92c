"""`resources/model.bin`: the numbers and all the text of an FMU, laid out as `c/instance.h` says.

Names live here and in the XML, so that no text of a user's is ever compiled.
"""

import numpy as np

from ...solvers.graph.program import Program
from .part import Part
from .variables import Variable


def resource_file(
    part: Part, program: Program, variables: list[Variable], structure: int, token: str
) -> bytes:
    model = part.model
    sums = [total for total in model.totals if total.kind == "signal"]
    head = [len(variables), len(model.data), part.whole.tolerance, *model.start, 0]
    scales = [*model.state_scales, *(1 for _ in sums), 0]
    rows = [(v.switch, v.access, v.source, v.index, v.slot, v.taken, *v.limits) for v in variables]
    texts = [
        token,
        *map(part.label, model.state_names),
        *(part.label((total.owner, total.name)) for total in sums),
        *(f"{total.owner}: {total.name}" for total in model.totals[len(sums) :]),
        *(f"{event.owner}: {event.message or 'a change of mode'}" for event in program.events),
        *map(part.label, program.recorded),
        *(variable.name for variable in variables),
    ]
    numbers = np.concatenate([head, scales, np.ravel(rows), model.data]).astype("<f8")
    text = "".join(f"{text.replace(chr(0), ' ')}\0" for text in texts).encode(errors="replace")
    body = structure.to_bytes(8, "little") + numbers.tobytes() + text + bytes(-len(text) % 8)
    return _checksum(body).to_bytes(8, "little") + body


def _checksum(body: bytes) -> int:
    """As `keelsim_checksum`, of a file that is the checksum and then `body`."""
    words = np.frombuffer(body, "<u8")
    weights = 2 * np.arange(1, len(words) + 1, dtype=np.uint64) + 1
    return (int(((words ^ words >> 32) * weights).sum()) + len(body) + 8) % 2**64
