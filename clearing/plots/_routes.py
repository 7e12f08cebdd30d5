"""Find room for the arrows between the banks. Lengths are in points."""

import numpy as np

from .._support.arrays import Floats, Indices

_ALONG = np.linspace(0, 1, 41)
_LEAST_ARROW, _LARGE_RING = 8, 24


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
