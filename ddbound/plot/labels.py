"""Words and values on a structure, each put where it covers the least."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ddbound.arrays import Floats
from ddbound.plot import style

MOST_VALUES = 24  # more would hide the structure
MOST_AVOIDED = 2000  # straight pieces; a drawing with more has no gaps to find
LINE_ROOM, CHARACTER_ROOM = 0.02, 0.009  # half of a label's height and of a character, as shares of a structure

# In points: the font, the size of one of its characters, and the spacing of the dots that stand for a line.
FONT_SIZE, CHARACTER, DOT_SPACING = 8.3, np.array([5.2, 10.5]), 3.0
MARKER_RADIUS = 5.0
GAPS = np.array([4.0, 10.0, 18.0])  # that are tried between a label and its place
SIDES = np.array([(0, 1), (1, 0), (-1, 0), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
# What a position costs, where a point of distance costs 1: for each dot of a line under it, for each square point
# of another label under it, for each point by which it leaves the axes, and for lying opposite the preferred side.
ON_LINE, ON_LABEL, OUTSIDE, WRONG_SIDE = 4.0, 1.0, 3.0, 6.0


@dataclass(frozen=True)
class Label:
    """`text` is ready to draw. It stays `clear` points away from `place`, if it can on the side `towards`."""

    text: str
    place: Floats
    colour: str
    towards: Floats | None = None
    clear: float = 0.0
    centred: bool = False  # on its place, and so not moved
    sense: str = "of this size"  # follows the count of those that share a label


def amount(value: float, unit: str) -> str:
    """A value with its unit.

    >>> amount(348000.0, "N"), amount(-0.1 - 0.2, "mm")
    ('348,000 N', '−0.3 mm')
    """
    return f"{'−' if value < 0 else ''}{float(f'{abs(value):.6g}'):,.12g} {style.plain(unit)}"


def room_for(labels: Sequence[Label], size: float) -> list[Floats]:
    """Points that the axes should reach, so that the labels fit around a structure of this size."""
    corners = []
    for label in labels:
        half = np.full(len(label.place), LINE_ROOM * size)
        if len(half) == 2:  # in 3D a label may leave the box
            half[0] = max(half[0], CHARACTER_ROOM * size * len(label.text))
        towards = 0 if label.towards is None else label.towards / (np.linalg.norm(label.towards) or 1)
        corners += [label.place + (towards + side) * half for side in (-1, 1)]
    return corners


def thinned(labels: Sequence[Label]) -> tuple[list[Label], str | None]:
    """The labels that there is room for, and a remark if those are not all.

    Equal ones share a label. If too many remain, they are picked evenly from the rarest to the commonest.
    """
    if len(labels) <= MOST_VALUES:
        return list(labels), None
    groups: dict[tuple[object, ...], list[Label]] = {}
    for label in labels:
        groups.setdefault((label.text, label.colour, label.sense), []).append(label)
    kept = sorted(groups.values(), key=len)
    if len(kept) > MOST_VALUES:
        kept = [kept[index] for index in np.linspace(0, len(kept) - 1, MOST_VALUES // 2).round().astype(int)]
        remark = f"only {sum(map(len, kept)):,} of {len(labels):,} values are labelled"
    else:
        remark = "equal values share one label"
    return [*map(_shared, kept)], remark


def _shared(group: Sequence[Label]) -> Label:
    middle = group[len(group) // 2]
    return replace(middle, text=f"{middle.text} ({len(group):,} {middle.sense})") if len(group) > 1 else middle


def write_labels(ax: Any, labels: Sequence[Label], lines: Sequence[Floats], markers: Floats) -> None:
    """Keeps them off `lines`, the places of `markers`, and each other. The limits of the axes must be final."""
    from matplotlib.transforms import offset_copy

    ax.apply_aspect()
    dots = _dots(ax, lines)
    frame = ax.bbox.get_points() * 72 / ax.figure.dpi
    centres = _on_paper(ax, markers)
    written = np.stack([centres, np.full_like(centres, MARKER_RADIUS)], axis=1)  # each centre, and half the size
    look: dict[str, Any] = {"fontsize": FONT_SIZE, "ha": "center", "va": "center", "zorder": 6}
    for label in sorted(labels, key=lambda label: not label.centred):
        [place], half = _on_paper(ax, label.place[None]), CHARACTER * [len(label.text), 1] / 2
        shift = np.zeros(2)
        if not label.centred:
            shifts, costs = _positions(ax, label, half)
            shift = shifts[np.argmin(costs + _covering(place + shifts, half, dots, written, frame))]
            _draw_leader(ax, label, np.clip(0, shift - half, shift + half))
        written = np.concatenate([written, [[place + shift, half]]])
        box = {"boxstyle": "round,pad=0.12", "facecolor": "white", "linewidth": 0, "alpha": 1 if label.centred else 0.8}
        moved = offset_copy(ax.transData, ax.figure, shift[0], shift[1], units="points")
        ax.text(*label.place, label.text, color=label.colour, bbox=box, transform=moved, **look)


def _draw_leader(ax: Any, label: Label, reach: Floats) -> None:
    """A line to a label so far from its place that it could be taken for a neighbour's. `reach` is in points."""
    from matplotlib.path import Path

    if np.linalg.norm(reach) - label.clear > GAPS[:2].mean():
        # As a marker it keeps its length on paper, like the label's shift, when the view is turned or zoomed.
        look = {"marker": Path([(0, 0), tuple(reach)]), "markersize": 2 * abs(reach).max(), "markeredgewidth": 0.6}
        ax.plot(*label.place[:, None], color=label.colour, linestyle="", zorder=5.5, **look)


def _positions(ax: Any, label: Label, half: Floats) -> tuple[Floats, Floats]:
    """The shifts from its place that a label may take, and what each costs on an empty page."""
    directions = SIDES / np.linalg.norm(SIDES, axis=1, keepdims=True)
    shifts = SIDES * half + (GAPS[:, None, None] + label.clear) * directions
    costs = GAPS[:, None] + np.zeros(len(SIDES))
    if label.towards is not None:
        [wanted] = np.diff(_on_paper(ax, np.array([label.place, label.place + label.towards])), axis=0)
        costs += WRONG_SIDE * (1 - directions @ wanted / (np.linalg.norm(wanted) or 1)) / 2
    return shifts.reshape(-1, 2), costs.ravel()


def _covering(centres: Floats, half: Floats, dots: Floats, written: Floats, frame: Floats) -> Floats:
    """What it costs to put a label at each of `centres`."""
    near = dots[((centres.min(axis=0) - half <= dots) & (dots <= centres.max(axis=0) + half)).all(axis=1)]
    on_lines = (abs(near - centres[:, None]) < half + 1).all(axis=2).sum(axis=1)
    overlaps = np.maximum(half + written[:, 1] + 1 - abs(written[:, 0] - centres[:, None]), 0).prod(axis=2)
    outside = np.maximum(np.maximum(frame[0] - centres, centres - frame[1]) + half, 0).sum(axis=1)
    return ON_LINE * on_lines + ON_LABEL * overlaps.sum(axis=1) + OUTSIDE * outside


def _dots(ax: Any, lines: Sequence[Floats]) -> Floats:
    if sum(len(line) - 1 for line in lines) > MOST_AVOIDED:
        return np.empty((0, 2))
    starts, ends = (_on_paper(ax, np.vstack([line[part] for line in lines])) for part in (np.s_[:-1], np.s_[1:]))
    counts = 1 + (np.linalg.norm(ends - starts, axis=1) / DOT_SPACING).astype(int)
    return np.vstack([np.linspace(*piece, endpoint=False) for piece in zip(starts, ends, counts, strict=True)])


def _on_paper(ax: Any, points: Floats) -> Floats:
    """In points from the corner of the figure."""
    from mpl_toolkits.mplot3d.proj3d import proj_transform

    if points.shape[1] == 3:
        points = np.column_stack(proj_transform(*points.T, ax.get_proj())[:2])
    return ax.transData.transform(points) * 72 / ax.figure.dpi
