"""The sharpness, speed and accuracy of meshed bodies. It rewrites its sections of continua.md."""

from __future__ import annotations

import argparse
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

import ddbound
from benchmarks import continua_calculix, continua_errors, continua_locking
from benchmarks.continua_bodies import cantilever, holed_strip, references
from benchmarks.continua_meshes import dimension_of
from benchmarks.pages import publish, table
from ddbound import Model
from ddbound.analysis.continuum.problem import pose_body
from ddbound.analysis.options import Options

Rows = Iterable[Sequence[object]]

# Each with an elastic load, two past yield, and one for the flat law.
BODIES: dict[str, tuple[Callable[[str, float], Model], tuple[float, ...]]] = {
    "holed strip": (partial(holed_strip, "quad8", 8), (40, 100, 135, 100)),
    "notched bar": (partial(holed_strip, "quad8", 8, kind="axisymmetric"), (30, 65, 85, 60)),
    "cantilever": (partial(cantilever, "quad8", [24, 8]), (5, 13, 17, 12)),
    "cantilever, off the root": (partial(cantilever, "quad8", [24, 8], away=0.25), (5, 13, 17, 12)),
}
LARGE = {"quad8": (224, 60), "triangle6": (200, 52), "hexahedron20": (32, 8, 7), "tetra10": (24, 8, 5)}


def gaps() -> Rows:
    for name, (build, loads) in BODIES.items():
        for law, load in zip(("elastic", "hardening", "hardening", "flat"), loads, strict=True):
            started, result = time.process_time(), ddbound.analyze(build(law, load))
            shown = [_percent(bound.gap) for bound in result.bounds]
            yield [name, law, load, *shown, f"{time.process_time() - started:.1f}"]


def speed(size: float) -> Rows:
    """Each analysis has a process of its own, so that the peak of the memory is its own."""
    for shape, counts in _scaled(size).items():
        for quantity in range(2):
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                yield pool.submit(_timed, shape, counts, quantity).result()


def calculix(size: float) -> Rows:
    for shape, counts in _scaled(size).items():
        references(cantilever(shape, [8, 4, 1][: len(counts)], "hardening", 13))  # to load the compiled code
        yield from (continua_calculix.compare(shape, counts, law) for law in ("elastic", "hardening"))


def _timed(shape: str, counts: Sequence[int], quantity: int) -> list[object]:
    ddbound.analyze(cantilever(shape, [8, 4, 1][: len(counts)], "hardening", 13), work_limit=100)
    model = cantilever(shape, counts, "hardening", 13)
    model, started = replace(model, quantities=[model.quantities[quantity]]), time.process_time()
    posed = pose_body(model, Options())
    posed.sweep.prepare(0)
    newton, unknowns = time.process_time() - started, len(posed.body.free)
    del posed
    started, (bound,) = time.process_time(), ddbound.analyze(model, time_limit=180).bounds
    seconds = time.process_time() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)
    costs = [f"{seconds:.1f}", f"{peak:.2f}", f"{seconds / newton:.0f}"]
    return [shape, f"`{bound.quantity}`", f"{unknowns:,}", _percent(bound.gap), *costs]


def _scaled(size: float) -> dict[str, list[int]]:
    """With about this share of the unknowns."""
    return {
        shape: [
            max(round(count * size ** (1 / dimension_of(shape))), least)
            for count, least in zip(counts, (8, 4, 1), strict=False)
        ]
        for shape, counts in LARGE.items()
    }


def _percent(share: float | None) -> str:
    return "no bound" if share is None else f"{100 * share:.1f}"


SECTIONS: dict[str, Callable[[float], Iterator[str]]] = {
    "gaps": lambda _: table(("Body", "Law", "Load, MPa", "Displacement, %", "Stress, %", "Seconds"), gaps(), 2),
    "speed": lambda size: table(
        ("Mesh", "Quantity", "Unknowns", "Gap, %", "Seconds", "Peak, GB", "Newton solves"), speed(size), 2
    ),
    "calculix": lambda size: table(continua_calculix.HEADINGS, calculix(size), 2),
    "locking": lambda _: table(continua_locking.HEADINGS, continua_locking.rows()),
    "mesh-error": lambda _: table(continua_errors.HEADINGS, continua_errors.rows(), 3),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; by default all")
    parser.add_argument("--size", type=float, default=1.0, help="the share of the unknowns, for speed and calculix")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(unknown)}")
    for key in arguments.sections or SECTIONS:
        publish("continua", key, SECTIONS[key](arguments.size))


if __name__ == "__main__":
    main()
