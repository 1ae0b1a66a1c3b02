"""Time and memory of the bounds: `python -m benchmarks.bounds [PART ...]`.

The part `specimens` takes folders of test files, each with the specimens of one material: `--specimens FOLDER`."""

import argparse
import copy
import importlib
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

import ddbound
from benchmarks import neumaier_pownuk
from benchmarks.pages import publish, short_name, table
from ddbound.analysis.options import Options
from ddbound.analysis.problem import pose
from ddbound.bounds.mechanics.equilibrium import newton
from ddbound.bounds.problem import Problem
from ddbound.data import Preparation
from ddbound.solvers.workers import WorkerPool

PAPER_LIMIT = 20.0
GRIDS = [(6, 4, 1.0), (10, 5, 1.0), (20, 12, 1.0), (30, 16, 1.5), (45, 27, 2.0), (64, 39, 3.0), (64, 39, 6.0)]
CONES = [(6, 4, 1.0), (24, 10, 0.957), (70, 35, 1.2), (130, 60, 1.2), (222, 111, 1.2)]
SIZING_ROUNDS = 5
SIZED = [(6, 4), (24, 10), (70, 35), (130, 60)]
STRESSES = [(3, 2, 2.0), (24, 10, 0.377), (24, 10, 0.957)]
MODULUS, SCATTER = 70000.0, 0.1
BILINEAR = ddbound.Material(law=[[0.0, 0.0], [250 / MODULUS, 250], [0.05, 315]], mirror=True, scatter=SCATTER)


def grid(columns: int, rows: int, load_factor: float, material: ddbound.Material | None = None) -> ddbound.Model:
    """In the truss example's material, or in another under loads of 100 kN."""
    if material is None:
        return ddbound.grid_model(columns, rows, load_factors=[load_factor])
    model = ddbound.grid_model(columns, rows, load=1e5, load_factors=[load_factor])
    return replace(model, materials={"material": material}, guarantee=ddbound.Guarantee())


def timed(model: ddbound.Model) -> tuple[ddbound.Result, float]:
    ddbound.analyze(
        grid(12, 8, 1.0, BILINEAR), quantities=["member.5.stress"], work_limit=60
    )  # loads the compiled code
    ddbound.analyze(grid(3, 2, 1.0))
    started = time.perf_counter()
    return ddbound.analyze(model), time.perf_counter() - started


def attained_width(result: ddbound.Result) -> float:
    return float(sum(np.ptp(np.array(bound.attained, dtype=float)) for bound in result.bounds))


def wider(result: ddbound.Result) -> str:
    """The sum of the widths against the sum of the attained ones."""
    if all(bound.status == "optimal" for bound in result.bounds):
        return "optimal"
    width = sum(np.ptp(np.array([bound.lower, bound.upper], dtype=float)) for bound in result.bounds)
    return f"{100 * (width / attained_width(result) - 1):.2f} %"


def median_seconds(work: Callable[[], Any], repeats: int = 5) -> float:
    """After one run that warms the caches."""
    times = []
    for _ in range(repeats + 1):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return statistics.median(times[1:])


def newton_seconds(model: ddbound.Model) -> float:
    """One reference solve at the largest load, from scratch: each gets matrices that have not been ordered yet."""
    problem = pose(model, Options()).sweep.problem
    fresh = [copy.copy(problem.structure) for _ in range(4)]
    for structure in fresh:
        object.__setattr__(structure, "L", problem.structure.L.copy())
    return median_seconds(lambda: newton(fresh.pop(), problem.laws, max(model.load_factors)), 3)


def against_the_paper() -> Iterator[str]:
    yield "| Both bounds at full load | tight | Newton solves | paper, CBC | paper, HiGHS | Speed-up |"
    yield "|---|---|---|---|---|---|"
    for name in ("truss", "frame"):
        yield paper_row(name)


def paper_row(name: str) -> str:
    model = replace(ddbound.example_model(name), load_factors=[1.0])
    tight = median_seconds(lambda: ddbound.analyze(model), 15)
    runs = []
    for solver in ("cbc", "highs"):
        started = time.perf_counter()
        (bound,) = ddbound.analyze(model, formulation="paper", solver=solver, time_limit=PAPER_LIMIT).bounds
        runs.append((time.perf_counter() - started, any(bound.stopped)))
    cells = " | ".join(f"{'unfinished at ' * cut}{seconds:.0f} s" for seconds, cut in runs)
    fastest, cut = min(runs)
    speed_up = f"{'at least ' * cut}{fastest / tight:,.0f} ×"
    return f"| {name} | {1000 * tight:.0f} ms | {tight / newton_seconds(model):,.0f} | {cells} | {speed_up} |"


def whole_processes() -> Iterator[str]:
    yield "| `ddbound run`, start to exit | Bounds | Time | Newton solves |"
    yield "|---|---|---|---|"
    for name in ("truss", "frame", "cable-strut"):
        yield process_row(name, "load sweep", [])
    yield process_row("truss", "every stress", ["--load-factor=1", "--quantity=member.*.stress"])


def process_row(name: str, label: str, options: list[str]) -> str:
    model = ddbound.example_model(name)
    command = [sys.executable, "-m", "ddbound"]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([*command, "example", name, folder], check=True, capture_output=True)
        run = [*command, "run", f"{folder}/model.toml", *options]
        seconds = median_seconds(lambda: subprocess.run(run, check=True, capture_output=True), 3)
    count = 2 * (len(model.members) if options else len(model.load_factors))
    return f"| {name}, {label} | {count} | {seconds:.2f} s | {seconds / newton_seconds(model):,.0f} |"


def tips(cases: list[tuple[int, int, float]], material: ddbound.Material | None) -> Iterator[str]:
    yield "| Bars | Load factor | Yielded | Wider than attained | Time | Newton solves | Peak memory |"
    yield "|--:|--:|--:|--:|--:|--:|--:|"
    for case in cases:
        with WorkerPool(1) as pool:  # a process of its own, so that the peak memory is this grid's
            yield pool.submit(tip_row, *case, material).result()


def tip_row(columns: int, rows: int, load_factor: float, material: ddbound.Material | None) -> str:
    model = grid(columns, rows, load_factor, material)
    result, seconds = timed(model)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    yielded = past_the_knee(pose(model, Options()).sweep.problem, load_factor)
    cells = [f"{len(model.members):,}", f"{load_factor:g}", f"{yielded}", wider(result)]
    cells += [f"{seconds:.2f} s", f"{seconds / newton_seconds(model):,.0f}", f"{megabytes:,.0f} MB"]
    return f"| {' | '.join(cells)} |"


def past_the_knee(problem: Problem, load_factor: float) -> int:
    """How many bars have yielded in the reference solution."""
    reference = newton(problem.structure, problem.laws, load_factor)
    assert reference is not None
    return int((problem.laws.slope(reference[1]) < problem.laws.slopes.max() / 2).sum())


def sized_grid(columns: int, rows: int) -> ddbound.Model:
    """Its most stressed bars are thickened, and a tenth of all bars yield under its load."""
    model = grid(columns, rows, 1.0, BILINEAR)
    for _ in range(SIZING_ROUNDS):
        problem = pose(model, Options()).sweep.problem
        elastic = newton(problem.structure, problem.laws, 0.01)
        assert elastic is not None
        strains = abs(elastic[1])
        factors = np.maximum(strains / np.quantile(strains, 0.85), 1)
        members = zip(model.members.items(), factors, strict=True)
        model = replace(model, members={name: replace(bar, area=bar.area * by) for (name, bar), by in members})
    problem = pose(model, Options()).sweep.problem
    low, high = 0.0, 0.02 * (250 / MODULUS) / np.quantile(strains, 0.9)  # twice the load at which they would if elastic
    for _ in range(10):
        middle = (low + high) / 2
        low, high = (middle, high) if past_the_knee(problem, middle) < len(model.members) / 10 else (low, middle)
    return replace(model, load_factors=[high])


def sized_row(columns: int, rows: int) -> list[str]:
    model = sized_grid(columns, rows)
    result, seconds = timed(model)
    yielded = past_the_knee(pose(model, Options()).sweep.problem, model.load_factors[0])
    peak = max(abs(state.strains).max() for state in result.bounds[0].states if state)
    cells = [f"{len(model.members):,}", f"{yielded:,}", f"{100 * peak:.1f} %", wider(result), f"{seconds:.2f} s"]
    return [*cells, f"{seconds / newton_seconds(model):,.0f}"]


def a_tenth_yielded() -> Iterator[str]:
    headings = ["Bars", "Yielded", "Peak strain", "Wider than attained", "Time", "Newton solves"]
    return table(headings, (sized_row(*size) for size in SIZED), labels=0)


def stresses() -> Iterator[str]:
    yield "| Band | Bars | Load factor | Wider than attained | Time | Newton solves for each stress |"
    yield "|---|--:|--:|--:|--:|--:|"
    for band, model in [("Strip", grid(20, 12, 1.0)), *(("Cone", grid(*case, BILINEAR)) for case in STRESSES)]:
        result, seconds = timed(replace(model, quantities=["member.*.stress"]))
        each = seconds / newton_seconds(model) / len(model.members)
        cells = [band, f"{len(model.members)}", f"{model.load_factors[0]:g}", wider(result)]
        yield f"| {' | '.join(cells)} | {seconds:.2f} s | {each:.1f} |"


def baseline() -> Iterator[str]:
    yield "| Quantity | ddbound: wider | Time | Newton solves | Baseline: wider | Time | Newton solves |"
    yield "|---|--:|--:|--:|--:|--:|--:|"
    model = grid(24, 10, 0.377, ddbound.Material(modulus=MODULUS, scatter=SCATTER))
    structure, unit = ddbound.assemble(model), newton_seconds(model)
    theirs = median_seconds(lambda: neumaier_pownuk.enclose(structure, MODULUS, SCATTER, 0.377), 3)
    displacements, all_stresses = neumaier_pownuk.enclose(structure, MODULUS, SCATTER, 0.377)
    tip = displacements[np.flatnonzero(structure.f)[-1]]
    for name, asked, width in (
        ("Tip", model.quantities, tip),
        ("Every stress", ["member.*.stress"], all_stresses.sum()),
    ):
        result, seconds = timed(replace(model, quantities=asked))
        cells = [name, wider(result), f"{seconds:.2f} s", f"{seconds / unit:,.0f}"]
        cells += [f"{100 * (width / attained_width(result) - 1):.1f} %", f"{theirs:.2f} s", f"{theirs / unit:,.0f}"]
        yield f"| {' | '.join(cells)} |"


def specimens(folders: list[str]) -> Iterator[str]:
    """The load is given by the stress that the most stressed bar would have if it stayed elastic."""
    yield "| Specimens | Load over yield | Wider than attained | Time | Newton solves |"
    yield "|---|--:|--:|--:|--:|"
    linear = ddbound.analyze(grid(24, 10, 1.0, ddbound.Material(modulus=MODULUS))).bounds[0].states[0]
    assert linear is not None
    for folder in folders:
        material = ddbound.Material(f"{folder}/*", max_strain=0.02, mirror=True, preparation=Preparation(toe=True))
        (band,) = ddbound.analyze(grid(1, 1, 0.0, material)).bands.values()
        for share in (0.5, 1.0, 1.3, 1.6):
            model = grid(24, 10, share * float(band.law(0.012)) / abs(linear.stresses).max(), material)
            model = replace(model, materials={"material": band})
            result, seconds = timed(model)
            solves = seconds / newton_seconds(model)
            yield f"| {short_name(folder)} | {share:g} | {wider(result)} | {seconds:.2f} s | {solves:,.0f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parts: dict[str, Callable[[], Iterator[str]]] = {
        "paper": against_the_paper,
        "processes": whole_processes,
        "grids": lambda: tips(GRIDS, None),
        "cones": lambda: tips(CONES, BILINEAR),
        "yielded": a_tenth_yielded,
        "stresses": stresses,
        "baseline": baseline,
        "specimens": lambda: specimens(arguments.specimens),
    }
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)} (all)")
    parser.add_argument("--specimens", metavar="FOLDER", action="append", default=[], help="can be repeated")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"unknown part {unknown.pop()!r}")
    for part in arguments.parts or parts:
        if part == "specimens" and not arguments.specimens:
            print("The part specimens is left out: it needs --specimens FOLDER.", file=sys.stderr)
        else:
            publish("bounds", part, parts[part]())


if __name__ == "__main__":
    importlib.import_module("benchmarks.bounds").main()  # by this name, a worker can find the functions
