"""seglsq beside its peers, the plain program and the paper's MISOCP.

    python -m benchmarks.segmented [peers] [titanium] [fitfast] [continuous] [long_lines] [plain] [million] [start]
        [misocp]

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
from benchmarks.pages import publish, table
from benchmarks.segmented_peers import MIN_SIZE, mvsr_cuts, pwlf_sse, ruptures_cuts, skchange_cuts
from seglsq.datasets import pure_noise, smooth_curve, three_lines, titanium_heat
from seglsq.samples import Floats

T = TypeVar("T")
Rows = Iterator[tuple[str, ...]]

PENALTY = 2.0
# Two sums of the same squares, taken in different ways, agree to this.
SAME = 1e-9
DIFFERS = "DIFFERS"
FITFAST_DATA = ("Three lines", three_lines, 3), ("Smooth curve", smooth_curve, 5)
FITFAST_COUNTS = 2000, 100_000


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
    yield "Three lines", "r", "Its time", "Time of seglsq", "seglsq is faster by", "Objective"
    for name, peer, lines, counts in (
        ("mvsr, told the number of lines", partial(mvsr_cuts, lines=3), 3, (2000, 8000)),
        ("ruptures-rs Pelt, jump=1", partial(ruptures_cuts, penalty=PENALTY, package="ruptures_rs"), None, (2000,)),
        ("skchange PELT", partial(skchange_cuts, penalty=PENALTY), None, (2000,)),
        ("ruptures Pelt, jump=1", partial(ruptures_cuts, penalty=PENALTY), None, (2000,)),
    ):
        try:
            peer(*three_lines(100))
        except (ImportError, OSError) as error:  # mvsr's wheel needs a recent C library
            print(f"{name} is left out: {error}", file=sys.stderr)
            continue
        for count in counts:
            x, y = three_lines(count)
            ours, best = timed(partial(seglsq.fit, x, y, PENALTY, min_size=MIN_SIZE, n_segments=lines))
            seconds, cuts = timed(partial(peer, x, y))
            times = duration(seconds), duration(ours), f"{seconds / ours:,.0f}×"
            yield name, f"{count:,}", *times, agreement(objective_of(x, y, cuts), best.objective)


def titanium() -> Rows:
    yield "Lines", "seglsq", "Status", "pwlf", "seglsq is faster by", "pwlf's error over the optimum"
    x, y = titanium_heat()
    pwlf_sse(x, y, 2)
    for lines in range(2, 9):
        ours, best = timed(partial(seglsq.fit, x, y, n_segments=lines, continuous=True))
        seconds, sse = timed(partial(pwlf_sse, x, y, lines))
        times = duration(ours), best.status, duration(seconds), f"{seconds / ours:,.0f}×"
        yield str(lines), *times, f"{sse / best.sse:.4f}"


def fitfast() -> Rows:
    yield "Data", "r", "Lines", "seglsq", "Status", "`fitfast`", "seglsq is faster by", "Its error over ours"
    for name, make, lines in FITFAST_DATA:
        for count in FITFAST_COUNTS:
            x, y = make(count)
            ours, best = timed(partial(seglsq.fit, x, y, n_segments=lines, continuous=True))
            seconds, sse = timed(partial(pwlf_sse, x, y, lines, "fitfast"))
            times = duration(ours), best.status, duration(seconds), f"{seconds / ours:,.0f}×"
            yield name, f"{count:,}", str(lines), *times, f"{sse / best.sse:.4f}"


def continuous() -> Rows:
    yield "Data", "r", "Lines", "Time", "Status", "Gap"
    for count, counts_of_lines in (1000, (5, 8)), (100_000, (3, 5)):
        for name, make in ("Three lines", three_lines), ("Smooth curve", smooth_curve), ("Random walk", random_walk):
            for lines in counts_of_lines:
                if count in FITFAST_COUNTS and (name, make, lines) in FITFAST_DATA:
                    continue
                seconds, fit = timed(partial(seglsq.fit, *make(count), n_segments=lines, continuous=True), budget=0.3)
                yield name, f"{count:,}", str(lines), duration(seconds), fit.status, f"{100 * fit.gap / fit.sse:.2g} %"


def long_lines() -> Rows:
    yield "Random walk, `min_size` = r / 10", "Time"
    for count in 10_000, 40_000, 160_000:
        yield f"r = {count:,}", duration(timed(partial(seglsq.fit, *random_walk(count), 1, min_size=count // 10))[0])


def random_walk(count: int) -> tuple[Floats, Floats]:
    x, steps = pure_noise(count)
    return x, steps.cumsum()


def plain() -> Rows:
    yield "r = 100,000", "Lines", "seglsq", "Plain program", "Faster by", "Objective"
    for name, make, penalty in (
        ("Three lines, penalty 2", three_lines, PENALTY),
        ("Three lines, penalty 0.07", three_lines, 0.07),
        ("Smooth curve, penalty 0.07", smooth_curve, 0.07),
        ("Pure noise, penalty 46", pure_noise, 46),
    ):
        fit = partial(seglsq.fit, *make(100_000), penalty)
        (ours, best), (seconds, reference) = timed(fit, budget=0.5), timed(partial(fit, method="plain"))
        times = duration(ours), duration(seconds), f"{seconds / ours:,.0f}×"
        yield name, str(best.n_segments), *times, agreement(best.objective, reference.objective)


def million() -> Rows:
    yield "r = 1,000,000, three lines", "Time", "Times one `numpy.polyfit`", "Peak memory of the process"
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
        yield name, duration(seconds), f"{seconds / line:.1f}×", f"{peak * 1024 / 1e6:.0f} MB"


def start() -> Rows:
    yield "In a new process, after `import numpy`", "CPU time"
    clock = (
        "import time, numpy.random; start = time.process_time()\nimport seglsq; {}\nprint(time.process_time() - start)"
    )
    fit = "seglsq.fit(*seglsq.datasets.three_lines({}))"
    for name, code in ("Import", ""), ("Import, fit 200 points", fit.format(200)):
        yield name, duration(min(in_new_process(clock.format(code)) for _ in range(3)))
    for kind, code in ("fit", fit), ("continuous fit of", fit[:-1] + ", n_segments=4, continuous=True)"):
        with tempfile.TemporaryDirectory() as cache:
            for name in "compiling", "from the cache":
                seconds = in_new_process(clock.format(code.format(2000)), NUMBA_CACHE_DIR=cache)
                yield f"Import, {kind} 2,000 points, {name}", duration(seconds)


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
    tables = peers, titanium, fitfast, continuous, long_lines, plain, million, start, misocp
    parts: dict[str, Callable[[], Rows]] = {part.__name__: part for part in tables}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"no part is called {unknown.pop()}; choose from {', '.join(parts)}")
    seglsq.fit(*three_lines(2000), n_segments=4, continuous=True)
    seglsq.fit(*three_lines(20), method="plain")
    disagreed = False
    for name in chosen:
        headings, *rows = parts[name]()
        publish("seglsq", name, table(headings, rows))
        disagreed |= any(DIFFERS in row[-1] for row in rows)
    sys.exit(int(disagreed))


if __name__ == "__main__":
    main()
