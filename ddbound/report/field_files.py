"""The states of a body as .vtu files for ParaView, with a table that says which is which."""

from collections.abc import Iterator

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.problem import State
from ddbound.records.fields import RANGES, fields_of, states_of, within_range
from ddbound.records.lookup import governs
from ddbound.records.record import ResultRecord
from ddbound.report.csv_tables import Value, csv_text
from ddbound.report.vtu import VtuWriter, padded
from ddbound.structure.continuum.tensors import COMPONENTS

INDEX = "fields.csv"
FILE_NAMES = r"fields\.csv|fields-(lower|upper|reference)-\d+\.vtu"
INDEX_COLUMNS = ("file", "state", "quantity", "load_factor", "combination", "value", "unit")
MOST_BOUNDS = 12  # whose states are written by default


def field_files(result: ResultRecord, states: bool | None) -> Iterator[tuple[str, str]]:
    """Each name with its content, and the index last. Extreme states are numbered by their row in bounds.csv."""
    if not (chosen := _chosen(result, states)):
        return
    writer, rows = VtuWriter(result.body.mesh.grid), dict[str, list[Value]]()
    loads = list(dict.fromkeys((bound.load_factor, bound.combination) for bound in result.bounds))
    for index in chosen:
        bound = result.bounds[index]
        load = bound.load_factor, bound.combination
        for side, state in states_of(bound).items():
            if side == "reference":
                name = f"fields-reference-{loads.index(load) + 1}.vtu"
                row: list[Value] = [name, side, None, *load, None, None]
            else:
                name = f"fields-{side}-{index + 1}.vtu"
                row = [name, side, bound.quantity, *load, bound.attained[side == "upper"], bound.unit]
            if name not in rows:
                rows[name] = row
                yield name, _content(writer, result, state)
    yield INDEX, csv_text(INDEX_COLUMNS, rows.values())


def _chosen(result: ResultRecord, wanted: bool | None) -> list[int]:
    """By default those that govern a limit go first, and then those at the largest loads."""
    bounds = result.bounds
    having = [index for index, bound in enumerate(bounds) if result.has_mesh and states_of(bound)]
    if wanted is not None:
        return having if wanted else []
    ranked = sorted(having, key=lambda index: (not governs(result, bounds[index]), -abs(bounds[index].load_factor)))
    return sorted(ranked[:MOST_BOUNDS])


def _content(writer: VtuWriter, result: ResultRecord, state: State) -> str:
    """The nodes have values that are extrapolated and averaged, and the elements their own means."""
    body, fields = result.body, fields_of(result, state)
    grid, shares = body.mesh.grid, body.point_volumes
    shares = shares / np.bincount(body.point_elements, shares)[body.point_elements]
    at_nodes = {name: within_range(name, body.to_nodes @ values) for name, values in fields.items()}
    means = {name: np.add.reduceat(shares * values, body.first_points[:-1]) for name, values in fields.items()}
    moved = padded(body.nodal_displacements(state.displacements), 3)
    return writer.text(
        {"displacement": moved, **_arrays(at_nodes), "node_id": grid.node_ids},
        {**_arrays(means), "material": body.mesh.element_materials + 1, "element_id": grid.element_ids},
        scalars="von_mises",
        vectors="displacement",
    )


def _arrays(fields: dict[str, Floats]) -> dict[str, Floats]:
    """COMPONENTS has the order of VTK's symmetric tensors."""
    tensors = {
        name: padded(np.column_stack([fields[key] for part in COMPONENTS if (key := f"{name}_{part}") in fields]), 6)
        for name in ("stress", "strain")
    }
    return {
        name: values.astype(np.float32) for name, values in (tensors | {key: fields[key] for key in RANGES}).items()
    }
