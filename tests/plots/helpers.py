"""Reads back what a plot shows."""

from itertools import combinations

import numpy as np


def artist(ax, start):
    """The line, band or bars whose label begins with `start`."""
    found = [item for item in ax.get_children() if str(item.get_label()).startswith(start)]
    assert found, f"{start!r} is not among {legend(ax)}"
    return found[0]


def xy(ax, start):
    return artist(ax, start).get_xydata().T


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def check_readable(ax):
    """Labelled axes; text inside the figure; tick labels apart; the failures in view."""
    figure = ax.figure
    figure.draw_without_rendering()
    assert ax.get_title() and ax.get_xlabel() and ax.get_ylabel()
    frame = figure.bbox.padded(1)
    for item in (ax.title, ax.xaxis.label, ax.yaxis.label, ax.get_legend()):
        assert all(frame.contains(*corner) for corner in item.get_window_extent().corners()), item
    for axis in (ax.xaxis, ax.yaxis):
        low, high = sorted(axis.get_view_interval())
        ticks = zip(axis.get_majorticklocs(), axis.get_majorticklabels(), strict=True)
        boxes = [label.get_window_extent() for place, label in ticks if low <= place <= high]
        assert len(boxes) >= 2
        assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    for line in ax.lines:
        if line.get_label().startswith("Failures ("):
            x, y = ax.transData.transform(line.get_xydata()).T
            box = ax.bbox
            assert np.all((x > box.x0) & (x < box.x1) & (y > box.y0) & (y < box.y1))
