"""The paper's truss at any size."""

import dataclasses
from collections.abc import Sequence

from ddbound.checks import whole_number
from ddbound.examples.bundled import example_model
from ddbound.structure import Member, Model

BAY = 1000.0  # mm
AREA = 1000.0  # mm²


def grid_model(columns: int, rows: int, *, load: float = 2100.0, load_factors: Sequence[float] = (1.0,)) -> Model:
    """A cantilever of columns × rows cross-braced square bays, in the material of the `truss` example.

    The two left corners are pinned, and the quantity is the deflection of the last bottom node.

    Parameters
    ----------
    columns, rows : int
        The number of bays along and across. There are 4 · columns · rows + columns + rows bars, and 3 × 2 is the
        paper's truss.
    load : float, default 2100
        The force in N that hangs from each of the last two bottom nodes.
    load_factors : list of float, default [1]
        Those of the model.

    Returns
    -------
    Model

    Examples
    --------
    >>> grid_model(10, 5)
    <Model in 2D: 66 nodes, 215 members>
    """
    columns, rows = whole_number(columns, "columns", 1), whole_number(rows, "rows", 1)

    def node(column: int, row: int) -> int:
        return row * (columns + 1) + column + 1

    bays = [(column, row) for row in range(rows) for column in range(columns)]
    bars = [(node(c, r), node(c + 1, r)) for r in range(rows + 1) for c in range(columns)]
    bars += [(node(c, r), node(c, r + 1)) for r in range(rows) for c in range(columns + 1)]
    bars += [(node(c, r), node(c + 1, r + 1)) for c, r in bays]
    bars += [(node(c + 1, r), node(c, r + 1)) for c, r in bays]
    tip = node(columns, rows)
    return dataclasses.replace(
        example_model("truss"),
        nodes={node(c, r): (c * BAY, (rows - r) * BAY) for r in range(rows + 1) for c in range(columns + 1)},
        members={number: Member(ends, "material", AREA) for number, ends in enumerate(bars, start=1)},
        supports={node(0, 0): ["ux", "uy"], node(0, rows): ["ux", "uy"]},
        loads={tip - 1: {"fy": -load}, tip: {"fy": -load}},
        load_factors=load_factors,
        quantities=[f"node.{tip}.uy"],
        source=None,
        title=None,
    )
