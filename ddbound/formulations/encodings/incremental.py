"""The incremental formulation. Branching on one of its binaries parts the band into a left and a right half."""

from collections.abc import Sequence

import mip

from ddbound.arrays import Floats


def incremental(model: mip.Model, strain: mip.Var, stress: mip.Var, pieces: Sequence[Floats]) -> None:
    """Walk through the pieces from the left. Each is entered at its first corner, and left at its rightmost one."""
    position = [mip.LinExpr(const=float(start)) for start in pieces[0][0]]
    reached: mip.Var | float = 1.0
    for i, piece in enumerate(pieces):
        steps = [model.add_var(f"step{i}_{j}") for j in range(1, len(piece))]
        model.add_constr(mip.xsum(steps) <= reached, f"within{i}")
        moves = list(zip(steps, piece[1:] - piece[0], strict=True))
        if i + 1 < len(pieces):
            way_out = int(piece[1:, 0].argmax())
            reached = model.add_var(f"reached{i + 1}", var_type=mip.BINARY)
            model.add_constr(reached <= steps[way_out], f"leave{i}")
            moves.append((reached, pieces[i + 1][0] - piece[1:][way_out]))
        for variable, move in moves:
            for coordinate, length in zip(position, move.tolist(), strict=True):
                coordinate.add_var(variable, length)
    model.add_constr(position[0] == strain, "walk_strain")
    model.add_constr(position[1] == stress, "walk_stress")
