"""Read a figure as a reader would: its words, and where they are."""

from itertools import combinations

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_hex
from matplotlib.transforms import Bbox

from clearing.plots import COLOURS


def lettering(ax):
    items = [*ax.texts, ax.title]
    if ax.axison:
        items += [ax.xaxis.label, ax.yaxis.label]
    if ax.get_legend():
        items += ax.get_legend().get_texts()
    return [item for item in items if item.get_text()]


def texts(figure):
    return [item.get_text() for ax in figure.axes for item in lettering(ax)]


def boxes(*axes):
    axes[0].figure.draw_without_rendering()
    return [(item.get_text(), item.get_window_extent()) for ax in axes for item in lettering(ax)]


def assert_nothing_cut_off(figure):
    frame = figure.bbox.padded(1)
    for text, box in boxes(*figure.axes):
        assert frame.contains(*box.min) and frame.contains(*box.max), text


def hidden_arrows(figure):
    """Name each label that covers the middle of an arrowhead, or over half of an arrow."""
    faults = []
    for ax in (ax for ax in figure.axes if not ax.axison):
        drawn = [c for c in ax.collections if c.get_zorder() in (2, 3)]
        to_screen = ax.transData.transform
        heads = [
            to_screen(path.vertices[:3]).mean(axis=0)
            for c in drawn
            if isinstance(c, PolyCollection)
            for path in c.get_paths()
        ]
        lines = [s for c in drawn if isinstance(c, LineCollection) for s in c.get_segments()]
        shafts = [to_screen(np.unique(line, axis=0)) for line in lines if len(line) > 2]
        for label in ax.texts:
            box = label.get_window_extent().padded(1.5)
            if heads and box.count_contains(heads):
                faults.append(f"{label.get_text()!r} covers an arrowhead")
            if any(2 * box.count_contains(shaft) > len(shaft) for shaft in shafts):
                faults.append(f"{label.get_text()!r} covers most of an arrow")
    return faults


def unseen_marks(figure):
    """Name each line, band, bar or arrow that leaves its chart, and any bars that overlap."""
    faults = []
    for ax in (ax for ax in figure.axes if ax.axison):
        # A line that stands for a constraint or a level is meant to run on.
        lines = [
            line
            for line in ax.lines
            if line.get_transform() == ax.transData
            and line.get_label() != "paid in full"
            and (to_hex(line.get_color()).upper(), line.get_linestyle()) != (COLOURS["debt"], "--")
        ]
        marks = [(line, ax.transData.transform(line.get_xydata())) for line in lines]
        marks += [(patch, patch.get_verts()) for patch in ax.patches if patch.get_fill()]
        for shapes in (c for c in ax.collections if isinstance(c, PolyCollection)):
            # A band of error may dip below an axis that starts at zero.
            floor = [-np.inf, ax.get_ylim()[0] if shapes.get_alpha() else -np.inf]
            corners = [np.maximum(path.vertices, floor) for path in shapes.get_paths()]
            marks += [(shapes, ax.transData.transform(points)) for points in corners]
        frame = ax.bbox.padded(2)
        for mark, points in marks:
            if not all(frame.contains(*point) for point in points if np.isfinite(point).all()):
                faults.append(f"{mark} leaves its axes")
        drawn = [bar.get_window_extent() for group in ax.containers for bar in group]
        shared = (Bbox.intersection(*pair) for pair in combinations(drawn, 2))
        if any(box is not None and min(box.size) > 1 for box in shared):
            faults.append("a bar covers another")
    return faults


def pixels(figure):
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.array(canvas.buffer_rgba())[..., :3].astype(int)


def ink_of(item):
    """Return how strongly a mark changes each pixel, by drawing with and without it."""
    with_it = pixels(item.figure)
    item.set_visible(False)
    without = pixels(item.figure)
    item.set_visible(True)
    return np.abs(with_it - without).max(axis=2)


def arrows(ax, names):
    """Return each arrow as (bank at its tail, bank at its head), with its shaft and its colour."""
    places = {t.get_text(): np.array(t.get_position()) for t in ax.texts if t.get_text() in names}
    floor = min(place[1] for place in places.values()) - 20

    def bank_at(point):
        return min(places, key=lambda name: np.hypot(*(places[name] - point)))

    polygons = [
        (p.vertices, c)
        for c in ax.collections
        if isinstance(c, PolyCollection)
        for p in c.get_paths()
    ]
    lines = [s for c in ax.collections if isinstance(c, LineCollection) for s in c.get_segments()]
    found = {}
    for corners, collection in polygons:
        if len(corners) == 4 and corners[0, 1] > floor:
            # The tip is the sharpest corner, so it lies furthest from the triangle's middle.
            corners = corners[:3]
            tip = corners[np.argmax(np.hypot(*(corners - corners.mean(axis=0)).T))]
            base = (corners.sum(axis=0) - tip) / 2
            (shaft,) = [line for line in lines if len(line) > 2 and np.allclose(line[-1], base)]
            head = bank_at(tip)
            assert np.hypot(*(places[head] - tip)) < np.hypot(*(places[head] - base))
            found[bank_at(shaft[0]), head] = shaft, to_hex(collection.get_facecolor()[0]).upper()
    return found


def bars(ax, label):
    """Return where each bar of a kind starts and ends, by the name written beside it."""
    rows = [t for t in ax.texts if t.get_position()[0] < 0 and t.get_transform() != ax.transData]
    (collection,) = [c for c in ax.collections if c.get_label() == label]
    found = {}
    for path in collection.get_paths():
        x, y = path.vertices.T
        name = min(rows, key=lambda t: abs(t.get_position()[1] - y.mean())).get_text()
        found[name] = (round(x.min(), 2), round(x.max(), 2))
    return found
