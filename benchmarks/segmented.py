"""seglsq beside its peers, the plain program and the paper's MISOCP.

    python -m benchmarks.segmented [peers] [plain] [million] [start] [misocp]

With no argument every part runs. The exit status is 1 if two exact programs disagree on an objective.
"""

import argparse
import math
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import TypeVar

import numpy as np

import seglsq
from benchmarks.segmented_peers import MIN_SIZE, pwlf_sse, ruptures_cuts, skchange_cuts
from seglsq.datasets import pure_noise, smooth_curve, three_lines
from seglsq.samples import Floats

T = TypeVar("T")
Rows = Iterator[tuple[str, ...]]

PENALTY = 2.0
# Two sums of the same squares, taken in different ways, agree to this.
SAME = 1e-9
DIFFERS = "DIFFERS"


def timed(work: Callable[[], T], budget: float = 1.5) -> tuple[float, T]:
    """The least time of as many runs as fit the budget, in seconds, and the result."""
    times: list[float] = []
    while sum(times) < budget and len(times) < 200:
        cpu, wall = time.process_time(), time.perf_counter()
        result = work()
        # A busy machine inflates wall time, and the threads of a BLAS inflate CPU time.
        times.append(min(time.process_time() - cpu, time.perf_counter() - wall))
    return min(times), result


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def agreement(objective: float, other: float) -> str:
    return "equal" if math.isclose(objective, other, rel_tol=SAME) else f"{DIFFERS}: {objective!r}, {other!r}"


def objective_of(x: Floats, y: Floats, cuts: list[int]) -> float:
    parts = [(x[first:stop], y[first:stop]) for first, stop in pairwise(cuts)]
    return sum(float(np.sum((v - np.polyval(np.polyfit(u, v, 1), u)) ** 2)) + PENALTY for u, v in parts)


def peers() -> Rows:
    yield "r = 2,000, three lines, penalty 2", "Time", "seglsq is faster by", "Objective"
    x, y = three_lines(2000)
    fit = partial(seglsq.fit, x, y, PENALTY, min_size=MIN_SIZE)
    ours, best = timed(fit)
    yield "seglsq", duration(ours), "", f"{best.objective:.6f}"
    seconds, reference = timed(partial(fit, method="plain"))
    yield "Plain program", duration(seconds), f"{seconds / ours:,.0f}×", agreement(reference.objective, best.objective)
    for name, peer in ("skchange PELT", skchange_cuts), ("ruptures Pelt, jump=1", ruptures_cuts):
        peer(x[::20].copy(), y[::20].copy(), PENALTY)
        seconds, cuts = timed(partial(peer, x, y, PENALTY))
        yield name, duration(seconds), f"{seconds / ours:,.0f}×", agreement(objective_of(x, y, cuts), best.objective)
    ours, joined = timed(partial(fit, continuous=True))
    yield "seglsq, continuous", duration(ours), "", f"{joined.objective:.6f}"
    pwlf_sse(x[::100], y[::100], 2)
    seconds, sse = timed(partial(pwlf_sse, x, y, joined.n_segments))
    objective = sse + PENALTY * joined.n_segments
    yield "pwlf, continuous, told the number of lines", duration(seconds), f"{seconds / ours:,.0f}×", f"{objective:.6f}"


def plain() -> Rows:
    yield "r = 100,000", "Lines", "seglsq", "Plain program", "Faster by", "Target", "Objective"
    for name, make, penalty, target in (
        ("Three lines, penalty 2", three_lines, PENALTY, "100×"),
        ("Three lines, automatic penalty", three_lines, None, "10×"),
        ("Smooth curve, automatic penalty", smooth_curve, None, "10×"),
        ("Pure noise, automatic penalty", pure_noise, None, "10×"),
    ):
        fit = partial(seglsq.fit, *make(100_000), penalty)
        (ours, best), (seconds, reference) = timed(fit, budget=0.5), timed(partial(fit, method="plain"))
        times = duration(ours), duration(seconds), f"{seconds / ours:,.0f}×"
        yield name, str(best.n_segments), *times, target, agreement(best.objective, reference.objective)


def million() -> Rows:
    yield "r = 1,000,000, three lines", "Time", "Times one `numpy.polyfit`", "Peak memory of the process", "Target"
    x, y = three_lines(1_000_000)
    line, _ = timed(partial(np.polyfit, x, y, 1))
    for cap in None, 5:
        seconds, _ = timed(partial(seglsq.fit, x, y, PENALTY, cap))
        peak = in_new_process(
            f"import seglsq; seglsq.fit(*seglsq.datasets.three_lines(10**6), {PENALTY}, {cap})\n"
            # getrusage would report the peak of this process, which Linux hands down to its children.
            "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
        )
        name = "Penalty 2" + (f", `max_segments={cap}`" if cap else "")
        yield name, duration(seconds), f"{seconds / line:.1f}×", f"{peak * 1024 / 1e6:.0f} MB", "30×, 500 MB"


def start() -> Rows:
    yield "In a new process, after `import numpy`", "CPU time"
    clock = (
        "import time, numpy.random; start = time.process_time()\nimport seglsq; {}\nprint(time.process_time() - start)"
    )
    fit = "seglsq.fit(*seglsq.datasets.three_lines({}))"
    for name, code in ("Import", ""), ("Import, fit 200 points", fit.format(200)):
        yield name, duration(min(in_new_process(clock.format(code)) for _ in range(3)))
    with tempfile.TemporaryDirectory() as cache:
        for name in "compiling", "from the cache":
            seconds = in_new_process(clock.format(fit.format(2000)), NUMBA_CACHE_DIR=cache)
            yield f"Import, fit 2,000 points, {name}", duration(seconds)


def in_new_process(code: str, **environment: str) -> float:
    return float(subprocess.check_output([sys.executable, "-c", code], env=os.environ | environment))


def misocp(time_limit: float = 45.0) -> Rows:
    yield "r", "Dynamic program", "MISOCP (wall time)", "Status", "Optimum", "MISOCP's objective"
    for count in 12, 40, 80, 150, 200:
        fit = partial(seglsq.fit, *three_lines(count), PENALTY, max_segments=5, min_size=1)
        ours, best = timed(fit)
        began = time.perf_counter()
        with warnings.catch_warnings(action="ignore", category=seglsq.SolverWarning):
            try:
                found = fit(method="misocp", big_m=1000, time_limit=time_limit)
                status, objective = str(found.status), f"{found.objective:.6f}"
                if status == "optimal":
                    objective = agreement(found.objective, best.objective)
            except seglsq.SolverError:
                status, objective = "no fit", ""
        seconds = time.perf_counter() - began
        yield str(count), duration(ours), duration(seconds), status, f"{best.objective:.6f}", objective


def main() -> None:
    parts: dict[str, Callable[[], Rows]] = {part.__name__: part for part in (peers, plain, million, start, misocp)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"no part is called {unknown.pop()}; choose from {', '.join(parts)}")
    seglsq.fit(*three_lines(2000))
    seglsq.fit(*three_lines(20), method="plain")
    disagreed = False
    for name in chosen:
        for number, row in enumerate(parts[name]()):
            print("|", " | ".join(row), "|", flush=True)
            if number == 0:
                print("|---" * len(row) + "|")
            disagreed |= DIFFERS in row[-1]
        print()
    sys.exit(int(disagreed))


if __name__ == "__main__":
    main()
