"""Find room for the arrows between the banks, and then for labels. Lengths are in points."""

import numpy as np

from .._support.arrays import Floats, Indices

_ALONG = np.linspace(0, 1, 41)
_LEAST_ARROW, _LARGE_RING = 8, 24
# Places along a curve's 21 points, from just short of its middle outwards.
_SPOTS = [9, 8, 10, 7, 11, 6, 12, 5, 13, 4, 14]
_HEAD_LENGTH = 8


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
    usual = np.where(opposed, apart, 0.0)
    # Between banks that nearly touch, a straight arrow has no room to show, so it bows inwards.
    chord, to_middle = end - start, centre.mean(axis=0) - start
    is_cramped = np.hypot(*chord.T) < half[tail].min(axis=1) + half[head].min(axis=1) + _LEAST_ARROW
    inwards = np.where(chord[:, 0] * to_middle[:, 1] > chord[:, 1] * to_middle[:, 0], 1, -1)
    bulge = usual + is_cramped * inwards * 16
    blocked, room_so_far = np.flatnonzero(~is_cramped), np.full(len(tail), -np.inf)
    for detour in (0, 10, -10, 20, -20, 32, -32):
        # Outside a large ring stand its names and its title.
        trial = usual[blocked] + (abs(detour) * inwards[blocked] if n > _LARGE_RING else detour)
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
        self._curves, self._panel = curves, panel
        way = curves[:, -1] - curves[:, -2]
        way /= np.maximum(np.hypot(*way.T), 1e-9)[:, None]
        # An arrowhead counts as solid, like a bank.
        self._centres = np.vstack([centre, curves[:, -1] - way * _HEAD_LENGTH / 2])
        self._halves = np.vstack([half, np.full((len(curves), 2), _HEAD_LENGTH / 2 - 0.5)])

    def place(self, spots: Floats, half: Floats) -> Floats:
        """Choose among spots, listed best first, for a label of this half size."""
        clear = np.minimum(self._gaps(spots, half).min(axis=(1, 2), initial=99), 4)
        return self._take(spots, half, clear)

    def place_amount(self, curve: int, half: Floats) -> Floats:
        """Put a label on its arrow, or beside it if it would hide much of it."""
        own = self._curves[curve]
        way = own[-1] - own[0]
        across = way[::-1] * [-1, 1] / max(np.hypot(*way), 1e-9)
        step = across * (np.abs(across) @ half + 2)
        spots = np.vstack([own[_SPOTS], own[_SPOTS] + step, own[_SPOTS] - step])
        gaps = self._gaps(spots, half)
        # An amount near a crossing could be read as either debt's, so it keeps well away.
        clear = np.minimum(np.delete(gaps, curve, axis=1).min(axis=(1, 2), initial=99), 11)
        clear[len(_SPOTS) :] -= 10
        return self._take(spots, half, clear)

    def _gaps(self, spots: Floats, half: Floats) -> Floats:
        """Return how far a label at each spot is from each point of each curve."""
        return (np.abs(spots[:, None, None] - self._curves) - half).max(axis=3)

    def _take(self, spots: Floats, half: Floats, score: Floats) -> Floats:
        to_boxes = (np.abs(spots[:, None] - self._centres) - half - self._halves).max(axis=2)
        to_edge = np.minimum(spots - half, self._panel - spots - half).min(axis=1)
        to_solid = np.minimum(to_boxes.min(axis=1), to_edge + 2)
        hides_an_arrow = ((self._gaps(spots, half) < 0).mean(axis=2) > 0.36).any(axis=1)
        spot = spots[np.argmax(score + 6 * np.minimum(to_solid, 1) - 40 * hides_an_arrow)]
        self._centres = np.vstack([self._centres, spot])
        self._halves = np.vstack([self._halves, half])
        return spot
