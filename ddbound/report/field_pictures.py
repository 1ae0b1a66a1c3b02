"""The states of one bound of a body, side by side on one colour scale."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ddbound.plot import style
from ddbound.plot.continuum.fields import FieldDrawing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PANEL_WIDTH, PANEL_HEIGHT = 3.9, 4.6  # inches: the most that a body takes in a row of panels
SLENDER = 3.0  # a body that is so many times as wide as high has its panels one above the other
STACKED_WIDTH = 8.0
AROUND = 0.75, 1.15  # inches beside and above a panel, for its labels and its title


def field_figure(drawing: FieldDrawing, sides: Sequence[str]) -> Figure:
    """The axes are placed by hand, since equal scales mislead the automatic layout. Crop the figure to its content."""
    width, height = np.ptp(drawing.reached[:, :2], axis=0) + 0.08 * np.ptp(drawing.reached[:, :2], axis=0).max()
    is_stacked = width > SLENDER * height
    scale = STACKED_WIDTH / width if is_stacked else min(PANEL_WIDTH / width, PANEL_HEIGHT / height)
    panel = np.array([max(scale * width, 0.6 * PANEL_WIDTH), max(scale * height, 0.16 * scale * width)])
    step = (panel + AROUND) * ([0, -1] if is_stacked else [1, 0])
    size = panel + (len(sides) - 1) * abs(step)
    figure = style.new_figure(tuple(size))
    figure.set_layout_engine("none")
    axes = []
    for number, side in enumerate(sides):
        corner = np.array([0, size[1] - panel[1]]) + number * step
        axes.append(drawing.draw(figure.add_axes((*corner / size, *panel / size)), side))
    for ax in axes[:-1] if is_stacked else axes[1:]:
        ax.set(**{"xlabel" if is_stacked else "ylabel": ""})
    drawing.add_colour_bar(axes)
    figure.suptitle(drawing.heading.replace("\n", "; "), y=1 + 0.6 / size[1], va="bottom", fontsize="medium")
    return figure
