"""Read a figure as a reader would: its words, and where they are."""


def lettering(ax):
    items = [*ax.texts, ax.title]
    if ax.axison:
        items += [ax.xaxis.label, ax.yaxis.label]
    if ax.get_legend():
        items += ax.get_legend().get_texts()
    return [item for item in items if item.get_text()]


def texts(figure):
    return [item.get_text() for ax in figure.axes for item in lettering(ax)]


def boxes(ax):
    ax.figure.draw_without_rendering()
    return [(item.get_text(), item.get_window_extent()) for item in lettering(ax)]


def assert_nothing_cut_off(figure):
    frame = figure.bbox.padded(1)
    for ax in figure.axes:
        for text, box in boxes(ax):
            assert frame.contains(*box.min) and frame.contains(*box.max), text
