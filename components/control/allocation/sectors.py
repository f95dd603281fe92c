"""Directions of thrust as wedges: a centre and a half width, clockwise from ahead."""

from typing import Any

import numpy as np

from ...contract import InputError

_TURN = 2 * np.pi


def allowed_arcs(forbidden: Any) -> Any:
    """What the sectors leave, as rows of (centre, half width). Sectors may overlap."""
    if not len(forbidden):
        return np.array([[0.0, np.pi]])
    starts, spans = forbidden[:, 0], forbidden[:, 1] - forbidden[:, 0]
    widths = np.where(spans >= _TURN - 1e-9, _TURN, spans % _TURN)
    if np.any(widths < 1e-9):
        raise InputError("has a sector of no width", "give two different angles", ("forbidden",))
    arcs = {}
    for end in (starts + widths) % _TURN:
        if not np.any((end - starts + 1e-9) % _TURN < widths):
            room = np.min((starts - end) % _TURN)
            arcs[round(float(end), 9)] = [end + room / 2, room / 2]
    if not arcs:
        raise InputError(
            "the sectors leave no direction of thrust",
            "narrow them: each runs clockwise from its first angle to its second",
            ("forbidden",),
        )
    return np.array(list(arcs.values()))


def convex_pieces(arcs: Any) -> Any:
    """The arcs with the widest one halved, so that none spans more than half a turn."""
    widest = int(np.argmax(arcs[:, 1]))
    centre, half = arcs[widest]
    halves = [[centre - half / 2, half / 2], [centre + half / 2, half / 2]]
    return np.vstack([halves, np.delete(arcs, widest, axis=0)])
