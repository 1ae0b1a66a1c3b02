"""The MILPs of the instances as files, with their optima, for users of other solvers."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path

from ddbound.analysis.milp import WRITERS
from ddbound.analysis.milp_names import readable
from ddbound.analysis.programs import NoMilp
from ddbound.files import write_atomically
from ddbound.report.csv_tables import csv_cell
from ddbound.workbench.entries import Entrant, Instance

INDEX = "optima.csv"
COLUMNS = ("file", "instance", "sense", "formulation", "enclosure", "status", "optimum", "bound")


def export_instances(
    instances: Sequence[Instance], entrants: Sequence[Entrant], folder: Path, suffix: str, say: Callable[[str], None]
) -> int:
    """Returns the number of MILPs. In the index, a state attains `optimum`, and none goes beyond `bound`."""
    rows: dict[str, list[str | float | None]] = {}
    for instance, entrant in product(instances, entrants):
        try:
            built = instance.milps(entrant)
        except NoMilp as error:
            say(f"{instance.name} has no MILP by {entrant.label}: {error}")
            continue
        for sense, (objective, reference) in instance.sides.items():
            program = built.maximising(objective, 1.0)
            program = replace(program, names=readable(program.names, instance.structure))
            row_names = readable(built.row_names or ["" for _ in program.rows()], instance.structure)
            words = f"{instance.name} {entrant.label} {'enclosure' if entrant.enclosure else 'whole'} {sense}"
            name = re.sub(r"[^a-z0-9+-]+", "_", words.lower()).strip("_") + suffix
            name = f"{len(rows)}_{name}" if name in rows else name
            write_atomically(folder / name, WRITERS[suffix](program, sense == "min", row_names))
            known, sign = reference.extreme, -1 if sense == "min" else 1
            values = [sign * v if v is not None and math.isfinite(v) else None for v in (known.value, known.bound)]
            rows[name] = [name, instance.name, sense, entrant.label, entrant.enclosure, known.status, *values]
    stream = io.StringIO()
    csv.writer(stream).writerows([COLUMNS, *(map(csv_cell, row) for row in rows.values())])
    write_atomically(folder / INDEX, stream.getvalue())
    return len(rows)
