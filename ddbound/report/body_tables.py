"""The mesh, its groups, its supports and its loads, for a checker."""

from collections import Counter

import numpy as np

from ddbound.plot.load_sums import CANCELLED
from ddbound.records.lookup import bounded_groups
from ddbound.report.listing import Entry, derived, heading, listing
from ddbound.structure import Model
from ddbound.structure.continuum.body import Body
from ddbound.structure.continuum.shapes import shape_named

KINDS = {
    "plane-stress": "plate in plane stress",
    "plane-strain": "body in plane strain",
    "axisymmetric": "body of revolution",
    "solid": "solid body",
}


def body_html(model: Model, body: Body) -> str:
    return _mesh(model, body) + _elements(body) + _groups(model, body) + _supports(model, body)


def case_totals(body: Body, case: str) -> dict[str, float]:
    """The radial forces on a body of revolution cancel round the circle."""
    forces = body.case_forces[case]
    totals = np.where(abs(forces.sum(axis=0)) > CANCELLED * abs(forces).sum(), forces.sum(axis=0), 0.0)
    named = {f"total f{axis}": float(total) for axis, total in zip("xyz", totals, strict=False)}
    return {"total fy": named["total fy"]} if body.mesh.kind == "axisymmetric" else named


def group_loads_html(model: Model) -> str:
    axes, html = "xyz"[: model.dimension], ""
    on_surfaces = "Tractions are in the global axes, and a positive pressure pushes on the surface."
    on_groups = "Each is a total in the global axes, spread evenly over its group."
    for table, title, keys, unit, note in (
        (
            "surface_loads",
            "Surface loads",
            [*(f"t{axis}" for axis in axes), "pressure"],
            model.units.stress,
            on_surfaces,
        ),
        ("loads", "Forces on groups", [f"f{axis}" for axis in axes], model.units.force, on_groups),
    ):
        rows = [
            {"case": name, "group": group} | {heading(key, unit): load.get(key) for key in keys}
            for name, case in model.all_cases.items()
            for group, load in getattr(case, table).items()
        ]
        html += listing(title, rows, note, list(rows[0]) if rows else ())
    return html


def _mesh(model: Model, body: Body) -> str:
    mesh, length = body.mesh, model.units.length
    spans = zip("xyz", mesh.grid.points.min(axis=0), mesh.grid.points.max(axis=0), strict=False)
    row = {
        "kind": mesh.kind,
        heading("thickness", length): mesh.thickness,
        "nodes": len(mesh.grid.points),
        "elements": len(mesh.grid.element_ids),
        "material points": len(body.places),
        "free displacements": len(body.free),
        **{heading(axis, length): f"{low + 0.0:.6g} to {high + 0.0:.6g}" for axis, low, high in spans},
    }
    return listing("Mesh", [row], "Here x is the radius, y the axis and z the hoop." * (mesh.kind == "axisymmetric"))


def _elements(body: Body) -> str:
    mesh, counts = body.mesh, Counter[tuple[int, str]]()
    materials = np.split(mesh.element_materials, np.cumsum([len(block.nodes) for block in mesh.grid.blocks]))
    for block, own in zip(mesh.grid.blocks, materials, strict=False):
        counts.update({(kind, block.shape): int(count) for kind, count in enumerate(np.bincount(own)) if count})
    rows = [
        {
            "material": mesh.material_names[kind],
            "number": kind + 1,
            "lots": mesh.lot_counts[mesh.material_names[kind]],
            "shape": shape,
            "elements": count,
            "material points in each": len(shape_named(shape).rule.weights),
        }
        for (kind, shape), count in sorted(counts.items())
    ]
    return listing("Elements", rows, "The number is that of the material in the .vtu files.")


def _groups(model: Model, body: Body) -> str:
    mesh = body.mesh
    loaded = {group for case in model.all_cases.values() for group in (*case.loads, *case.surface_loads)}
    uses = {"held": model.supports, "loaded": loaded, "bounded": set(bounded_groups(model))}
    rows: list[Entry] = []
    rounding = CANCELLED * abs(mesh.grid.points).max()
    for name, group in mesh.grid.groups.items():
        use = ", ".join(word for word, names in uses.items() if name in names)
        materials = [mesh.material_names[kind] for kind in np.unique(mesh.element_materials[group.elements])]
        middle = mesh.grid.points[group.nodes].mean(axis=0) if len(group.nodes) else ()
        rows.append(
            {
                "group": name,
                "use": use or None,
                "material": ", ".join(materials) or None,
                "lot": mesh.lots.get(name),
                "elements": len(group.elements) or None,
                "faces or lines": sum(len(cells.nodes) for cells in group.facets) or None,
                "nodes": len(group.nodes),
                heading("middle of the nodes", model.units.length): [derived(x * (abs(x) > rounding)) for x in middle],
            }
        )
    used_first = sorted(rows, key=lambda row: row["use"] is None)
    return listing("Groups", used_first, order=list(rows[0]) if rows else ())


def _supports(model: Model, body: Body) -> str:
    motions = {f"u{axis}": heading(f"u{axis}", model.units.length) for axis in "xyz"[: model.dimension]}
    rows = [
        {"group": name, "nodes": len(body.mesh.group(name).nodes)} | {motions[part]: held[part] for part in held}
        for name, held in model.supports.items()
    ]
    note = "Every node of the group is held at the value shown, whatever the load factor. An empty cell is not held."
    return listing("Supports", rows, note, ["group", "nodes", *motions.values()])
