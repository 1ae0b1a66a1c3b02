"""What the figures share: their look, and the table of numbers that goes with each."""

import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ddbound.plot import PALETTE

BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, BLACK = PALETTE
GREY = "0.55"
LOOK: dict[Any, Any] = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": "medium",
    "axes.axisbelow": True,
    "grid.color": "0.9",
    "legend.frameon": False,
    "legend.fontsize": "small",
    "pdf.fonttype": 42,  # text stays text, as journals ask
}

Row = dict[str, Any]


@dataclass(frozen=True)
class Drawing:
    """A figure, and the numbers plotted in it. `unfinished` says what it lacks, if anything."""

    figure: Figure
    rows: Sequence[Row]
    unfinished: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.unfinished:
            more = f", and {len(self.unfinished) - 1} more" if len(self.unfinished) > 1 else ""
            self.figure.suptitle(f"UNFINISHED: {self.unfinished[0]}{more}", color=VERMILION, size="medium", wrap=True)


def panels(count: int = 1, size: tuple[float, float] | None = None, **options: Any) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=size or {1: (6.4, 4.4), 2: (10.0, 4.4), 3: (12.0, 4.2)}[count], layout="constrained")
    return figure, list(figure.subplots(1, count, squeeze=False, **options)[0])


def letter(axes: Sequence[Axes], *titles: str) -> None:
    for ax, mark, title in zip(axes, "abc", titles, strict=False):
        ax.set_title(f"({mark}) {title}")


def one_legend(figure: Figure, columns: int = 5, title: str | None = None) -> None:
    """Under the figure, in place of a legend for each panel."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
        if (legend := ax.get_legend()) is not None:
            legend.remove()
    figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns, title=title)


def points(series: str, strain: ArrayLike, stress: ArrayLike, **labels: Any) -> list[Row]:
    pairs: Iterable[tuple[Any, Any]] = zip(np.ravel(strain), np.ravel(stress), strict=True)
    return [{**labels, "series": series, "strain": float(x), "stress": float(y)} for x, y in pairs]


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file in one step, so that it is never half written."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder) / path.name
        draft.write_bytes(content)
        draft.replace(path)
