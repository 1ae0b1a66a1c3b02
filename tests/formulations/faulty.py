"""Encodings as users write them, with the mistakes that they make."""

import mip
import numpy as np

from ddbound.formulations import encoding, half_planes


def big_m(share_of_m=1.0, var_type=mip.BINARY):
    def encode(model, strain, stress, pieces):
        chosen = [model.add_var(var_type=var_type, ub=1) for _ in pieces]
        model += mip.xsum(chosen) == 1
        for piece, y in zip(pieces, chosen, strict=True):
            for a, b, c in half_planes(piece):
                model += a * strain + b * stress <= c + share_of_m * ((np.vstack(pieces) @ [a, b]).max() - c) * (1 - y)

    return encode


def without_last_piece(model, strain, stress, pieces):
    encoding("multiple-choice")(model, strain, stress, pieces[:-1] or pieces)


def in_halves(model, strain, stress, pieces):
    """Right, but with no one value of the binaries for a whole piece."""
    halves = []
    for piece in pieces:
        middle = piece.mean(axis=0)
        halves += [np.array([a, b, middle]) for a, b in zip(piece, np.roll(piece, -1, axis=0), strict=True)]
    encoding("disaggregated")(model, strain, stress, halves)


def printed_sign(model, strain, stress, pieces):
    """The border between two pieces is the difference of their lower lines, as if the slope always rose."""
    chosen = [model.add_var(var_type=mip.BINARY) for _ in pieces]
    model += mip.xsum(chosen) == 1
    slopes = [(piece[1, 1] - piece[0, 1]) / (piece[1, 0] - piece[0, 0]) for piece in pieces]
    for i, piece in enumerate(pieces):
        for a, b, c in half_planes(piece):
            if b:
                model += a * strain + b * stress <= c + 10 * (1 - chosen[i])
        if i:
            beyond = (slopes[i] - slopes[i - 1]) * (strain - piece[0, 0])
            model += beyond >= -1000 * (1 - chosen[i])
            model += beyond <= 1000 * (1 - chosen[i - 1])
