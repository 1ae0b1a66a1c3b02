"""Turning cells round. Only whole patches are turned, so that an element that is folded over stays inverted."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from ddbound.arrays import Floats
from ddbound.meshes.draft import Block
from ddbound.meshes.shapes import SHAPES, turned


def counter_clockwise(blocks: list[Block], points: Floats) -> list[Block]:
    """Plane cells, with each patch turned if most of it is clockwise."""
    votes = Counter[Hashable]()
    for block in blocks:
        corners = points[block.nodes[:, : SHAPES[block.shape].corners]]
        x, y = (corners - corners[:, :1]).transpose(2, 0, 1)[:2]
        votes[block.patch] += int(np.sign((x[:, :-1] * y[:, 1:] - x[:, 1:] * y[:, :-1]).sum(axis=1)).sum())
    return [_turned(block) if votes[block.patch] < 0 else block for block in blocks]


def upright_wedges(block: Block, points: Floats) -> Block:
    """Formats and their versions disagree on the way round in which a wedge's first triangle goes."""
    edges = points[block.nodes[:, 1:4]] - points[block.nodes[:, :1]]
    return _turned(block) if np.sign(np.linalg.det(edges)).sum() < 0 else block


def _turned(block: Block) -> Block:
    return replace(block, nodes=block.nodes[:, turned(block.shape)])
