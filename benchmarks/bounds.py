"""Time and memory of the bounds: `python -m benchmarks.bounds [paper] [processes] [grids]`."""

import argparse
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

import ddbound
from ddbound.analysis.options import Options
from ddbound.analysis.problem import pose
from ddbound.bounds.mechanics.equilibrium import newton
from ddbound.solvers.workers import WorkerPool

PAPER_LIMIT = 60.0
GRIDS = [(6, 4, 1.0), (10, 5, 1.0), (20, 12, 1.0), (30, 16, 1.5), (45, 27, 2.0), (64, 39, 3.0), (64, 39, 6.0)]


def median_seconds(work: Callable[[], Any], repeats: int = 5) -> float:
    """After one run that warms the caches."""
    times = []
    for _ in range(repeats + 1):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return statistics.median(times[1:])


def newton_seconds(model: ddbound.Model) -> float:
    """One reference solve, at the largest load."""
    problem = pose(model, Options()).sweep.problem
    return median_seconds(lambda: newton(problem.structure, problem.laws, max(model.load_factors)))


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
        runs.append((time.perf_counter() - started, bound.status != "optimal"))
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


def grids() -> Iterator[str]:
    yield "| Bars | Load factor | Past a knee | Status | Wider than attained | Time | Newton solves | Peak memory |"
    yield "|---|---|---|---|---|---|---|---|"
    for grid in GRIDS:
        with WorkerPool(1) as pool:  # a process of its own, so that the peak memory is this grid's
            yield pool.submit(grid_row, *grid).result()
    model = ddbound.grid_model(20, 12)
    one = median_seconds(lambda: ddbound.analyze(model))
    results = []
    every = median_seconds(lambda: results.append(ddbound.analyze(model, quantities=["member.*.stress"])), 3)
    optimal = sum(bound.status == "optimal" for bound in results[-1].bounds)
    yield f"\nEvery stress of the 992 bars ({optimal} optimal): {every:.2f} s, {every / one:.0f} times one quantity."


def grid_row(columns: int, rows: int, load_factor: float) -> str:
    model = ddbound.grid_model(columns, rows, load_factors=[load_factor])
    ddbound.analyze(ddbound.grid_model(3, 2))  # loads the compiled code
    started = time.perf_counter()
    (bound,) = ddbound.analyze(model).bounds
    seconds = time.perf_counter() - started
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    problem = pose(model, Options()).sweep.problem
    reference = newton(problem.structure, problem.laws, load_factor)
    assert reference is not None and bound.gap is not None
    past = (problem.laws.slope(reference[1]) < problem.laws.slopes.max()).sum()
    cells = [f"{len(model.members):,}", f"{load_factor:g}", f"{past}", bound.status, f"{100 * bound.gap:.1f} %"]
    cells += [f"{seconds:.2f} s", f"{seconds / newton_seconds(model):,.0f}", f"{megabytes:.0f} MB"]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parts = {"paper": against_the_paper, "processes": whole_processes, "grids": grids}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)} (all)")
    asked = parser.parse_args().parts or list(parts)
    if unknown := set(asked) - set(parts):
        parser.error(f"unknown part {unknown.pop()!r}")
    for part in asked:
        for line in parts[part]():
            print(line, flush=True)
        print()


if __name__ == "__main__":
    importlib.import_module("benchmarks.bounds").main()  # by this name, a worker can find the functions
