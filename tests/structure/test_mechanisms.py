import dataclasses
import itertools
import math
import re

import numpy as np
import pytest

from ddbound.errors import InputError
from ddbound.examples import grid_model
from ddbound.structure import Member, assemble
from tests.structure.helpers import CLAMP, CLAMP_3D, PIN, PIN_3D, bar, beam, model, space_beam


def moving(given):
    """The node and direction named in the refusal, or None for a stable structure."""
    try:
        assemble(given)
    except InputError as error:
        return re.search(r"mechanism: node (\S+) can move in (\w+)", str(error)).groups()
    return None


def cantilever_truss(bays, without=None):
    nodes = {f"{side}{i}": (i, y) for i in range(bays + 1) for side, y in (("b", 0), ("t", 1))}
    ends = [(f"{a}{i}", f"{b}{i + 1}") for i in range(bays) for a, b in ("bb", "tt", "bt")]
    ends += [(f"b{i}", f"t{i}") for i in range(1, bays + 1)]
    return model(nodes, [bar(*pair) for pair in ends if pair != without], {"b0": PIN, "t0": PIN})


def chain(count, support, scale=1.0):
    nodes = [(0.6 * scale * i, 0.8 * scale * i) for i in range(count + 1)]
    return model(nodes, [beam(i, i + 1) for i in range(1, count + 1)], {1: support})


@pytest.mark.parametrize("scale", [1e-9, 1.0, 1e9])
@pytest.mark.parametrize("contrast", [1.0, 1e14])
def test_units_and_stiffness_do_not_matter(scale, contrast):
    nodes = [(0, 0), (scale, 0), (scale, scale), (0, scale)]
    square = [bar(1, 4, area=contrast), bar(2, 3), bar(3, 4, area=contrast)]
    assert moving(model(nodes, square, {1: PIN, 2: PIN})) in {("3", "ux"), ("4", "ux")}
    assert moving(model(nodes, [*square, bar(1, 3, area=1 / contrast)], {1: PIN, 2: PIN})) is None
    assert moving(chain(30, CLAMP, scale)) is None
    assert moving(chain(30, PIN, scale)) == ("31", "ux")


def test_slender_truss():
    assert moving(cantilever_truss(1000)) is None
    node, direction = moving(cantilever_truss(1000, without=("b700", "t701")))
    assert (int(node[1:]) > 700, direction) == (True, "uy")


@pytest.mark.slow
def test_beam_in_many_elements():
    assert moving(chain(5000, CLAMP)) is None
    assert moving(chain(5000, PIN)) == ("5001", "ux")


def test_very_unequal_lengths():
    nodes, members = [(0, 0), (1e-4, 0), (1e4, 0), (1e4, 1e-4)], [beam(1, 2), beam(2, 3), beam(3, 4)]
    assert moving(model(nodes, members, {1: CLAMP})) is None
    assert moving(model(nodes, members, {1: PIN})) is not None


@pytest.mark.parametrize("angle", [0, 0.3, math.pi / 2])
@pytest.mark.parametrize(("rise", "stable"), [(1e-2, True), (1e-6, True), (1e-10, False), (0, False)])
def test_shallow_arch_against_straight_line(angle, rise, stable):
    turn = np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])
    nodes = [turn @ place + 100 for place in [(0, 0), (1, rise), (2, 0)]]
    assert (moving(model(nodes, [bar(1, 2), bar(2, 3)], {1: PIN, 3: PIN})) is None) == stable


def test_one_loose_node_among_ten_thousand_members():
    grid = grid_model(60, 42)
    assert moving(grid) is None
    nodes, members = {**grid.nodes, "loose": (61e3, 0)}, {**grid.members, 0: Member((2623, "loose"), "material", 1)}
    assert moving(dataclasses.replace(grid, nodes=nodes, members=members)) == ("loose", "uy")


def test_kinds_of_free_motion():
    line = [(0, 0, 0), (1, 0, 0)]
    assert moving(model(line, [space_beam(1, 2)], {1: PIN_3D, 2: PIN_3D}))[1] == "rx"
    assert moving(model(line, [space_beam(1, 2, hinges=["end"])], {1: CLAMP_3D})) is None
    assert moving(model(line, [space_beam(1, 2, hinges={"start": ["ry"]})], {1: CLAMP_3D})) == ("2", "uz")
    assert moving(model(line, [bar(1, 2)], {})) is not None
    with pytest.raises(InputError, match=r"node 3 .* No member is joined"):
        assemble(model([(0, 0), (1, 0), (5, 5)], [beam(1, 2)], {1: CLAMP}))


@pytest.mark.parametrize("dimension", [2, 3])
def test_random_trusses_against_the_null_space(dimension):
    """Small whole coordinates give many collinear and coplanar special cases."""
    rng = np.random.default_rng(dimension)
    lattice = np.array(list(itertools.product(range(3), repeat=dimension)))
    pairs = np.array(list(itertools.combinations(range(6), 2)))
    parts = PIN_3D[:dimension]
    outcomes = set()
    for _ in range(150):
        places = rng.permutation(lattice)[:6]
        ends = rng.permutation(pairs)[: rng.integers(8, 15)]
        rigidity = np.zeros((len(ends), 6, dimension))
        for row, (a, b) in zip(rigidity, ends, strict=True):
            row[a], row[b] = places[a] - places[b], places[b] - places[a]
        free = rigidity[:, dimension:].reshape(len(ends), -1)
        null_space = np.linalg.svd(free)[2][np.linalg.matrix_rank(free) :].reshape(-1, 6 - dimension, dimension)
        supports = dict.fromkeys(range(dimension), parts)
        named = moving(model(dict(enumerate(places)), [bar(a, b) for a, b in ends], supports))
        assert (named is None) == (len(null_space) == 0)
        if named:
            assert np.linalg.norm(null_space[:, int(named[0]) - dimension, parts.index(named[1])]) > 0.1
        outcomes.add(named is None)
    assert outcomes == {True, False}
