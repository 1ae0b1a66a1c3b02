"""The guarantee on the response, against real responses: `python -m benchmarks.coverage_range [FILE ...] [--draws N]`.

Each draw bounds the sag of a hook on three bars from a few specimens. It succeeds if the share of new hooks that stand
and sag within the bounds is at least the stated reliability. Those hooks are solved here, without ddbound. With files,
each of which holds one population, the specimens are drawn from a file, and the new hooks are made of the others.
"""

import argparse
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from benchmarks.coverage_populations import HEAVY_TAILED, STEPS, Specimens
from benchmarks.pages import publish, short_name, table
from ddbound import Guarantee, Material, Member, Model, Units, analyze
from ddbound.arrays import Floats
from ddbound.data import Preparation
from ddbound.material.samples.curves import Curve
from ddbound.material.samples.sources import load_samples

STRAINS = np.linspace(0, 0.006, 601)  # of the middle bar, at which the load on the hook is tabulated
NEW_HOOKS = 4000
Population = Callable[[int, np.random.Generator], list[Curve]]


def steel(**keys: Any) -> Population:
    def draw(count: int, rng: np.random.Generator) -> list[Curve]:
        rows = Specimens(**keys).draw(count, rng)
        return list(zip(*(rows[key].reshape(count, len(STEPS)) for key in ("strain", "stress")), strict=True))

    return draw


def with_soft_ones(count: int, rng: np.random.Generator) -> list[Curve]:
    """One in five is 30 % softer, which is about the worst case for leaving out what looks odd among ten."""
    return [(strain / (0.7 if rng.random() < 0.2 else 1), stress) for strain, stress in steel()(count, rng)]


def brittle(count: int, rng: np.random.Generator) -> list[Curve]:
    """Straight lines with a Weibull strength. At a load of 600, one in seven breaks."""
    moduli, strengths = 205e3 * rng.lognormal(0, 0.04, count), 445 * rng.weibull(8, count)
    return [
        (np.linspace(0, top / slope, 15), np.linspace(0, top, 15)) for slope, top in zip(moduli, strengths, strict=True)
    ]


@dataclass(frozen=True)
class Row:
    """The `load` is that on bars of unit area. With two `lots`, the middle bar has one of its own."""

    name: str
    population: Population
    specimens: int
    load: float = 700.0
    lots: int = 1
    exclude: str = "never"
    reliability: float | None = None
    band: str | None = None


ROWS = (
    Row("one lot", steel(), 3),
    Row("one lot", steel(), 10),
    Row("one lot, three batches, elastic", steel(batches=0.2), 10, load=300),
    Row("two lots", steel(), 12, lots=2),
    Row("the oddest left out, heavy tails", steel(scatter=HEAVY_TAILED), 10, load=500, exclude="always"),
    Row("the oddest left out only if it is marked odd", with_soft_ones, 10, load=500, exclude="if odd"),
    Row("a reliability of 70 % is set", steel(), 30, reliability=0.7),
    Row("brittle", brittle, 12, load=600),
)


def hook(curves: Sequence[Curve], row: Row, exclude: Sequence[int] = ()) -> Model:
    strain, stress = np.hstack(curves)
    labels = np.repeat(range(len(curves)), [len(x) for x, _ in curves])
    tops = {"left": (-1, 1), "middle": (0, 1), "right": (1, 1)}
    lots = {"middle": "own"} if row.lots == 2 else {}
    return Model(
        guarantee=Guarantee(row.reliability, scope="response"),
        materials={"m": Material(None, strain, stress, labels, band=row.band, mirror=True, exclude=exclude)},
        nodes={**tops, "hook": (0, 0)},
        members={top: Member((top, "hook"), "m", area=1, lot=lots.get(top)) for top in tops},
        supports={top: ["ux", "uy"] for top in tops},
        loads={"hook": {"fy": -row.load}},
        quantities=["node.hook.uy"],
    )


def forces(curves: Sequence[Curve], lots: int) -> Floats:
    """The load on each hook at STRAINS. It is 0 once a bar has broken."""
    middle, sides = (np.array([np.interp(STRAINS / k, *curve, right=-np.inf) for curve in curves]) for k in (1, 2))
    return np.maximum(middle + np.sqrt(2) * np.roll(sides, lots - 1, axis=0), 0)


def sags(curves: Sequence[Curve], row: Row) -> Floats:
    """Infinite for a hook that does not carry the load."""
    reached = np.maximum.accumulate(forces(curves, row.lots), axis=1)
    return np.array([np.interp(row.load, each, STRAINS, right=np.inf) for each in reached])


def outcome(curves: Sequence[Curve], row: Row, new: Floats) -> list[float]:
    """The stated reliabilities of the bound and of its far end, and the shares of the `new` sags within them."""
    exclude: list[int] = []
    if row.exclude != "never":
        own = sags(curves, row)
        exclude = [int(np.abs(own - np.median(own)).argmax())]
    result = analyze(hook(curves, row, exclude))
    if row.exclude == "if odd" and not any(one.odd for one in result.bands["m"].specimens if one.left_out):
        result = analyze(hook(curves, row))
    [bound], stated = result.bounds, [result.guarantee[key] or 0.0 for key in ("reliability", "one_sided_reliability")]
    within_far_end = np.isfinite(new) & (new <= (np.inf if bound.lower is None else -bound.lower))
    within = within_far_end & (new >= (-np.inf if bound.upper is None else -bound.upper))
    return [*stated, float(within.mean()), float(within_far_end.mean())]


def made_up(row: Row, draws: int) -> Floats:
    rng = np.random.default_rng(ROWS.index(row))
    new = sags(row.population(NEW_HOOKS, rng), row)
    return np.array([outcome(row.population(row.specimens, rng), row, new) for _ in range(draws)])


def real(files: Sequence[str], draws: int) -> Iterator[tuple[Row, Floats]]:
    """The hook is loaded to 0.7 of what the median one carries at a strain of 0.6 %."""
    for path in files:
        curves = load_samples(Material(data=path, preparation=Preparation(0.02, toe=True)), Units()).samples.curves()
        load = 0.7 * float(np.median(forces(curves, 1).max(axis=1)))
        for count, band in ((5, None), (10, None), (5, "lognormal")):
            if len(curves) >= 2 * count:
                name = short_name(path)
                row = Row(f"{name} ({len(curves)}){', lognormal' * bool(band)}", steel(), count, load, band=band)
                rng, own = np.random.default_rng(0), sags(curves, row)
                orders = [rng.permutation(len(curves)) for _ in range(draws)]
                yield row, np.array([outcome([curves[i] for i in at[:count]], row, own[at[count:]]) for at in orders])


def line(row: Row, outcomes: Floats) -> list[str]:
    cells = [row.name, str(row.specimens)]
    for stated, share in (outcomes[:, [0, 2]].T, outcomes[:, [1, 3]].T):
        reached = np.mean(share >= stated)
        figures = [f"{100 * np.median(stated):.0f}", f"{100 * share.mean():.0f}"]
        figures.append(f"{100 * reached:.1f} ± {100 * np.sqrt(reached * (1 - reached) / len(share)):.1f}")
        cells += figures if stated.any() else [""] * 3
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", help="each a file or a quoted glob with the tension tests of one material")
    parser.add_argument("--draws", type=int, default=400)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)
    headings = ["Case", "Specimens", "Bound: stated", "held", "reached", "One end: stated", "held", "reached"]
    rows = (
        real(arguments.files, arguments.draws) if arguments.files else ((r, made_up(r, arguments.draws)) for r in ROWS)
    )
    key = "response-real" if arguments.files else "response"
    publish("confidence", key, table(headings, (line(*each) for each in rows)))


if __name__ == "__main__":
    main()
