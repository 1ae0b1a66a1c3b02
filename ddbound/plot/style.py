"""The look that all plots share. Nothing here changes matplotlib's global settings or opens a window."""

from __future__ import annotations

import io
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ddbound.errors import InputError
from ddbound.records.wording import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
SKY, PURPLE, BLACK, GREY = "#56B4E9", "#CC79A7", "#222222", "#8A8A8A"
PALETTE = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, BLACK)

# Roles. Lower and upper differ in marker as well as in colour.
LOWER, UPPER, REFERENCE = BLUE, VERMILION, BLACK
DATA, LAW, BAND_FILL, BAND_EDGE, UNTESTED = GREY, BLACK, "#CDE7F6", "#3C96CC", "#ECECEC"
LOAD, WEIGHT, SPRING, LIMIT, AT_REST = GREEN, "#555555", PURPLE, "#A50F15", "#BDBDBD"
LOAD_TEXT, SPRING_TEXT = "#00694C", "#9C4577"  # darker than their marks, to be legible
TRACK, END = "#555555", "#8A5A00"

FIGURE_SIZE = (6.4, 4.4)
DPI = 150
LABEL_WIDTH = 30  # characters of an axis label that fit beside the shortest axes


def plain(text: object, limit: int = 60) -> str:
    """A user's text as a label: shortened, and with `$` escaped so that it is never read as mathematics."""
    return _escaped(_shortened(text, limit))


def label(name: str, unit: str = "") -> str:
    """An axis label, on several lines if one would run off the figure.

    >>> label("stress", "MPa")
    'stress (MPa)'
    """
    text = _shortened(name, 2 * LABEL_WIDTH) + (f" ({_shortened(unit, LABEL_WIDTH - 2)})" if unit else "")
    return _escaped(textwrap.fill(text, LABEL_WIDTH))


def _shortened(text: object, limit: int) -> str:
    """Both ends are kept, since the name of a quantity ends in its component."""
    line = printable(str(text))
    half = limit // 2
    return line if len(line) <= limit else f"{line[:half]}…{line[1 - half :]}"


def _escaped(text: str) -> str:
    return text.replace("$", r"\$")


def new_figure(size: tuple[float, float] = FIGURE_SIZE) -> Figure:
    """A figure for a file. pyplot does not know of it, so it needs no screen and no closing."""
    from matplotlib.figure import Figure

    return Figure(figsize=size, layout="constrained")


def axes_or_new(ax: Axes | None, projection: str | None = None) -> Axes:
    """`ax`, or the axes of a new pyplot figure, which `plt.show()` and notebooks display."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.figure(figsize=FIGURE_SIZE, layout="constrained").add_subplot(projection=projection)


def tidy(ax: Axes) -> None:
    """A faint grid behind the data, and no box around them."""
    ax.grid(color="#E4E4E4", linewidth=0.6)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)


def legend_below(ax: Axes, columns: int = 3, drop: float = 36, **options: Any) -> None:
    """The legend, `drop` points under the axes, where it can hide no data."""
    from matplotlib.transforms import offset_copy

    if options.get("handles") or ax.get_legend_handles_labels()[0]:
        anchor = offset_copy(ax.transAxes, ax.get_figure(), y=-drop, units="points")  # type: ignore[arg-type]
        options = {"frameon": False, "fontsize": "small", "columnspacing": 1.2, "handletextpad": 0.5, **options}
        legend = ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=anchor, ncols=columns, **options)
        for line in legend.get_lines():  # a crowded plot's fine lines and dots would be lost in the legend
            line.set(linewidth=max(line.get_linewidth(), 0.9), markersize=min(max(line.get_markersize(), 4.5), 12))


def plot_kind(path: str) -> str:
    """The `kind` for `render` that the name given to --plot asks for."""
    kind = Path(path).suffix[1:].lower()
    if kind not in ("png", "pdf", "svg"):
        raise InputError(f"--plot {path}: the name must end in .png, .pdf or .svg.")
    return kind


def render(figure: Figure, kind: str = "png", dpi: int = DPI, cropped: bool = False) -> bytes:
    """The bytes of a PNG, PDF or SVG file, with no date in them, so that equal figures give equal files.

    `cropped` fits the picture around what is drawn. Axes with equal scales need it: they mislead the layout, which
    then leaves wide margins or cuts off a title.
    """
    stream = io.BytesIO()
    undated: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
    figure.savefig(stream, format=kind, dpi=dpi, metadata=undated.get(kind), bbox_inches="tight" if cropped else None)
    return stream.getvalue()
