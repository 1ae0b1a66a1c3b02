"""`python -m benchmarks.enclosure`: draw docs/images/enclosure.png, the proved strains of the paper's truss."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

import ddbound
from ddbound.analysis.options import Options
from ddbound.analysis.problem import pose

DECIDED, UNDECIDED = "#0072b2", "#d55e00"


def main() -> None:
    posed = pose(replace(ddbound.example_model("truss"), load_factors=[1.0]), Options())
    (band,), case = posed.calibration.bands.values(), posed.sweep.prepare(0)
    low, high = case.enclosure.box
    undecided = np.isin(np.arange(len(low)), case.enclosure.undecided)
    rows = np.argsort(np.argsort(low + high))

    figure = Figure(figsize=(7.5, 5.6), layout="constrained")
    above, below = figure.subplots(2, sharex=True)
    strain = np.linspace(1.15 * low.min(), 1.15 * high.max(), 400)
    above.fill_between(1e3 * strain, band.lower(strain), band.upper(strain), color="0.6", label="band")
    for chosen, colour, label in ((~undecided, DECIDED, "decided"), (undecided, UNDECIDED, "undecided")):
        below.hlines(rows[chosen], 1e3 * low[chosen], 1e3 * high[chosen], colour, linewidth=3, label=label)
    for number, knot in enumerate(np.union1d(band.lower.x, band.upper.x)):
        above.axvline(1e3 * knot, color="0.3", linewidth=0.6, label=None if number else "knots of its edges")
        below.axvline(1e3 * knot, color="0.3", linewidth=0.6)
    above.set(ylabel="stress (MPa)")
    below.set(xlabel="strain (10⁻³)", ylabel="the 29 bars, sorted by strain", yticks=[])
    above.legend(loc="upper left", frameon=False)
    below.legend(loc="upper left", frameon=False, title="proved range")
    figure.savefig("docs/images/enclosure.png", dpi=100)


if __name__ == "__main__":
    main()
