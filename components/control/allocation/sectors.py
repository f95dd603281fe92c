"""Directions of thrust as wedges: a centre and a half width, clockwise from ahead."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from ...contract import InputError
from ...contract.maths import Array
from ...propulsion.jet_interaction import Flushing

_TURN = 2 * np.pi
_SLIGHT = 0.02
"""A loss below this share is what a sector leaves that was rounded to whole degrees."""


def wrapped(angles: Any) -> Any:
    """`maths.wrap` for NumPy arrays."""
    return (angles + np.pi) % _TURN - np.pi


def allowed_arcs(forbidden: Array) -> Array:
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


def sectors_between(arcs: Array) -> Array:
    """What the allowed arcs leave, as rows of (centre, half width)."""
    centres, halves = arcs[np.argsort(arcs[:, 0] % _TURN)].T
    widths = (np.roll(centres - halves, -1) - centres - halves) % _TURN
    return np.column_stack([centres + halves + widths / 2, widths / 2])


def within_reach(flushings: Mapping[str, Flushing], arcs: Array) -> dict[str, Flushing]:
    """The neighbours that a jet can strike while its thrust keeps to these arcs."""
    centres, halves = arcs.T
    return {
        name: flushing
        for name, flushing in flushings.items()
        for nearest in [centres + np.clip(wrapped(flushing.aim - centres), -halves, halves)]
        if flushing.loss(nearest).max() > _SLIGHT
    }


def convex_pieces(arcs: Any, kinks: Any = ()) -> Any:
    """The arcs in pieces of at most half a turn, cut at the `kinks`, as (centre, half width)."""
    wedges = arcs
    if len(kinks):
        wedges = []
        for centre, half in arcs:
            cuts = np.sort(wrapped(np.asarray(kinks) - centre))
            cuts = cuts[np.diff(cuts, prepend=-_TURN) > 1e-9]
            edges = np.concatenate([[-half], cuts[np.abs(cuts) < half - 1e-9], [half]])
            wedges += [[centre + (a + b) / 2, (b - a) / 2] for a, b in pairwise(edges)]
        wedges = np.array(wedges)
    widest = int(np.argmax(wedges[:, 1]))
    centre, half = wedges[widest]
    halves = [[centre - half / 2, half / 2], [centre + half / 2, half / 2]]
    return np.vstack([halves, np.delete(wedges, widest, axis=0)])
