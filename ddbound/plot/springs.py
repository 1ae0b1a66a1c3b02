"""Springs to the ground."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ddbound.plot import style
from ddbound.plot.labels import Label, amount
from ddbound.plot.space import Marks, draw_lines, legend_entry, outwards, symbol_scale
from ddbound.structure import Model
from ddbound.structure.model.axes import TRANSLATIONS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SPRING_LENGTH = 0.1  # of the symbol scale
# Along the spring and across it, as shares of its length. It ends in a short piece of ground.
ZIGZAG = np.array(
    [[0, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 1, 1, 1], [0, 0, 1, -1, 1, -1, 1, -1, 0, 0, 1.6, -1.6]]
).T * [1, 0.14]
_TURNS = np.linspace(0, 5 * np.pi, 60)
SPIRAL = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)]) * np.linspace(0.3, 1, 60)[:, None]
SPIRAL_SIZE = 18  # points


def draw_springs(ax: Axes, model: Model) -> Marks:
    from matplotlib.path import Path

    length, away, units = SPRING_LENGTH * symbol_scale(model), outwards(model), model.units
    axes, translations = np.eye(model.dimension), TRANSLATIONS[model.dimension]
    zigzags, turning, labels = [], [], []
    for node, parts in model.springs.items():
        place = np.array(model.nodes[node])
        for part, stiffness in parts.items():
            if part in translations:
                axis = translations.index(part)
                along = away[node][axis] * axes[axis]
                zigzags.append(place + length * ZIGZAG @ [along, axes[1 if axis == 0 else 0]])
                text = amount(stiffness, f"{units.force}/{units.length}")
                labels.append(Label(text, place + length * along, style.SPRING_TEXT, along * length))
            else:
                turning.append(place)
                text = f"{part}: {amount(stiffness, f'{units.force}·{units.length}/rad')}"
                labels.append(Label(text, place, style.SPRING_TEXT, clear=SPIRAL_SIZE / 2))
    look: dict[str, Any] = {"color": style.SPRING, "fillstyle": "none", "markeredgewidth": 1}
    if zigzags:
        draw_lines(ax, zigzags, color=style.SPRING, linewidth=1)
        legend_entry(ax, "spring", marker=Path(ZIGZAG - [0.5, 0]), markersize=16, **look)
    if turning:
        spiral: dict[str, Any] = {"marker": Path(SPIRAL), "markersize": SPIRAL_SIZE, "linestyle": "", "zorder": 4.5}
        ax.plot(*np.transpose(turning), label="rotational spring", **spiral, **look)
    return Marks(zigzags, labels)
