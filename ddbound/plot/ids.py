"""The ids of members and nodes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ddbound.plot import style
from ddbound.plot.labels import Label
from ddbound.plot.space import legend_entry
from ddbound.structure import Model

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SUPPORT_RADIUS = 4.0  # points


def id_labels(ax: Axes, model: Model, members: bool) -> list[Label]:
    """The ids of the nodes, and if asked those of the members. The legend gets an entry for them."""
    labels = [
        Label(style.plain(name, 12), np.array(place), style.VERMILION, clear=SUPPORT_RADIUS * (name in model.supports))
        for name, place in model.nodes.items()
    ]
    for name, member in model.members.items() if members else ():
        start, end = (np.array(model.nodes[node]) for node in member.nodes)
        share = 0.42 if np.count_nonzero(end - start) == 1 else 0.33  # loads act, and braces cross, at the middle
        labels.append(Label(style.plain(name, 12), start + share * (end - start), style.BLACK, centred=True))
    legend_entry(ax, "node id", marker="$n$", color=style.VERMILION)
    return labels
