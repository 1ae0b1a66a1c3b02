"""Quadrature rules on the reference cells. All have positive weights, which serve as the volumes of material points."""

import itertools
from typing import NamedTuple

import numpy as np
from scipy.special import roots_jacobi

from ddbound.arrays import Floats


class Rule(NamedTuple):
    points: Floats
    weights: Floats


def product(*rules: Rule) -> Rule:
    combined = list(itertools.product(*(zip(*rule, strict=True) for rule in rules)))
    points = [np.concatenate([point for point, _ in parts]) for parts in combined]
    return Rule(np.array(points), np.array([np.prod([weight for _, weight in parts]) for parts in combined]))


def gauss(count: int, dimension: int = 1) -> Rule:
    """On the cube from -1 to 1."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return product(*[Rule(points[:, None], weights)] * dimension)


def cone(base: Rule, count: int) -> Rule:
    """On the cone over the cell of `base`, whose apex is at a height of 1 above the origin."""
    dimension = base.points.shape[1]
    heights, weights = roots_jacobi(count, dimension, 0)
    points, weights = product(base, Rule((heights[:, None] + 1) / 2, weights / 2 ** (dimension + 1)))
    points[:, :-1] *= 1 - points[:, -1:]
    return Rule(points, weights)


def simplex(count: int, dimension: int) -> Rule:
    """Exact to the degree 2 count - 1."""
    point = Rule(np.zeros((1, 0)), np.ones(1))
    return cone(simplex(count, dimension - 1), count) if dimension else point


def quadratic_simplex(dimension: int) -> Rule:
    """One point towards each corner. It is exact to the second degree."""
    low = (1 - (dimension + 2) ** -0.5) / (dimension + 1)
    points = low + (1 - (dimension + 1) * low) * np.eye(dimension + 1)[:, 1:]
    return Rule(points, np.full(dimension + 1, simplex(1, dimension).weights[0] / (dimension + 1)))


def irons() -> Rule:
    """The 14 points of Irons (1971) on the cube. They are exact to the fifth degree, as 27 Gauss points are."""
    on_axes, on_diagonals = np.vstack([np.eye(3), -np.eye(3)]), np.sign(gauss(2, 3).points)
    points = np.vstack([(19 / 30) ** 0.5 * on_axes, (19 / 33) ** 0.5 * on_diagonals])
    return Rule(points, np.repeat([320 / 361, 121 / 361], [6, 8]))
