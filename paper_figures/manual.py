"""`python -m paper_figures.manual`: draw the pictures of the manual again, from the bundled examples."""

import argparse
import decimal
import io
import math
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

import ddbound
from ddbound.plot import plot_band, plot_field, plot_load_bounds, plot_moment_envelope, plot_structure
from ddbound.rivals import Estimate, compare
from paper_figures.canvas import BLUE, GREY, LOOK, ORANGE, PURPLE, one_legend, panels, write_whole
from paper_figures.solving import solve

DPI = 110
COLOURS = 256  # a palette makes a file a third of the size
SMOOTH = ("plate",)  # pictures whose colour scales a palette would break into steps
WORK_LIMIT = 2000
SHOWN_STRAIN = 0.015  # short of the end of the tests, whose mark would fall on the legend
RIVALS = {"segmented": BLUE, "replay": PURPLE, "two-curves": GREY, "sampling": ORANGE}
PAGE = (1130, 1100)  # pixels of the report that its picture shows
BROWSER_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --hide-scrollbars"
)


def specimens() -> Image.Image:
    """The README's picture: the band on the specimens, beside the bounds against the load."""
    model = ddbound.example_model("specimens")
    loads = np.linspace(0, max(model.load_factors), 11).tolist()
    result = solve(model, quantities=model.quantities[:1], load_factors=loads, gap=1e-3, work_limit=WORK_LIMIT)
    [(name, band)] = result.bands.items()
    figure, (left, right) = panels(2, size=(9.6, 4.0))
    title = f"{result.materials[name]['samples']} tensile tests and their band"
    plot_band(band, left, strains=(0, SHOWN_STRAIN), title=title, legend=False)
    left.set(xlim=(0, SHOWN_STRAIN), ylim=(0, None))
    promise = ", ".join(f"{100 * result.guarantee[key]:.10g} % {key}" for key in ("reliability", "confidence"))
    entries = {label: handle for handle, label in zip(*left.get_legend_handles_labels(), strict=True)}
    entries.pop("untested strains", None)  # they lie outside this picture
    look: dict[str, Any] = {"loc": "lower right", "title_fontsize": "small", "alignment": "left"}
    left.legend(entries.values(), entries.keys(), title=promise, **look)

    last = result.bounds[-1]
    plot_load_bounds(result, ax=right).legend(loc="upper right")
    right.set(title="bounds on the deflection of a 6 m truss", ylabel=f"deflection at midspan ({last.unit})")
    assert last.lower is not None and last.upper is not None
    answer = f"at full load: {math.floor(last.lower)} to {math.ceil(last.upper)} {last.unit}".replace("-", "−")
    right.annotate(
        answer, (last.load_factor, last.lower), (-22, 0), textcoords="offset points", ha="right", va="center"
    )
    return _image(figure)


def rivals() -> Image.Image:
    """Where replay, two curves and sampling miss states that the bounds hold."""
    model = ddbound.example_model("specimens")
    asked = {"quantities": [model.quantities[0], "member.*.stress"], "load_factors": [max(model.load_factors)]}
    estimates = compare(model, methods=list(RIVALS), time_limit=np.inf, **asked).estimates  # type: ignore[arg-type]
    figure, (left, right) = panels(2, size=(9.6, 3.9), width_ratios=[1, 5])
    deflection, stresses = estimates[: len(RIVALS)], estimates[len(RIVALS) :]
    _intervals(left, deflection, centred=False)
    left.set(xticks=[], ylabel="deflection at midspan (mm)")
    _intervals(right, stresses, centred=True)
    right.set_xticks(range(len(model.members)), list(model.members))
    right.set(xlabel="member", ylabel="stress − middle of the bounds (MPa)")
    one_legend(figure, 4)
    return _image(figure)


def _intervals(ax: Axes, estimates: Sequence[Estimate], centred: bool) -> None:
    """The methods side by side, for each quantity."""
    ends = np.array([(each.lower, each.upper) for each in estimates], dtype=float).reshape(-1, len(RIVALS), 2)
    if centred:
        ends -= ends[:, :1].mean(axis=2, keepdims=True)
    for number, (method, colour) in enumerate(RIVALS.items()):
        x = np.arange(len(ends)) + 0.19 * (number - 1.5)
        label = "ddbound's bounds" if method == "segmented" else method
        ax.vlines(x, *ends[:, number].T, color=colour, linewidth=4, label=label)
        ax.plot(x, ends[:, number].mean(axis=1), "_", color=colour, markersize=4)  # shows an interval of no width
    ax.set_xlim(-0.6, len(ends) - 0.4)
    ax.grid(axis="y")


def frame() -> Image.Image:
    """The loads on the portal frame, and the envelope of its bending moment."""
    result = _portal()
    assert result.model is not None
    figure, (left, right) = panels(2, size=(10.4, 4.8))
    plot_structure(result.model, ax=left, combination=list(result.model.combinations)[-1])
    plot_moment_envelope(result, ax=right)
    return _image(figure)


def plate() -> Image.Image:
    """The holed plate with its supports and its load, beside its von Mises stress."""
    result = solve(ddbound.example_model("plate"), gap=1e-3, work_limit=WORK_LIMIT)
    assert result.model is not None
    figure, (left, right) = panels(2, size=(10.4, 3.9))
    plot_structure(result.model, ax=left)
    left.set(title=f"a steel plate, known from {result.materials['steel']['samples']} tensile tests")
    plot_field(result, ax=right, magnify=0)
    stretch, stress = result.bounds
    right.set(
        title=f"the end moves by {_interval(stretch)}\nthe mean stress at the root is {_interval(stress)}", ylabel=""
    )
    return _image(figure)


def _interval(bound: ddbound.Bound) -> str:
    assert bound.lower is not None and bound.upper is not None
    ends = zip((decimal.ROUND_FLOOR, decimal.ROUND_CEILING), (bound.lower, bound.upper), strict=True)
    return " to ".join(f"{decimal.Context(3, way).create_decimal(end):f}" for way, end in ends) + f" {bound.unit}"


def report() -> Image.Image:
    """The top of the portal frame's report, as a browser shows it."""
    browser = shutil.which("chromium") or shutil.which("google-chrome")
    if browser is None:
        raise ddbound.InputError("the picture of the report needs chromium or google-chrome on the PATH.")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _portal().save(folder)
        flags = [
            *BROWSER_FLAGS.split(),
            f"--user-data-dir={folder / 'profile'}",
            f"--window-size={PAGE[0]},{2 * PAGE[1]}",
        ]
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            flags.append("--no-sandbox")  # or it refuses to start
        command = [browser, *flags, f"--screenshot={folder / 'page.png'}", (folder / "report.html").as_uri()]
        subprocess.run(command, check=True, capture_output=True)
        with Image.open(folder / "page.png") as page:
            return page.crop((0, 0, *PAGE))


def _portal() -> ddbound.Result:
    return solve(ddbound.example_model("portal"), gap=1e-3, work_limit=WORK_LIMIT)


def _image(figure: Figure) -> Image.Image:
    stream = io.BytesIO()
    figure.savefig(stream, format="png", dpi=DPI, bbox_inches="tight")
    return Image.open(stream)


PICTURES: dict[str, Callable[[], Image.Image]] = {
    draw.__name__: draw for draw in (specimens, rivals, frame, plate, report)
}


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m paper_figures.manual", description=__doc__)
    parser.add_argument("names", metavar="PICTURE", nargs="*", help=f"any of {', '.join(PICTURES)} (all)")
    parser.add_argument("--out", metavar="DIR", type=Path, default=Path("docs/images"), help="(docs/images)")
    arguments = parser.parse_args(argv)
    if unknown := [name for name in arguments.names if name not in PICTURES]:
        parser.error(f"unknown picture {unknown[0]!r}. Choose from: {', '.join(PICTURES)}.")
    for name in arguments.names or PICTURES:
        stream, path = io.BytesIO(), arguments.out / f"{name}.png"
        try:
            with matplotlib.rc_context(LOOK):
                image = PICTURES[name]().convert("RGB")
        except ddbound.InputError as error:
            print(f"paper_figures: error: {error}", file=sys.stderr)
            return 2
        if name not in SMOOTH:
            image = image.quantize(COLOURS, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE)
        image.save(stream, "png", optimize=True)
        write_whole(path, stream.getvalue())
        print(path, flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
