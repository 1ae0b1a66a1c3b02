"""Where a band's tests or the points of its law end, and where its specimens peaked."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ddbound.plot import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ddbound.material import Band


def ends_of(band: Band) -> tuple[float, float]:
    """The strains beyond which a band is only continued, or does not exist. They are infinite if there is no end."""
    low, high = np.clip(band.known, *band.domain).tolist()
    return low, high


def draw_ends(band: Band, ax: Axes, low: float, high: float) -> None:
    """Those between the strains `low` and `high`."""
    _shade_unknown(band, ax, low, high)
    name = ("end of the tests" if band.measured else "end of the law") + (", mirrored" if band.mirror else "")
    for end, inwards in zip(ends_of(band), (1, -1), strict=True):
        if low <= end <= high:
            ax.axvline(end, color=style.END, linewidth=0.9, linestyle="--", label=name)
            name = ""
            # A rising law leaves the top left and the bottom right empty.
            look: dict[str, Any] = {"ha": "left", "va": "top"} if inwards > 0 else {"ha": "right", "va": "bottom"}
            look |= {"textcoords": "offset points", "color": style.END, "fontsize": "small"}
            text, place = f"{end:.4g}".replace("-", "−"), (end, 0.5 + 0.45 * inwards)
            ax.annotate(text, place, (3 * inwards, 0), xycoords=ax.get_xaxis_transform(), **look)
    if peaks := [peak for peak in band.peaks if low <= peak <= high]:
        look = {"color": style.END, "markersize": 7, "markeredgewidth": 0.7, "scalex": False, "scaley": False}
        heights = np.full(len(peaks), 0.02)
        ax.plot(peaks, heights, "|", transform=ax.get_xaxis_transform(), label="a specimen peaks or ends", **look)


def _shade_unknown(band: Band, ax: Axes, low: float, high: float) -> None:
    """The mirror image of tests is shaded too: it is assumed, not tested."""
    first, last = (band.strain.min(), band.strain.max()) if band.measured else ends_of(band)
    label: str | None = "untested strains" if band.measured else "beyond the law"
    for start, stop in ((low, min(first, high)), (max(last, low), high)):
        if start < stop:
            ax.axvspan(start, stop, color=style.UNTESTED, linewidth=0, zorder=0, label=label)
            label = None
