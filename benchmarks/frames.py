"""Fibre beams: the cost of the bounds on two frames, and the error of the default mesh against OpenSees.

python -m benchmarks.frames bounds [--time-limit SECONDS]
python -m benchmarks.frames mesh
python -m benchmarks.frames opensees [--frames N]     # needs openseespy
"""

import argparse
import itertools
import time
from collections.abc import Iterator

import ddbound
from benchmarks.pages import publish
from ddbound import Material, Member, Model
from ddbound.analysis.options import Options
from ddbound.analysis.problem import pose
from ddbound.structure import LoadCase, Section

BAY, STOREY = 6000.0, 3500.0  # mm
STEEL: list[list[float]] = [[0, 0], [0.00175, 350], [0.1, 743]]
SECTIONS = {
    "column": Section("i", h=260, b=260, tf=17.5, tw=10),
    "beam": Section("i", h=360, b=170, tf=12.7, tw=8),
    "box": Section("box", h=250, b=250, t=12),
}


def planar_frame(scatter: float = 0.05) -> Model:
    """Five storeys of three bays: 35 members. It is elastic at load factor 1, and past yield at 2."""
    nodes = {f"{line}{floor}": (i * BAY, floor * STOREY) for i, line in enumerate("ABCD") for floor in range(6)}
    columns = [(f"{line}{floor - 1}", f"{line}{floor}") for line in "ABCD" for floor in range(1, 6)]
    beams = [(f"{a}{floor}", f"{b}{floor}") for a, b in itertools.pairwise("ABCD") for floor in range(1, 6)]
    members = {"-".join(ends): Member(ends, "steel", section="column") for ends in columns}
    members |= {"-".join(ends): Member(ends, "steel", section="beam") for ends in beams}
    return Model(
        nodes,
        members,
        {"steel": Material(law=STEEL, mirror=True, scatter=scatter)},
        supports={f"{line}0": ["ux", "uy", "rz"] for line in "ABCD"},
        loads={f"A{floor}": {"fx": 60e3} for floor in range(1, 6)},
        cases={"dead": LoadCase({}, {"-".join(ends): {"wy": -30} for ends in beams}, scaled=False)},
        sections=SECTIONS,
        load_factors=[1, 2],
        quantities=["node.A5.ux"],
    )


def space_frame(scatter: float = 0.05) -> Model:
    """Three storeys of one bay each way: 24 members, under a wind that twists it. It is past yield at load factor 2."""
    plan = {"A": (0, 0), "B": (BAY, 0), "C": (BAY, BAY), "D": (0, BAY)}
    nodes = {f"{line}{floor}": (*place, floor * STOREY) for line, place in plan.items() for floor in range(4)}
    columns = [(f"{line}{floor - 1}", f"{line}{floor}") for line in plan for floor in range(1, 4)]
    beams = [(f"{a}{floor}", f"{b}{floor}") for a, b in itertools.pairwise("ABCDA") for floor in range(1, 4)]
    members = {"-".join(ends): Member(ends, "steel", section="box", shear_material="shear") for ends in columns}
    members |= {"-".join(ends): Member(ends, "steel", section="beam", shear_material="shear") for ends in beams}
    return Model(
        nodes,
        members,
        {"steel": Material(law=STEEL, mirror=True, scatter=scatter), "shear": Material(modulus=77e3, scatter=scatter)},
        supports={f"{line}0": ["ux", "uy", "uz", "rx", "ry", "rz"] for line in plan},
        loads={f"A{floor}": {"fx": 55e3, "fy": 20e3} for floor in range(1, 4)},
        cases={"dead": LoadCase({}, {"-".join(ends): {"wz": -20} for ends in beams}, scaled=False)},
        sections=SECTIONS,
        load_factors=[1, 2],
        quantities=["node.A3.ux"],
    )


def time_bounds(time_limit: float) -> Iterator[str]:
    ddbound.analyze(planar_frame(), load_factors=[1], time_limit=0.1)  # loads the compiled code
    yield "| Frame | Peak strain / yield | Material points | Sway, mm | Wider than attained | CPU seconds |"
    yield "|---|---|---|---|---|---|"
    for name, model in (("Planar", planar_frame()), ("Space", space_frame())):
        for factor in model.load_factors:
            started = time.process_time()
            result = ddbound.analyze(model, load_factors=[factor], time_limit=time_limit)
            seconds, [bound] = time.process_time() - started, result.bounds
            peak = max(abs(state.strains).max() for state in bound.states if state) / STEEL[1][0]
            sway = "none" if bound.lower is None or bound.upper is None else f"{bound.lower:.1f} to {bound.upper:.1f}"
            gap = "n/a" if bound.gap is None else f"{100 * bound.gap:.2f} %"
            cells = [
                f"{name}, {len(model.members)} members",
                f"{peak:.1f}",
                f"{len(result.structure.points):,}",
                sway,
                gap,
            ]
            yield f"| {' | '.join(cells)} | {seconds:.1f} |"


def propped_cantilever(quantity: str, stations: int | None = None, layers: int | None = None) -> Model:
    """At half of first yield."""
    return Model(
        {"wall": (0, 0), "prop": (2000, 0)},
        {"arm": Member(("wall", "prop"), "steel", section="flat", stations=stations, layers=layers)},
        {"steel": Material(law=STEEL, mirror=True, scatter=0.1)},
        supports={"wall": ["ux", "uy", "rz"], "prop": ["uy"]},
        member_loads={"arm": {"wy": -29}},
        sections={"flat": Section("rectangle", h=100, b=50)},
        quantities=[f"member.arm.{quantity}"],
    )


def compare_widths() -> Iterator[str]:
    """The estimated error of a mesh, beside the real one."""

    def width(model: Model) -> float:
        lowest, highest = ddbound.analyze(model, work_limit=30).bounds[0].attained
        assert lowest is not None and highest is not None
        return highest - lowest

    yield "| Quantity | Mesh | Stations, layers | Estimated | Measured |"
    yield "|---|---|---|---|---|"
    for quantity in ("moment_start", "stress_top_start"):
        fine = width(propped_cantilever(quantity, 99, 40))
        for label, mesh in (("Chosen", ()), ("Set", (7, 4) if "moment" in quantity else (11, 24))):
            posed = pose(propped_cantilever(quantity, *mesh), Options())
            arm, [(estimate, change)] = posed.model.members["arm"], posed.on_fine_mesh[0].widths.values()
            shares = (f"{100 * share:.1f} %" for share in (change / estimate, fine / width(posed.model) - 1))
            yield f"| `{quantity}` | {label} | {arm.stations}, {arm.layers} | {' | '.join(shares)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("study", choices=["bounds", "mesh", "opensees"])
    parser.add_argument("--time-limit", type=float, default=20.0)
    parser.add_argument("--frames", type=int, default=60)
    arguments = parser.parse_args()
    if arguments.study == "bounds":
        publish("frames", "bounds", time_bounds(arguments.time_limit))
    elif arguments.study == "mesh":
        publish("frames", "mesh", compare_widths())
    else:
        from benchmarks.frames_opensees import compare

        publish("frames", "opensees", [compare(arguments.frames)])


if __name__ == "__main__":
    main()
