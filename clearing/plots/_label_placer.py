"""Find room for labels in a network drawing. Lengths are in points."""

import numpy as np

from .._support.arrays import Floats

# Places along a curve's 21 points, from just short of its middle outwards.
_SPOTS = [9, 8, 10, 7, 11, 6, 12, 5, 13, 4, 14]
_HEAD_LENGTH = 8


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
