"""Encodings that are nearly right. Each is a sound one with one slip, and the default check must catch them all."""

from itertools import pairwise

import mip
import numpy as np

from ddbound.formulations import encoding, half_planes
from ddbound.formulations.encodings.disaggregated import sum_of_corners
from ddbound.formulations.encodings.sos2 import between_edges


def with_m(m_of):
    """`m_of(least, c)` is the M of a side with the right-hand side c."""

    def encode(model, strain, stress, pieces):
        chosen = [model.add_var(var_type=mip.BINARY) for _ in pieces]
        model += mip.xsum(chosen) == 1
        for piece, y in zip(pieces, chosen, strict=True):
            for a, b, c in half_planes(piece):
                model += a * strain + b * stress <= c + m_of((np.vstack(pieces) @ [a, b]).max() - c, c) * (1 - y)

    return encode


def with_pieces(change):
    return lambda model, strain, stress, pieces: encoding("disaggregated")(
        model, strain, stress, change(pieces) or pieces
    )


def with_each(change):
    return with_pieces(lambda pieces: [change(piece) for piece in pieces])


def with_row(row):
    def encode(model, strain, stress, pieces):
        encoding("incremental")(model, strain, stress, pieces)
        model += row(strain, stress, np.vstack(pieces))

    return encode


def with_copies(limits=lambda piece: (-mip.INF, mip.INF), sides=half_planes, at_most_one=False):
    """Multiple choice. `limits` are those of a piece's copy of the stress."""

    def encode(model, strain, stress, pieces):
        copies = [(model.add_var(lb=-mip.INF), model.add_var("", *limits(piece))) for piece in pieces]
        chosen = [model.add_var(var_type=mip.BINARY) for _ in pieces]
        model += mip.xsum(chosen) <= 1 if at_most_one else mip.xsum(chosen) == 1
        model += mip.xsum(x for x, _ in copies) == strain
        model += mip.xsum(y for _, y in copies) == stress
        for piece, (x, y), on in zip(pieces, copies, chosen, strict=True):
            for a, b, c in sides(piece):
                model += a * x + b * y <= c * on

    return encode


def with_digits(digits):
    def encode(model, strain, stress, pieces):
        weights = sum_of_corners(model, strain, stress, pieces)
        model += mip.xsum(weights) == 1
        for place in range(digits(len(pieces))):
            ones = [weight for i, weight in enumerate(weights) if i >> place & 1]
            model += mip.xsum(ones) == model.add_var(var_type=mip.BINARY)

    return encode


def with_set(members, kind=2):
    return lambda model, *point: model.add_sos(members(between_edges(model, *point)), kind)


def with_a_slit(piece, width=1e-4):
    """Two polygons, with a gap between them that no corner or midpoint of the piece lies in."""
    if len(piece) != 4:
        return [piece]
    shares = (0, 0.3), (0.3 + width, 1)
    bottom, top = (lambda t: piece[0] + t * (piece[1] - piece[0])), (lambda t: piece[3] + t * (piece[2] - piece[3]))
    return [np.array([bottom(a), bottom(b), top(b), top(a)]) for a, b in shares]


def merged_if_nearly_straight(pieces):
    for i, (left, right) in enumerate(pairwise(pieces)):
        if 0 < abs(half_planes(left)[0, :2] - half_planes(right)[0, :2]).max() < 0.01 and len(left) == len(right) == 4:
            return [*pieces[:i], np.vstack([left[0], right[1:3], left[3]]), *pieces[i + 2 :]]


def rises(piece):
    return piece[1, 1] >= piece[0, 1]


WRONG = {
    "M is 2": with_m(lambda least, c: 2),
    "M is 2.75": with_m(lambda least, c: 2.75),
    "M is a thousandth short": with_m(lambda least, c: 0.999 * least),
    "M is rounded": with_m(lambda least, c: round(least, 3)),
    "M leaves out the right-hand side": with_m(lambda least, c: abs(least + c)),
    "only twelve pieces": with_pieces(lambda pieces: pieces[:12]),
    "only 32 pieces": with_pieces(lambda pieces: pieces[:32]),
    "no falling piece": with_pieces(lambda pieces: [p for p in pieces if rises(p)]),
    "no level piece": with_pieces(lambda pieces: [p for p in pieces if p[0, 1] != p[1, 1]]),
    "no triangle": with_pieces(lambda pieces: [p for p in pieces if len(p) != 3]),
    "no short piece": with_pieces(lambda pieces: [p for p in pieces if np.ptp(p[:, 0]) > 1e-3]),
    "a slight bend is straightened": with_pieces(merged_if_nearly_straight),
    "a slit": with_pieces(lambda pieces: [part for piece in pieces for part in with_a_slit(piece)]),
    "a single piece is taken for its box": lambda *given: len(given[3]) > 1 and encoding("big-m")(*given),
    "only four corners": with_each(lambda piece: piece[:4]),
    "only eight corners": with_each(lambda piece: piece[:8]),
    "corners are rounded": with_each(lambda piece: piece.round(4)),
    "a thin piece is a line": with_each(lambda p: p[:2] if 0 < abs(p[0] - p[-1]).max() < 1e-3 else p),
    "the last corner has the greatest stress": with_row(lambda x, y, c: y <= c[c[:, 0] == c[:, 0].max(), 1].max()),
    "a limit in compression has the wrong sign": with_row(lambda x, y, corners: y <= 1.01 * corners[:, 1].max()),
    "positive strains have positive stress": with_row(lambda x, y, c: y >= (0 if c[:, 0].min() > 0.1 else -1)),
    "copies are not negative": with_copies(lambda piece: (0, mip.INF)),
    "copies have the limits of their piece": with_copies(lambda piece: (-1, piece[:, 1].max())),
    "no piece need be chosen": with_copies(at_most_one=True),
    "sides are loosened": with_copies(sides=lambda piece: half_planes(piece) + np.array([0, 0, 1e-5])),
    "a digit too few": with_digits(lambda count: int(np.log2(count))),
    "at most five digits": with_digits(lambda count: min((count - 1).bit_length(), 5)),
    "a set of the wrong type": with_set(lambda weights: [(w, j) for j, w in enumerate(weights)], 1),
    "a set without its last member": with_set(lambda weights: [(w, j) for j, w in enumerate(weights[:-1])]),
    "a set in the order of its names": with_set(
        lambda weights: [(w, j) for j, w in enumerate(sorted(weights, key=lambda w: w.name))]
    ),
}
