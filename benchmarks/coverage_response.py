"""What the guarantee costs and gives on the truss example: `python -m benchmarks.coverage_response [--draws N]`."""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from benchmarks.coverage import PAPER
from benchmarks.coverage_populations import NOISE, THREE_LINES, Points
from benchmarks.pages import publish, table
from ddbound import Guarantee, Material, Model, analyze, assemble, example_model
from ddbound.arrays import Floats
from ddbound.bounds.mechanics.equilibrium import solve_laws
from ddbound.structure import resolve_quantities

QUANTITY = "node.12.uy"
LOAD_FACTORS = (0.5, 1.0)
STRUCTURES = 1000
PROCEDURES: tuple[tuple[str, int, Guarantee, dict[str, Any]], ...] = (
    ("paper", 200, Guarantee(calibration="in-sample"), PAPER),
    ("default", 200, Guarantee(), {}),
    ("paper", 1000, Guarantee(calibration="in-sample"), PAPER),
    ("default", 1000, Guarantee(), {}),
    ('scope = "structure"', 1000, Guarantee(0.9, scope="structure"), {}),
)


def random_responses(model: Model, count: int) -> Floats:
    """Load factors by structures. Each member has the true law plus its own noise."""
    structure, rng = assemble(model), np.random.default_rng(0)
    quantities = resolve_quantities(model, structure, [QUANTITY])
    responses = np.empty((len(LOAD_FACTORS), count))
    for column in range(count):
        shifts = rng.normal(0, NOISE, len(structure.volumes))
        laws = [replace(THREE_LINES, y=THREE_LINES.y + shift) for shift in shifts]
        for row, load_factor in enumerate(LOAD_FACTORS):
            solution = solve_laws(structure, laws, load_factor)
            assert solution is not None  # the laws rise
            responses[row, column] = quantities.values(solution[0], solution[2], load_factor)[0]
    return responses


def intervals(model: Model, samples: int, guarantee: Guarantee, keys: dict[str, Any], draws: int) -> Floats:
    """Draws by load factors by (lower, upper). Procedures with as many samples see the same data."""
    found = []
    for draw in range(draws):
        material = Material(**Points().draw(samples, np.random.default_rng([samples, draw])), **keys)
        drawn = replace(model, materials=dict.fromkeys(model.materials, material), guarantee=guarantee)
        bounds = analyze(drawn, quantities=[QUANTITY], load_factors=LOAD_FACTORS).bounds
        found.append([(bound.lower, bound.upper) for bound in bounds])
    return np.array(found, dtype=float)


def rows(draws: int) -> Iterator[list[str]]:
    model = example_model("truss")
    responses = random_responses(model, STRUCTURES)
    for name, samples, guarantee, keys in PROCEDURES:
        found = intervals(model, samples, guarantee, keys, draws if samples == 200 else max(1, draws // 4))
        lower, upper = found[..., :1], found[..., 1:]
        inside = ((lower <= responses) & (responses <= upper)).all(axis=1).mean(axis=1)
        widths = (f"{width:.3f} mm" for width in np.median(upper - lower, axis=0).ravel())
        yield [name, f"{samples:,}", str(len(found)), *widths, f"{100 * inside.min():.1f} %"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=100, help="at r = 200; larger data sets get fewer")
    headings = ["Procedure", "r", "Draws", "Median width, half load", "Median width, full load"]
    publish("confidence", "cost", table([*headings, "Structures inside, worst draw"], rows(parser.parse_args().draws)))


if __name__ == "__main__":
    main()
