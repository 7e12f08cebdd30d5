"""Where banks, arrows and labels go. Lengths within a panel are in points."""

from collections.abc import Hashable

import numpy as np

from .._inputs import Floats, Indices
from ..network import Network

# The examples have places chosen for them, found by their banks' names.
_EXAMPLES: list[dict[Hashable, tuple[float, float]]] = [
    {"Ash": (0, 5.2), "Elm": (5, 8), "Fir": (10, 5.2), "Oak": (5, 0), "outside": (5, 3.1)},
    {"Ash": (0, 0), "Elm": (2, 0), "Fir": (1, 1.3)},
    {"Ash": (0, 1), "Elm": (2, 1), "outside": (1, 0)},
    {
        "1a": (1.6, 1.1), "1b": (3.2, 2.0), "1c": (3.2, 0.2), "outside": (0, 1.1),
        "2a": (5.6, 4.2), "2b": (4.6, 3.0), "2c": (6.6, 3.0),
        "3a": (6.2, 0.2), "3b": (7.6, 1.6), "3c": (8.6, 0.2),
    },
    {
        "0": (0, 4), "1": (0, 2.5), "2": (0.8, 1.2), "3": (0, 0), "4": (2, 3.6), "5": (2.4, 1.2),
        "6": (4.2, 3.6), "7": (4.6, 2.3), "8": (4.6, 1.0), "9": (3.6, 0),
        "10": (6.7, 2.6), "11": (6.7, 0.6), "12": (8.2, 1.6),
        "13": (8.6, 4), "14": (10.2, 4), "15": (9.6, 2.7),
    },
]  # fmt: skip

_ALONG = np.linspace(0, 1, 41)


def layout(net: Network) -> dict[Hashable, tuple[float, float]]:
    """Return a position for each name: the example's own, or else clockwise round a ring."""
    for places in _EXAMPLES:
        if set(places) == set(net.names):
            return dict(places)
    return ring(net.names)


def ring(names: tuple[Hashable, ...]) -> dict[Hashable, tuple[float, float]]:
    """Space the names evenly round a circle."""
    angles = np.pi / 2 + np.pi / len(names) - 2 * np.pi * np.arange(len(names)) / len(names)
    return {name: (np.cos(a), np.sin(a)) for name, a in zip(names, angles.tolist(), strict=True)}


def fitted(points: Floats, low: Floats, high: Floats) -> Floats:
    """Fit points into a box, stretching one direction by at most a third."""
    span = np.ptp(points, axis=0)
    scale = np.maximum(high - low, 1) / np.maximum(span, 1e-9 * span.max() + 1e-300)
    scale = np.minimum(scale, scale.min() * 4 / 3)
    return (points - points.min(axis=0) - span / 2) * scale + (low + high) / 2


def _curves(start: Floats, end: Floats, bulge: Floats, along: Floats) -> Floats:
    """Return points on parabolas that stray `bulge` to the left of the straight way."""
    chord = end - start
    left = chord[:, ::-1] * [-1, 1] / np.maximum(np.hypot(*chord.T), 1e-9)[:, None]
    t = along[..., None]
    return start[:, None] + t * chord[:, None] + 4 * t * (1 - t) * (bulge[:, None] * left)[:, None]


def arrows(centre: Floats, half: Floats, tail: Indices, head: Indices, apart: float) -> Floats:
    """Return a curve for each debt, from edge to edge of its banks and round the others.

    `half` holds each bank's half width and half height. Opposite debts bow `apart`.
    """
    n = len(centre)
    start, end = centre[tail], centre[head]
    opposed = np.isin(tail * n + head, head * n + tail)
    bulge = np.where(opposed, apart, 0.0)
    blocked, room_so_far = np.arange(len(tail)), np.full(len(tail), -np.inf)
    for detour in (0, 10, -10, 20, -20, 32, -32):
        trial = np.where(opposed[blocked], apart, 0.0) + detour
        points = _curves(start[blocked], end[blocked], trial, _ALONG[2:-2:2])[:, :, None]
        gaps = [(points[..., k] - centre[:, k]) / (half[:, k] + 3) for k in (0, 1)]
        room = (gaps[0] ** 2 + gaps[1] ** 2).min(axis=1)
        rows = np.arange(len(blocked))
        room[rows, tail[blocked]] = room[rows, head[blocked]] = np.inf
        room = room.min(axis=1)
        better = room > room_so_far[blocked]
        bulge[blocked[better]], room_so_far[blocked[better]] = trial[better], room[better]
        blocked = blocked[room < 1]
        if len(blocked) == 0:
            break

    points = _curves(start, end, bulge, _ALONG)
    first = _leaving(points, start, half[tail] + 1)
    last = 1 - _leaving(points[:, ::-1], end, half[head] + 2)
    return _curves(start, end, bulge, first[:, None] + (last - first)[:, None] * _ALONG[::2])


def _leaving(points: Floats, centre: Floats, half: Floats) -> Floats:
    """Return how far along each curve leaves a rounded box."""
    reach = (np.abs((points - centre[:, None]) / half[:, None]) ** 3).sum(axis=2) ** (1 / 3)
    k, rows = np.maximum(np.argmax(reach >= 1, axis=1), 1), np.arange(len(points))
    inside, outside = reach[rows, k - 1], reach[rows, k]
    return (k - 1 + np.clip((1 - inside) / (outside - inside + 1e-12), 0, 1)) * _ALONG[1]


class LabelPlacer:
    """Put each label where it is clearest of the arrows, the banks and the labels before it."""

    def __init__(self, curves: Floats, centre: Floats, half: Floats, panel: Floats) -> None:
        self._points = curves.reshape(-1, 2)
        self._owner = np.repeat(np.arange(len(curves)), curves.shape[1])
        # An amount may cover its own arrow, but not the head.
        self._owner[curves.shape[1] - 1 :: curves.shape[1]] = len(curves)
        self._centres, self._halves, self._panel = centre, half, panel

    def place(self, spots: Floats, half: Floats, on_curve: int = -1) -> Floats:
        """Choose among spots, listed best first, for a label of this half size."""
        points = self._points[self._owner != on_curve]
        to_curves = (np.abs(spots[:, None] - points) - half).max(axis=2).min(axis=1, initial=99)
        to_boxes = (np.abs(spots[:, None] - self._centres) - half - self._halves).max(axis=2)
        to_edge = np.minimum(spots - half, self._panel - spots - half).min(axis=1)
        to_solid = np.minimum(to_boxes.min(axis=1), to_edge + 2)
        # An amount near a crossing could be read as either debt's, so it keeps further away.
        enough = 11 if on_curve >= 0 else 4
        spot = spots[np.argmax(np.minimum(to_curves, enough) + 4 * np.minimum(to_solid, 2))]
        self._centres = np.vstack([self._centres, spot])
        self._halves = np.vstack([self._halves, half])
        return spot
