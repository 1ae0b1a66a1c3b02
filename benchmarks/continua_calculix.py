"""One reference solve against CalculiX, on the same deck. Both run on one thread if OMP_NUM_THREADS is 1."""

from __future__ import annotations

import resource
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.continua_bodies import LAWS, MODULUS, cantilever, references
from ddbound import Mesh, Model
from ddbound.structure.continuum.body import Body, assemble_body

TYPES = {"triangle6": "CPS6", "quad8": "CPS8", "tetra10": "C3D10", "hexahedron20": "C3D20"}
HEADINGS = ("Mesh", "Law", "Unknowns", "ddbound, s", "CalculiX, s", "Times faster", "Displacements differ by, %")


def deck(model: Model, body: Body, law: str) -> Iterator[str]:
    """In one increment, flow plasticity is deformation theory. Only the loaded end is printed."""
    grid, (block,) = body.mesh.grid, body.mesh.grid.blocks
    yield "*NODE"
    yield from (f"{node}, {', '.join(f'{x:.12g}' for x in place)}" for node, place in enumerate(grid.points, 1))
    yield f"*ELEMENT, TYPE={TYPES[block.shape]}, ELSET=BODY"
    for element, nodes in enumerate(block.nodes + 1, 1):
        yield ",\n".join(", ".join(map(str, part)) for part in ([element, *nodes[:15]], nodes[15:]) if len(part))
    for name in ("x0", "x1"):
        yield from (f"*NSET, NSET={name}", *map(str, grid.groups[name].nodes + 1))
    yield from ("*MATERIAL, NAME=METAL", "*ELASTIC", f"{MODULUS}, {model.poisson('metal')}")
    if law != "elastic":
        yield from ("*PLASTIC", *(f"{stress}, {strain - stress / MODULUS:.12g}" for strain, stress in LAWS[law][1:]))
    yield from ("*SOLID SECTION, ELSET=BODY, MATERIAL=METAL", *["1."] * (grid.dimension == 2))
    yield from ("*BOUNDARY", f"x0, 1, {grid.dimension}", "*STEP", "*STATIC", "1., 1.", "*CLOAD")
    forces = body.forces(model.loadings()[0])[:, 1]
    yield from (f"{node + 1}, 2, {forces[node]:.12g}" for node in np.flatnonzero(forces))
    yield from ("*NODE PRINT, NSET=x1", "U", "*END STEP", "")


def compare(shape: str, counts: Sequence[int], law: str) -> list[object]:
    """Our time runs from reading the deck to the checked state. It leaves out the start of Python."""
    model = replace(cantilever(shape, counts, law, 13), quantities=["group.x1.uy"])
    body = assemble_body(model)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "job.inp")).write_text("\n".join(deck(model, body, law)))
        started = time.process_time()
        mesh = Mesh(path, body.mesh.kind, body.mesh.thickness, "metal")
        (ours,), our_time = references(replace(model, mesh=mesh)), time.process_time() - started
        started = _time_of_children()
        subprocess.run(["ccx", "job"], cwd=folder, check=True, capture_output=True)
        their_time, printed = _time_of_children() - started, path.with_suffix(".dat").read_text()
    nodes, _, moved, _ = np.loadtxt(printed.rpartition("time")[2].splitlines()[1:]).T
    theirs = body.groups.extent("x1", "").weights[nodes.astype(int) - 1] @ moved
    times = [f"{our_time:.2f}", f"{their_time:.2f}", f"{their_time / our_time:.1f}"]
    return [shape, law, f"{len(body.free):,}", *times, f"{100 * abs(ours / theirs - 1):.3f}"]


def _time_of_children() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime
