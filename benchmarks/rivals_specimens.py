"""Replay, two curves and sampling against the bounds, on a redundant truss whose true population is known.

The population is a made-up aluminium alloy. Every repeat tests new specimens of it, and the intervals are scored on
structures built from other specimens, in three ways.
"""

import argparse
import dataclasses
from collections import defaultdict

import numpy as np

import ddbound
from benchmarks.pages import publish, table
from ddbound.arrays import Floats, Ints
from ddbound.bounds.mechanics.equilibrium import solve_laws
from ddbound.polyline import Polyline
from ddbound.rivals import compare
from ddbound.structure import resolve_quantities

METHODS = ("segmented", "replay", "two-curves", "sampling")
SPECIMENS = 45
LOAD_FACTOR = 68  # takes the two chords at the wall past the knee
STRAINS = np.concatenate([np.arange(0, 0.006, 2e-4), np.arange(0.006, 0.0201, 1e-3)])


def specimen(rng: np.random.Generator) -> Floats:
    """The stress at each of STRAINS. The modulus scatters by 2 %, and the proof stress by 4 %."""
    modulus, proof = rng.normal(69_000, 1380), rng.normal(250, 10)
    stress = np.linspace(0, 1.3 * proof, 500)
    return np.interp(STRAINS, stress / modulus + 0.002 * (stress / proof) ** 18, stress)  # Ramberg-Osgood


def tested_truss(rng: np.random.Generator) -> ddbound.Model:
    """The paper's truss of 29 bars, with new specimens."""
    material = ddbound.Material(
        strain=np.tile(STRAINS, SPECIMENS),
        stress=np.concatenate([specimen(rng) for _ in range(SPECIMENS)]),
        specimen=np.repeat(np.arange(SPECIMENS), len(STRAINS)),
        mirror=True,
    )
    return dataclasses.replace(
        ddbound.example_model("truss"),
        materials={"material": material},
        guarantee=ddbound.Guarantee(),
        load_factors=[LOAD_FACTOR],
        quantities=["node.12.uy", "member.*.stress"],
    )


def lots_of_members(model: ddbound.Model) -> dict[str, Ints]:
    """For each way to build the truss, the lot that each member comes from."""
    is_chord = [model.nodes[one.nodes[0]][1] == model.nodes[one.nodes[1]][1] for one in model.members.values()]
    count = len(is_chord)
    return {"one lot": np.zeros(count, int), "two lots": np.array(is_chord, int), "all differ": np.arange(count)}


def responses(model: ddbound.Model, lots: Ints, count: int, rng: np.random.Generator) -> Floats:
    """The quantities of `count` structures, a row for each."""
    structure = ddbound.assemble(model)
    quantities = resolve_quantities(model, structure, model.quantities)
    rows = []
    for _ in range(count):
        curves = [specimen(rng) for _ in range(lots.max() + 1)]
        laws = [Polyline(np.r_[-STRAINS[:0:-1], STRAINS], np.r_[-curve[:0:-1], curve], 0, 0) for curve in curves]
        solution = solve_laws(structure, [laws[lot] for lot in lots], LOAD_FACTOR)
        assert solution is not None and abs(solution[1]).max() < STRAINS[-1]  # the load is well below collapse
        rows.append(quantities.values(solution[0], solution[2], LOAD_FACTOR))
    return np.array(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=20, help="sets of specimens")
    parser.add_argument("--draws", type=int, default=1000, help="structures of each kind")
    arguments = parser.parse_args()
    rng = np.random.default_rng(0)
    model = tested_truss(rng)
    built = {name: responses(model, lots, arguments.draws, rng) for name, lots in lots_of_members(model).items()}

    widths, tip_inside, stresses_inside = defaultdict(list), defaultdict(list), defaultdict(list)
    for _ in range(arguments.repeats):
        estimates = compare(tested_truss(rng), methods=METHODS).estimates
        for method in METHODS:
            lower, upper = np.array([(e.lower, e.upper) for e in estimates if e.method == method], dtype=float).T
            widths[method].append((upper[0] - lower[0], np.median((upper - lower)[1:])))
            inside = [(lower <= values) & (values <= upper) for values in built.values()]
            tip_inside[method].append([each[:, 0].mean() for each in inside])
            stresses_inside[method].append([each[:, 1:].mean() for each in inside])

    lines: list[str] = []
    for column, (name, shares) in enumerate((("Tip (mm)", tip_inside), ("Stresses (MPa)", stresses_inside))):
        rows = []
        for method in METHODS:
            figures = np.median(widths[method], axis=0)[column], *(100 * np.mean(shares[method], axis=0))
            rows.append([method, *(f"{figure:.1f}" for figure in figures)])
        lines += [*table([name, "Width", *(f"Inside, {kind} (%)" for kind in built)], rows), ""]
    publish("rivals", "specimens", lines)


if __name__ == "__main__":
    main()
