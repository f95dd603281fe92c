"""Directions of thrust as wedges: a centre and a half width, clockwise from ahead."""

from itertools import pairwise
from typing import Any

import numpy as np

from ...contract import InputError
from ...propulsion.jet_interaction import kept_share

_TURN = 2 * np.pi


def wrapped(angles: Any) -> Any:
    """`maths.wrap` for NumPy arrays."""
    return (angles + np.pi) % _TURN - np.pi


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


def convex_pieces(arcs: Any, interaction: Any = None) -> Any:
    """The arcs in pieces of at most half a turn, on each of which the share kept is linear.

    Rows are (centre, half width, the share kept at the centre, its slope by direction).
    `interaction` is a closed curve of (direction, share kept).
    """
    wedges = arcs
    if interaction is not None:
        wedges = []
        for centre, half in arcs:
            cuts = wrapped(interaction[:-1, 0] - centre)
            edges = np.concatenate([[-half], np.sort(cuts[np.abs(cuts) < half - 1e-9]), [half]])
            wedges += [[centre + (a + b) / 2, (b - a) / 2] for a, b in pairwise(edges)]
        wedges = np.array(wedges)
    widest = int(np.argmax(wedges[:, 1]))
    centre, half = wedges[widest]
    halves = [[centre - half / 2, half / 2], [centre + half / 2, half / 2]]
    centres, half_widths = np.vstack([halves, np.delete(wedges, widest, axis=0)]).T
    first, last = (kept_share(interaction, centres + way * half_widths) for way in (-1, 1))
    slopes = (last - first) / (2 * half_widths)
    return np.column_stack([centres, half_widths, (first + last) / 2, slopes])
