"""Width, time and coverage of the methods for separate points on the paper's three structures, at full load.

The truth must be known to draw structures from it. It is the law fitted to each example's data, plus normal noise
in stress with the spread of those data about it. Every repeat draws new data from that truth, so no method sees the
law itself.
"""

import argparse
import dataclasses
from collections import Counter, defaultdict

import numpy as np

from benchmarks.pages import publish, table
from ddbound.arrays import Floats
from ddbound.bounds.mechanics.equilibrium import solve_laws
from ddbound.examples import example_model
from ddbound.material import Band, Material, calibrate_materials
from ddbound.rivals import Estimate, compare
from ddbound.structure import Model, assemble, resolve_quantities

STRUCTURES = ("truss", "frame", "cable-strut")


def noise(truth: Band) -> float:
    return float(np.std(truth.stress - truth.law(truth.strain)))


def with_new_data(model: Model, truths: dict[str, Band], rng: np.random.Generator) -> Model:
    """As many points as the example has, at uniform strains in its tested range, under the same settings."""
    materials = {}
    for name, truth in truths.items():
        strain = rng.uniform(*truth.tested, len(truth.strain))
        stress = truth.law(strain) + rng.normal(0, noise(truth), len(strain))
        settings = model.materials[name]
        assert isinstance(settings, Material)
        materials[name] = dataclasses.replace(settings, data=None, strain=strain, stress=stress)
    return dataclasses.replace(model, materials=materials)


def responses(model: Model, truths: dict[str, Band], count: int, rng: np.random.Generator) -> list[Floats]:
    """The response of `count` structures whose points have their own noise, and of `count` from one lot.

    A point's law is the true one shifted in stress. In a lot all shifts are the same multiple of the noise, taken
    with the sign of each point's stress, so that the whole structure is stronger or weaker.
    """
    structure = assemble(model)
    quantity = resolve_quantities(model, structure, model.quantities)
    laws = [truths[name].law for name in structure.point_materials]
    spreads = np.array([noise(truths[name]) for name in structure.point_materials])

    def solve(shifts: Floats) -> tuple[float, Floats]:
        shifted = [dataclasses.replace(law, y=law.y + shift) for law, shift in zip(laws, shifts, strict=True)]
        solution = solve_laws(structure, shifted, 1.0)
        assert solution is not None  # the laws rise
        return quantity.values(solution[0], solution[2], 1.0)[0], solution[2]

    senses = np.where(solve(0 * spreads)[1] < 0, -1, 1)
    draws = rng.standard_normal((count, len(laws))), np.outer(rng.standard_normal(count), senses)
    return [np.array([solve(spreads * draw)[0] for draw in kind]) for kind in draws]


def share_inside(estimate: Estimate, values: Floats) -> float:
    """No interval holds no response."""
    if estimate.lower is None or estimate.upper is None:
        return 0.0
    return float(np.mean((estimate.lower <= values) & (values <= estimate.upper)))


def study(name: str, repeats: int, count: int) -> list[list[str]]:
    rng = np.random.default_rng(0)
    model = dataclasses.replace(example_model(name), load_factors=[1])
    truths = calibrate_materials(model.materials, model.guarantee, model.units, Counter()).bands
    drawn = responses(model, truths, count, rng)
    compare(model)  # so that no method pays for loading a library
    found, seconds = defaultdict(list), defaultdict(list)
    for _ in range(repeats):
        comparison = compare(with_new_data(model, truths, rng))
        for estimate in comparison.estimates:
            found[estimate.method].append(estimate)
            seconds[estimate.method].append(comparison.seconds[estimate.method])

    rows = []
    for method, estimates in found.items():
        widths = [estimate.width for estimate in estimates if estimate.width is not None]
        errors = [abs(e.value - np.median(drawn[0])) for e in estimates if e.value is not None]
        size = f"{np.median(widths):.2f}" if widths else f"0 (off by {np.median(errors):.2f})"
        if 0 < len(widths) < repeats:
            size += f" (none in {repeats - len(widths)})"
        shares = ([100 * share_inside(estimate, values) for estimate in estimates] for values in drawn)
        inside = [f"{np.mean(share):.1f} ({min(share):.1f})" for share in shares]
        cost = f"{np.median(seconds[method]) / np.median(seconds['segmented']):.1f}"
        rows.append([name, method, size, cost, *inside])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=50, help="data sets for each structure")
    parser.add_argument("--draws", type=int, default=2000, help="structures of each kind")
    arguments = parser.parse_args()
    headings = ["Structure", "Method", "Width (mm)", "Time / segmented", "Inside, independent (%)"]
    rows = (row for name in STRUCTURES for row in study(name, arguments.repeats, arguments.draws))
    publish("rivals", "points", table([*headings, "Inside, one lot (%)"], rows, labels=2))


if __name__ == "__main__":
    main()
